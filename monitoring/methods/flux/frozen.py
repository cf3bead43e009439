"""Days too cold for photosynthesis. An open-path analyser warms its own path and reads a false sink on them."""

import numpy as np

from monitoring.methods.flux.series import DAY_S, Mask, Series

KNOWN_SHARE = 0.75


def frozen_records(series: Series) -> Mask:
    """The records of frozen days.

    Rule: a day is frozen if it never passes 0 °C. It counts only if three quarters of it have a temperature,
    so that a night alone cannot make it frozen.

    Source: this application's own. For the cause, see Burba et al. (2008), Global Change Biology 14.

    Args:
        series: gives air temperature in °C.
    """
    day, tair = series.middle // DAY_S - series.middle[0] // DAY_S, series["tair"]
    known = np.bincount(day, np.isfinite(tair)) * series.step_s >= KNOWN_SHARE * DAY_S
    return (known & (np.bincount(day, tair > 0) == 0))[day]
