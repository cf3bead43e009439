"""One tower, or one chamber, from measured values to a filled series: screen, filter by u*, fill."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from monitoring.methods.flux import drivers, filling, gaps, spikes, ustar
from monitoring.methods.flux.screening import REASONS, Exclusion, Screen, rejections
from monitoring.methods.flux.series import Floats, Mask, Series
from monitoring.methods.notes import Note, note


@dataclass(frozen=True)
class Options:
    """`ustar` is "auto", "none" or a threshold in m/s. `bootstrap` counts the original; 0 turns it off.

    With `long_gaps`, stray values do not end a gap, and gaps of a week or more widen the interval.
    """

    screen: Screen = field(default_factory=Screen)
    ustar: str | float = "auto"
    bootstrap: int = 0
    seed: int = 0
    refill: bool = False
    add_storage: bool = False
    ustar_rule: str = "night"  # one of `ustar.RULES`
    long_gaps: bool = False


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
    long_gaps: Sequence[gaps.Gap] = ()

    @property
    def measured(self) -> Mask:
        return self.quality == 0

    @property
    def used(self) -> Floats:
        """The measured values that passed every filter."""
        return np.where(self.measured, self.nee, np.nan)


class _Screened:
    """A series after screening, ready to be filtered by u* and filled."""

    def __init__(self, series: Series, options: Options, exclusions: Sequence[Exclusion]) -> None:
        series, self.notes = drivers.complete(series)
        self.series, self.rule = series, options.ustar_rule
        self.publisher_class = publisher_class = np.ceil(series["publisher_qc"])
        published = np.isfinite(publisher_class + series["nee"])
        # What a publisher has processed stands as it is; on a refill its measured values are ours to process.
        standing = published & (not options.refill)
        self.reason = reason = rejections(
            series, options.screen, exclusions, standing | (publisher_class > 0)
        )
        if options.refill:
            reason[published & (publisher_class > 0)] = REASONS.index("publisher_filled")
        kept = np.where(reason == 0, series["nee"], np.nan)
        if standing.any():
            self.notes.append(note("flux.used_as_published", count=int(standing.sum())))
        if options.add_storage:
            due, storage = np.isfinite(kept) & ~published, series["storage"]
            kept = np.where(due & np.isfinite(storage), kept + storage, kept)
            if lacking := int((due & np.isnan(storage)).sum()):
                self.notes.append(note("flux.no_storage", count=lacking))
        if options.screen.spikes:
            tested = np.where(standing, np.nan, kept)
            spike = spikes.between_neighbours(series, tested) | spikes.beside_gaps(series, tested)
            reason[spike], kept[spike] = REASONS.index("spike"), np.nan
        self.kept, self.inherited = kept, standing & (publisher_class > 0) & (reason == 0)
        self.measured = np.where(self.inherited, np.nan, kept)
        self.ours = np.where(standing, np.nan, self.measured)
        self.too_long = np.zeros(series.size, bool)
        for gap in gaps.long_gaps(series, np.isfinite(kept)) if options.long_gaps else ():
            self.too_long[gap.first : gap.stop] = gap.days > filling.LONGEST_GAP_DAYS
        self.thresholds = _thresholds(series, self.ours, options.ustar, self.notes)
        self.limits = {year: threshold.value_m_s for year, threshold in self.thresholds.items()}

    def filled(self, limits: dict[int, float], everywhere: bool) -> tuple[Floats, Mask, filling.Estimates]:
        calm = ustar.too_calm(self.series, limits, self.rule) & np.isfinite(self.ours)
        known = np.where(calm, np.nan, self.kept)
        to_fill = filling.fillable(np.isnan(known), self.series.step_s) & ~self.too_long
        wanted = to_fill | np.isfinite(known) if everywhere else to_fill
        estimates = filling.estimate(self.series, np.where(calm, np.nan, self.measured), wanted)
        return np.where(to_fill, estimates.mean, known), calm, estimates


def filled_nee(series: Series, options: Options, exclusions: Sequence[Exclusion] = ()) -> Floats:
    """The `nee` of `process` alone, in µmol CO₂ m⁻² s⁻¹: a quick way to see what other options would give.

    Rule: values are screened, spikes are removed, calm records are filtered out, and then gaps are filled.

    Source: the order of Papale et al. (2006). 草地固碳速率监测技术规程 §4.1.5 is silent on it.

    Args:
        series: NEE in µmol CO₂ m⁻² s⁻¹ and the weather, in the units listed beside `series.DRIVERS`.
        options: which steps to take.
        exclusions: the periods that the user leaves out.
    """
    screened = _Screened(series, options, exclusions)
    return screened.filled(screened.limits, everywhere=False)[0]


def process(
    series: Series,
    options: Options,
    exclusions: Sequence[Exclusion] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> Processed:
    screened = _Screened(series, options, exclusions)
    series, reason, notes = screened.series, screened.reason, screened.notes
    thresholds, limits, ours = screened.thresholds, screened.limits, screened.ours
    nee, calm, estimates = screened.filled(limits, everywhere=True)
    reason[calm] = REASONS.index("calm")
    measured = np.isfinite(screened.measured)
    quality = np.where(measured & ~calm, 0, estimates.quality).astype(np.int8)
    quality[screened.inherited] = np.minimum(screened.publisher_class[screened.inherited], 3)
    if unknown := int((calm & np.isnan(series["ustar"])).sum()):
        code = "flux.ustar_gaps" if options.ustar_rule == "night" else "flux.ustar_gaps_all_day"
        notes.append(note(code, count=unknown))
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
            scenarios.append(screened.filled(shifted, everywhere=False)[0])
    long_gaps = gaps.long_gaps(series, measured) if options.long_gaps else ()
    return Processed(
        series,
        screened.measured,
        reason,
        nee,
        quality,
        estimates,
        thresholds,
        percentiles,
        scenarios,
        notes,
        long_gaps,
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
    estimated = ustar.by_year(series, nee, ustar.seasons(series, nee))
    if not estimated:
        notes.append(note("flux.no_threshold"))
    estimated = {year: estimated[year] for year in with_ustar if year in estimated}
    if borrowed := [year for year, threshold in estimated.items() if threshold.basis == "other_years"]:
        notes.append(note("flux.threshold_borrowed", years=borrowed))
    return estimated
