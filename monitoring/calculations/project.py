"""A project's net t CO₂e in one period: soil gain, deduction, emissions, leakage and buffer."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.excluded_visits import exclusion_notes
from monitoring.calculations.project_conditions import conditions, shortfall_notes, unmet
from monitoring.calculations.project_emissions import Emissions, emission_reduction
from monitoring.calculations.project_inputs import SETTINGS, TABLES, borrowed
from monitoring.calculations.project_soil import Soil, scenarios, soil_changes
from monitoring.calculations.schemas.project import (
    ComponentJson,
    LedgerLine,
    Project,
    ProjectInputs,
    SampleJson,
    StratumJson,
)
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.projects.net import Net, deduction, net_benefit
from monitoring.methods.projects.soil_gain import Component, Sampled, SoilGain, soil_gain
from monitoring.methods.stats import t_quantile
from monitoring.text import Text

_HEAVY = 1.4


def _refuse_gaps(inputs: ProjectInputs) -> None:
    periods = [(row["from_year"], row["to_year"]) for row in inputs.tables.get("periods", ())]
    this = inputs.settings.get("from_year"), inputs.settings.get("to_year")
    for before, after in pairwise([*periods, this]):
        if before[1] != after[0]:
            raise Refusal(note("projects.not_adjoining", first=before[0], last=before[1]))


def _samples(inputs: ProjectInputs, soil: Soil) -> list[Sampled]:
    """A control's code names the same site in every stratum. Treated replicates are never shared."""
    return [
        Sampled(
            row["stratum"],
            scenario,
            row["area_hm2"],
            {
                (row["stratum"] if scenario == "project" else "", each["site"], each["point"]): each[
                    "change_t_c_ha"
                ]
                for each in soil.replicates.get((row["stratum"], scenario), ())
            },
        )
        for row in inputs.tables["strata"]
        for scenario in scenarios(inputs)
    ]


def _leakage(inputs: ProjectInputs, emitted: Emissions) -> float:
    if (stated := inputs.settings.get("leakage_t_co2e_a")) is not None:
        return stated
    if emitted.shrunk:
        raise Refusal(note("projects.leakage_needed", items=emitted.shrunk))
    if not emitted.recorded:
        raise Refusal(note("projects.leakage_or_records"))
    return 0.0


def _samples_json(
    inputs: ProjectInputs, soil: Soil, samples: Sequence[Sampled], gain: SoilGain
) -> list[SampleJson]:
    rows = {row["stratum"]: index for index, row in enumerate(inputs.tables["strata"])}
    return [
        {
            "stratum": sample.stratum,
            "scenario": sample.scenario,
            "row": rows[sample.stratum],
            "area_hm2": sample.area_hm2,
            "n": sample.n,
            "mean_t_c_ha": sample.mean_t_c_ha,
            "sd_t_c_ha": sample.sd_t_c_ha,
            "point_sd_t_c_ha": soil.point_sd.get((sample.stratum, sample.scenario)),
            "total_t_co2e_a": total,
            "replicates": soil.replicates[sample.stratum, sample.scenario],
        }
        for sample, total in zip(samples, gain.totals, strict=True)
    ]


def _strata_json(inputs: ProjectInputs, soil: Soil, samples: Sequence[SampleJson]) -> list[StratumJson]:
    totals = {(sample["stratum"], sample["scenario"]): sample["total_t_co2e_a"] for sample in samples}
    return [
        {
            "stratum": name,
            "record": row.get("record"),
            "area_hm2": row["area_hm2"],
            "reference_mass_t_ha": soil.masses.get(name),
            "profiles": list(soil.spans.get(name, ())),
            "gain_t_co2e_a": totals[name, "project"] - totals.get((name, "baseline"), 0.0),
        }
        for row in inputs.tables["strata"]
        for name in [row["stratum"]]
    ]


def _component_json(component: Component) -> ComponentJson:
    return {
        "samples": component.members,
        "overlaps": [{"samples": list(samples), "count": n} for samples, n in component.overlaps.items()],
        "variance": component.variance,
        "df": component.df,
    }


def _ledger(inputs: ProjectInputs, net: Net) -> list[LedgerLine]:
    lines: list[LedgerLine] = []

    def add(
        first: int | None, last: int | None, record: str | None, years: float, rates: tuple[float, float]
    ) -> None:
        yearly_net, yearly_buffer = rates
        before = lines[-1]["cumulative_t_co2e"] if lines else 0.0
        lines.append(
            {
                "from_year": first,
                "to_year": last,
                "record": record,
                "years": years,
                "net_t_co2e_a": yearly_net,
                "net_t_co2e": yearly_net * years,
                "buffer_t_co2e": yearly_buffer * years,
                "cumulative_t_co2e": before + yearly_net * years,
            }
        )

    for row in inputs.tables.get("periods", ()):
        first, last = row["from_year"], row["to_year"]
        add(first, last, row.get("record"), last - first, (row["net_t_co2e_a"], row["buffer_t_co2e_a"]))
    settings = inputs.settings
    add(settings.get("from_year"), settings.get("to_year"), None, settings["years"], (net.net, net.buffer))
    return lines


def _heavy_profiles(soil: Soil) -> Iterator[Note]:
    """One wrong bulk density would set the mass at which a whole stratum is compared."""
    for stratum, span in soil.spans.items():
        profiles = [soil.profiles[row] for row in span]
        heaviest = max(profiles, key=lambda profile: profile["mass_t_ha"])
        if heaviest["mass_t_ha"] > _HEAVY * median(profile["mass_t_ha"] for profile in profiles):
            name = f"{heaviest['site']} {heaviest['year']} {heaviest['point']}"
            yield note("projects.heavy_profile", stratum=stratum, profile=name, mass=heaviest["mass_t_ha"])


def _notes(inputs: ProjectInputs, soil: Soil, emitted: Emissions, gain: SoilGain) -> Iterator[Note]:
    """What a reader should know beside the checklist."""
    yield from _heavy_profiles(soil)
    yield from exclusion_notes(inputs.tables)
    depth_cm = inputs.settings.get("depth_cm") or 0
    doubtful = [f"{pit.site} {pit.year} {pit.point}" for pit in soil.pits if any(pit.slips(depth_cm))]
    if doubtful:
        yield note("projects.doubtful_values", profiles=list(dict.fromkeys(doubtful)))
    if not gain.gain.se:
        yield note("projects.no_scatter")
    if inputs.settings.get("baseline") == "no_change" and any(s == "baseline" for _, s in soil.replicates):
        yield note("projects.controls_unused")
    if emitted.shrunk and not inputs.settings.get("herd_evidence"):
        yield note("projects.herd_earns_nothing", items=emitted.shrunk)


def run(inputs: ProjectInputs, workspace: Workspace) -> Project:
    settings, years = inputs.settings, inputs.settings["years"]
    _refuse_gaps(inputs)
    if (shortfalls := shortfall_notes(inputs)) and not settings.get("accept_incomplete"):
        raise Refusal(*shortfalls, note("projects.finish_rounds"))
    soil = soil_changes(inputs)
    samples = _samples(inputs, soil)
    gain = soil_gain(samples, years)
    value, se, df = gain.gain.value, gain.gain.se or 0.0, gain.gain.df or 1.0
    emitted = emission_reduction(inputs)
    leakage, deducted = _leakage(inputs, emitted), deduction(value, se, df)
    stock_change = gain.project * years + math.fsum(
        row["soil_project_t_co2e_a"] * (row["to_year"] - row["from_year"])
        for row in inputs.tables.get("periods", ())
    )
    net = net_benefit(
        gain.project,
        gain.baseline,
        deducted,
        emission_reduction=emitted.reduction_t_co2e_a,
        leakage=leakage,
        risk=settings["risk_percent"] / 100,
        stock_has_risen=stock_change > 0,
    )
    half_width = t_quantile(0.975, df) * se
    checklist = conditions(inputs, soil, emitted)
    samples_json = _samples_json(inputs, soil, samples, gain)
    return {
        "from_year": settings.get("from_year"),
        "to_year": settings.get("to_year"),
        "years": years,
        "depth_cm": settings.get("depth_cm"),
        "area_hm2": math.fsum(row["area_hm2"] for row in inputs.tables["strata"]),
        "soil_project_t_co2e_a": gain.project,
        "soil_baseline_t_co2e_a": gain.baseline,
        "soil_gain_t_co2e_a": value,
        "se_t_co2e_a": se,
        "ci95_t_co2e_a": [value - half_width, value + half_width],
        "df": df,
        "deduction": deducted,
        "deduction_t_co2e_a": abs(value) * deducted,
        "deducted_gain_t_co2e_a": net.project - net.baseline,
        "stock_change_t_co2e": stock_change,
        "removals_t_co2e_a": net.removals,
        "avoided_loss_t_co2e_a": net.avoided_loss,
        "emission_reduction_t_co2e_a": emitted.reduction_t_co2e_a,
        "leakage_t_co2e_a": leakage,
        "buffer_t_co2e_a": net.buffer,
        "net_t_co2e_a": net.net,
        "net_t_co2e": net.net * years,
        "strata": _strata_json(inputs, soil, samples_json),
        "samples": samples_json,
        "components": [_component_json(component) for component in gain.components],
        "profiles": soil.profiles,
        "left_out": soil.left_out,
        "unit_emissions": emitted.units,
        "emissions": emitted.lines,
        "conditions": checklist,
        "ledger": _ledger(inputs, net),
        "warnings": [*unmet(checklist), *(each.as_json() for each in _notes(inputs, soil, emitted, gain))],
    }


CALCULATION = Calculation(
    "project",
    Text("Project account (an estimate, not credits)", "项目碳汇核算（估算值，非碳信用）"),
    Text(
        "After Verra's VM0042 v2.2 §8, measure and remeasure", "参照 Verra VM0042 v2.2 第 8 章（实测—复测法）"
    ),
    TABLES,
    run,
    SETTINGS,
    borrowed,
)
