"""The size of a project's next round, from the scatter in its last account."""

from typing import TypedDict

from monitoring.calculations.schemas.project import Project, SampleJson
from monitoring.methods.projects.net import deduction
from monitoring.methods.projects.planning import Scatter, allocate
from monitoring.methods.projects.soil_gain import Scenario
from monitoring.methods.stats import CO2_PER_C


class PlanLine(TypedDict):
    strata: list[str]  # one stratum, or those that share these controls
    scenario: Scenario  # "project": points to draw; "baseline": control sites
    area_hm2: float  # of those strata, hm²
    sd_t_c_ha: float  # expected scatter of one point's or control's change, t C/hm²
    last: int  # replicates in the last account
    needed: int  # replicates to sample


class PlanFigures(TypedDict):
    lines: list[PlanLine]  # where the replicates go
    points: int  # in all strata
    controls: int  # control sites in all
    half_width_t_co2e_a: float  # of the soil gain's 95% interval that they would give, t CO₂e/a
    deduction: float  # the share then deducted, if the yearly gain stays the same
    last_half_width_t_co2e_a: float  # in the last account, t CO₂e/a
    last_deduction: float  # in the last account


def _sd(sample: SampleJson) -> float:
    """Single points are drawn, and they scatter more than the means of sites."""
    of_points = sample["point_sd_t_c_ha"] if sample["scenario"] == "project" else None
    return max(sample["sd_t_c_ha"], of_points or 0.0)


def half_width_t_co2e_a(last: Project) -> float:
    return last["ci95_t_co2e_a"][1] - last["soil_gain_t_co2e_a"]


def plan_round(last: Project, wanted_t_co2e_a: float, years: float) -> PlanFigures:
    """`years` lie between the two samplings. A change is taken to scatter as much as it did in `last`."""
    groups = [[last["samples"][index] for index in part["samples"]] for part in last["components"]]
    scatters = [
        Scatter(area, sum(sample["area_hm2"] * _sd(sample) for sample in group) / area)
        for group in groups
        for area in [sum(sample["area_hm2"] for sample in group)]
    ]
    to_co2e_a = CO2_PER_C * last["area_hm2"] / years
    allocation = allocate(scatters, last["area_hm2"], wanted_t_co2e_a / to_co2e_a)
    lines: list[PlanLine] = [
        {
            "strata": [sample["stratum"] for sample in group],
            "scenario": group[0]["scenario"],
            "area_hm2": scatter.area_hm2,
            "sd_t_c_ha": scatter.sd_t_c_ha,
            "last": min(sample["n"] for sample in group),
            "needed": count,
        }
        for group, scatter, count in zip(groups, scatters, allocation.counts, strict=True)
    ]
    return {
        "lines": lines,
        "points": sum(line["needed"] for line in lines if line["scenario"] == "project"),
        "controls": sum(line["needed"] for line in lines if line["scenario"] == "baseline"),
        "half_width_t_co2e_a": allocation.half_width * to_co2e_a,
        "deduction": deduction(last["soil_gain_t_co2e_a"], allocation.se * to_co2e_a, allocation.df),
        "last_half_width_t_co2e_a": half_width_t_co2e_a(last),
        "last_deduction": last["deduction"],
    }
