"""From the samples of one deployment to each pathway's input and its interval."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from monitoring.methods.columns.mixing import (
    BOTH,
    CONTROL,
    LITTER,
    PATHWAYS,
    ROOT,
    Sample,
    Source,
    fraction,
    source_of,
    total_carbon_g_m2,
)
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.stats import Estimate, mean, satterthwaite, variance

MIN_CONTRAST = 2.0  # ‰; below it there is nothing to trace
WEAK_CONTRAST = 5.0
MIN_COLUMNS = 3

Range = tuple[float, float]


@dataclass(frozen=True)
class Traced:
    """One sample set against the controls of its range."""

    sample: Sample
    d13c_soil: float
    source: Source
    d13c_control: float
    total_g_m2: float

    @property
    def contrast(self) -> float:
        return self.source.d13c - self.d13c_control

    @property
    def fraction(self) -> float:
        return fraction(self.d13c_soil, self.d13c_control, self.source.d13c)

    @property
    def input_g_m2(self) -> float:
        return self.total_g_m2 * self.fraction

    @property
    def sensitivity(self) -> float:
        """∂input/∂δc, in g/m² per ‰."""
        return self.total_g_m2 * (self.fraction - 1) / self.contrast


@dataclass(frozen=True)
class Pathway:
    """v1 is the columns' share of the variance of the mean, v2 the controls'."""

    pathway: str
    top_cm: float
    bottom_cm: float
    traced: tuple[Traced, ...]
    controls: dict[str, float]  # column → δ¹³C; empty in a whole-column total
    fraction: float
    input_g_m2: Estimate
    v1: float | None
    v2: float | None
    warnings: tuple[Note, ...] = ()


@dataclass(frozen=True)
class DeploymentInput:
    pathways: tuple[Pathway, ...]
    totals: tuple[Pathway, ...]  # whole columns, where they were cut into ranges
    warnings: tuple[Note, ...]


def plant_input(samples: Iterable[Sample]) -> DeploymentInput:
    """Gross plant carbon input over a deployment, in g C/m², by depth range and pathway.

    C = ρ × (SOC / 100) × F × h × 10000 for each column, and a pathway's input is the mean of C. SE = √(v1 +
    v2), where v1 = var(C) / n and v2 = mean(∂C/∂δc)² × var(δ of the controls) / their number. The degrees of
    freedom are Welch–Satterthwaite's. A range without a control is refused, as is a source within 2‰ of the
    controls.

    Source: T/HXCY, 输入有机碳量. The interval is this application's.

    Args:
        samples: all of one deployment, controls included: depths in cm, δ¹³C in ‰, SOC in % and ρ in g/cm³.
    """
    ranges: dict[Range, list[Sample]] = defaultdict(list)
    for sample in _with_column_litter(_without_overlaps(samples)):
        ranges[sample.top_cm, sample.bottom_cm].append(sample)
    pathways: list[Pathway] = []
    warnings: list[Note] = []
    for span in sorted(ranges):
        pathways += _of_range(span, ranges[span], warnings)
    if not pathways:
        raise Refusal(note("columns.nothing_to_compute"), *warnings)
    totals = [_total([p for p in pathways if p.pathway == name], warnings) for name in PATHWAYS]
    return DeploymentInput(tuple(pathways), tuple(total for total in totals if total), tuple(warnings))


def _without_overlaps(samples: Iterable[Sample]) -> list[Sample]:
    ordered = sorted(samples, key=lambda sample: (sample.column, sample.top_cm))
    for upper, lower in pairwise(ordered):
        if upper.column == lower.column:
            if upper.type != lower.type:
                raise Refusal(note("columns.two_types", column=upper.column))
            if lower.top_cm < upper.bottom_cm:
                raise Refusal(note("columns.overlap", column=upper.column))
    return ordered


def _with_column_litter(samples: Sequence[Sample]) -> list[Sample]:
    """Litter lies on top of the whole column, so a value entered once serves its other ranges."""
    completed = list(samples)
    for field in ("d13c_litter", "litter_mass_g"):
        given: dict[str, set[float]] = defaultdict(set)
        for sample in samples:
            if (value := getattr(sample, field)) is not None:
                given[sample.column].add(value)
        for index, sample in enumerate(completed):
            if getattr(sample, field) is None and len(given[sample.column]) == 1:
                completed[index] = replace(sample, **{field: min(given[sample.column])})  # type: ignore[arg-type]
    return completed


def _of_range(span: Range, samples: Sequence[Sample], warnings: list[Note]) -> list[Pathway]:
    top, bottom = span
    controls: dict[str, float] = {}
    complete: list[tuple[Sample, float, Source, float]] = []
    for sample in samples:
        d13c, soc, density = sample.d13c_soil, sample.soc_percent, sample.bulk_density_g_cm3
        source = source_of(sample)
        if sample.type == CONTROL and d13c is not None:
            controls[sample.column] = d13c
        elif d13c is not None and soc is not None and density is not None and source:
            complete.append((sample, d13c, source, total_carbon_g_m2(density, soc, bottom - top)))
        else:
            needs = {"d13c_soil": d13c}
            if sample.type != CONTROL:
                needs |= {"soc": soc, "density": density, "source": source.d13c if source else None}
            missing = [name for name, value in needs.items() if value is None]
            warnings.append(
                note("columns.incomplete", column=sample.column, top=top, bottom=bottom, missing=missing)
            )
    if not complete:
        return []
    if not controls:
        raise Refusal(note("columns.no_control", top=top, bottom=bottom))
    d13c_control = mean(list(controls.values()))
    traced = [Traced(sample, d13c, source, d13c_control, total) for sample, d13c, source, total in complete]
    if untraceable := [t.sample.column for t in traced if round(abs(t.contrast), 9) < MIN_CONTRAST]:
        raise Refusal(note("columns.no_contrast", columns=untraceable, top=top, bottom=bottom))
    by_name = {}
    for name in PATHWAYS:
        if group := [t for t in traced if t.sample.type == name]:
            by_name[name] = _pathway(name, span, group, controls)
        else:
            warnings.append(note("columns.no_pathway", pathway=name, top=top, bottom=bottom))
    if len(by_name) == len(PATHWAYS) and (
        mismatch := _not_additive(by_name[ROOT], by_name[LITTER], by_name[BOTH])
    ):
        by_name[BOTH] = replace(by_name[BOTH], warnings=(*by_name[BOTH].warnings, mismatch))
    return list(by_name.values())


def _estimate(
    inputs: Sequence[float], control_effects: Sequence[float]
) -> tuple[Estimate, float | None, float | None]:
    """Every column shares δc, so its error (v2) does not average out as the columns' own (v1) does.

    `control_effects` holds each control's δ¹³C times the mean sensitivity of the input to δc.
    """
    n, n_control = len(inputs), len(control_effects)
    v1 = variance(inputs) / n if n > 1 else None
    v2 = variance(control_effects) / n_control if n_control > 1 else None
    if v1 is None or v2 is None:
        return Estimate(mean(inputs), n), v1, v2
    df = satterthwaite([(v1, n - 1), (v2, n_control - 1)])
    return Estimate(mean(inputs), n, math.sqrt(v1 + v2), df), v1, v2


def _sensitivity(traced: Iterable[Traced]) -> float:
    return mean([t.sensitivity for t in traced])


def _interval_notes(estimate: Estimate) -> list[Note]:
    if estimate.ci95 is None:
        return [note("columns.interval_unknown")]
    if estimate.se == 0:
        return [note("columns.no_scatter")]
    return [note("columns.includes_zero")] if estimate.ci95[0] <= 0 <= estimate.ci95[1] else []


def _pathway(name: str, span: Range, traced: Sequence[Traced], controls: dict[str, float]) -> Pathway:
    slope = _sensitivity(traced)
    estimate, v1, v2 = _estimate([t.input_g_m2 for t in traced], [slope * d for d in controls.values()])
    warnings = [
        note("columns.few_columns", type=kind, n=n)
        for kind, n in ((name, len(traced)), (CONTROL, len(controls)))
        if n < MIN_COLUMNS
    ]
    flagged = {
        "columns.fraction_outside": [t for t in traced if not 0 <= t.fraction <= 1],
        "columns.weak_contrast": [t for t in traced if round(abs(t.contrast), 9) < WEAK_CONTRAST],
        "columns.source_weighted": [t for t in traced if t.source.basis == "weighted"],
        "columns.source_mean": [t for t in traced if t.source.basis == "mean"],
    }
    warnings += [note(code, columns=[t.sample.column for t in hit]) for code, hit in flagged.items() if hit]
    warnings += _interval_notes(estimate)
    share = mean([t.fraction for t in traced])
    return Pathway(name, *span, tuple(traced), controls, share, estimate, v1, v2, tuple(warnings))


def _not_additive(root: Pathway, litter: Pathway, both: Pathway) -> Note | None:
    """Root plus litter is "far" from root+litter when the 95% interval of the gap excludes 0."""
    separate, together = root.input_g_m2.value + litter.input_g_m2.value, both.input_g_m2.value
    gap = separate - together
    parts = [(p.v1, p.input_g_m2.n - 1) for p in (root, litter, both) if p.v1 is not None]
    if len(parts) == len(PATHWAYS) and (n_control := len(both.controls)) > 1:
        slope = _sensitivity(root.traced) + _sensitivity(litter.traced) - _sensitivity(both.traced)
        parts.append((slope**2 * variance(list(both.controls.values())) / n_control, n_control - 1))
        ends = Estimate(gap, 0, math.sqrt(sum(v for v, _ in parts)), satterthwaite(parts)).ci95
        far = ends is not None and not ends[0] <= 0 <= ends[1]
    else:
        far = abs(gap) > max(abs(separate), abs(together)) / 2
    return note("columns.not_additive", separate=separate, together=together) if far else None


def _total(ranges: Sequence[Pathway], warnings: list[Note]) -> Pathway | None:
    """Add the ranges within each column, and within each control, before taking any variance."""
    if len(ranges) < 2:
        return None
    name = ranges[0].pathway
    columns = set.intersection(*({t.sample.column for t in r.traced} for r in ranges))
    controls = sorted(set.intersection(*(set(r.controls) for r in ranges)))
    if not columns or not controls or any(a.bottom_cm != b.top_cm for a, b in pairwise(ranges)):
        warnings.append(note("columns.no_total", pathway=name))
        return None
    layers = [
        [
            replace(t, d13c_control=mean([r.controls[control] for control in controls]))
            for t in r.traced
            if t.sample.column in columns
        ]
        for r in ranges
    ]
    whole = list(zip(*layers, strict=True))
    inputs = [sum(t.input_g_m2 for t in column) for column in whole]
    carbon = [sum(t.total_g_m2 for t in column) for column in whole]
    slopes = [_sensitivity(layer) for layer in layers]
    effects = [sum(s * r.controls[c] for s, r in zip(slopes, ranges, strict=True)) for c in controls]
    estimate, v1, v2 = _estimate(inputs, effects)
    notes = _interval_notes(estimate)
    everyone = {column for r in ranges for column in (*r.controls, *(t.sample.column for t in r.traced))}
    if partial := sorted(everyone - columns - set(controls)):
        notes.append(note("columns.total_without", columns=partial))
    share = mean([part / total if total else 0 for part, total in zip(inputs, carbon, strict=True)])
    traced = tuple(t for column in whole for t in column)
    return Pathway(
        name, ranges[0].top_cm, ranges[-1].bottom_cm, traced, {}, share, estimate, v1, v2, tuple(notes)
    )
