"""One tower, or one chamber, from measured values to a filled series: screen, filter by u*, fill."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from monitoring.methods.flux import drivers, filling, ustar
from monitoring.methods.flux.screening import REASONS, Exclusion, Screen, rejections
from monitoring.methods.flux.series import Floats, Mask, Series
from monitoring.methods.notes import Note, note


@dataclass(frozen=True)
class Options:
    """`ustar` is "auto", "none" or a threshold in m/s. `bootstrap` counts the original; 0 turns it off."""

    screen: Screen = field(default_factory=Screen)
    ustar: str | float = "auto"
    bootstrap: int = 0
    seed: int = 0
    refill: bool = False
    add_storage: bool = False


@dataclass(frozen=True)
class Processed:
    """Fluxes are in µmol CO₂ m⁻² s⁻¹."""

    series: Series  # as read, with derived drivers
    screened: Floats  # measured values that passed the screen, before the u* filter
    reason: np.ndarray  # position in REASONS
    nee: Floats  # measured or filled
    quality: np.ndarray  # 0 is measured
    estimates: filling.Estimates  # also at measured records, whose scatter gives the random error
    thresholds: dict[int, ustar.Threshold]
    percentiles_m_s: dict[int, list[float]]
    scenarios: list[Floats]  # `nee` with each percentile in place of the threshold
    notes: list[Note]

    @property
    def measured(self) -> Mask:
        return self.quality == 0


def process(
    series: Series,
    options: Options,
    exclusions: Sequence[Exclusion] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> Processed:
    series, notes = drivers.complete(series)
    publisher_class = np.ceil(series["publisher_qc"])
    published = np.isfinite(publisher_class + series["nee"])
    # What a publisher has processed stands as it is; on a refill its measured values are ours to process.
    standing = published & (not options.refill)
    reason = rejections(series, options.screen, exclusions, standing | (publisher_class > 0))
    if options.refill:
        reason[published & (publisher_class > 0)] = REASONS.index("publisher_filled")
    kept = np.where(reason == 0, series["nee"], np.nan)
    if standing.any():
        notes.append(note("flux.used_as_published", count=int(standing.sum())))
    if options.add_storage:
        due, storage = np.isfinite(kept) & ~published, series["storage"]
        kept = np.where(due & np.isfinite(storage), kept + storage, kept)
        if lacking := int((due & np.isnan(storage)).sum()):
            notes.append(note("flux.no_storage", count=lacking))
    inherited = standing & (publisher_class > 0) & (reason == 0)
    screened = np.where(inherited, np.nan, kept)

    ours = np.where(standing, np.nan, screened)
    thresholds = _thresholds(series, ours, options.ustar, notes)

    def filled(limits: dict[int, float], everywhere: bool) -> tuple[Floats, Mask, filling.Estimates]:
        calm = ustar.too_calm(series, limits) & np.isfinite(ours)
        known = np.where(calm, np.nan, kept)
        gaps = filling.fillable(np.isnan(known), series.step_s)
        wanted = gaps | np.isfinite(known) if everywhere else gaps
        estimates = filling.estimate(series, np.where(calm, np.nan, screened), wanted)
        return np.where(gaps, estimates.mean, known), calm, estimates

    limits = {year: threshold.value_m_s for year, threshold in thresholds.items()}
    nee, calm, estimates = filled(limits, everywhere=True)
    reason[calm] = REASONS.index("calm")
    quality = np.where(np.isfinite(screened) & ~calm, 0, estimates.quality).astype(np.int8)
    quality[inherited] = np.minimum(publisher_class[inherited], 3)
    if unknown := int((calm & np.isnan(series["ustar"])).sum()):
        notes.append(note("flux.ustar_gaps", count=unknown))
    progress(0.15)

    percentiles: dict[int, list[float]] = {}
    scenarios = []
    if thresholds and options.ustar == "auto" and options.bootstrap > 1:
        drawn = ustar.bootstrap(
            series, ours, options.bootstrap, options.seed, lambda share: progress(0.15 + 0.7 * share)
        )
        percentiles = {year: values for year, values in drawn.items() if year in thresholds}
        if not percentiles:
            notes.append(note("flux.bootstrap_failed"))
        for at in range(len(ustar.PERCENTILES) if percentiles else 0):
            shifted = limits | {year: values[at] for year, values in percentiles.items()}
            scenarios.append(filled(shifted, everywhere=False)[0])
    return Processed(
        series, screened, reason, nee, quality, estimates, thresholds, percentiles, scenarios, notes
    )


def _thresholds(
    series: Series, nee: Floats, choice: str | float, notes: list[Note]
) -> dict[int, ustar.Threshold]:
    """The threshold of each year that is to be filtered. What stands in the way is added to `notes`."""
    present = np.isfinite(nee)
    if choice == "none" or not present.any():
        return {}
    years = np.unique(series.year[present]).tolist()
    with_ustar = np.unique(series.year[present & np.isfinite(series["ustar"])]).tolist()
    # Filtering a year that has no u* at all would remove every night and fill it from daylight.
    if without := [year for year in years if year not in with_ustar]:
        notes.append(note("flux.no_ustar", years=without))
    if not with_ustar:
        return {}
    if not isinstance(choice, str):
        if not series.has("rg"):
            notes.append(note("flux.filtered_all_day"))
        return dict.fromkeys(with_ustar, ustar.Threshold(choice, "stated"))
    found = ustar.by_year(series, nee, ustar.seasons(series, nee))
    if not found:
        notes.append(note("flux.no_threshold"))
    found = {year: found[year] for year in with_ustar if year in found}
    if borrowed := [year for year, threshold in found.items() if threshold.basis == "other_years"]:
        notes.append(note("flux.threshold_borrowed", years=borrowed))
    return found
