"""The weather that the gap filling and the u* filter lean on."""

import numpy as np

from monitoring.methods.flux.series import Floats, Series
from monitoring.methods.notes import Note, note

NIGHT_BELOW_W_M2 = 10
# Half of global radiation is photosynthetically active, at 4.6 µmol of photons per joule.
PAR_UMOL_PER_J = 2.3


def vpd_hpa(tair_c: Floats, rh_percent: Floats) -> Floats:
    """Vapour pressure deficit, with saturation pressure by the Magnus formula."""
    saturation_hpa = 6.1078 * np.exp(17.08085 * tair_c / (234.175 + tair_c))
    return saturation_hpa * (1 - np.minimum(rh_percent, 100) / 100)


def complete(series: Series) -> tuple[Series, list[Note]]:
    """Derive VPD and radiation where the whole column is absent, and name the drivers still missing."""
    notes = []
    if not series.has("vpd") and series.has("tair") and series.has("rh"):
        series = series.including(vpd=vpd_hpa(series["tair"], series["rh"]))
        notes.append(note("flux.vpd_derived"))
    if not series.has("rg") and series.has("par"):
        series = series.including(rg=series["par"] / PAR_UMOL_PER_J)
        notes.append(note("flux.rg_derived", factor=PAR_UMOL_PER_J))
    if missing := [name for name in ("rg", "tair", "vpd") if not series.has(name)]:
        notes.append(note("flux.no_radiation" if "rg" in missing else "flux.no_driver", drivers=missing))
    return series, notes
