"""The method's conditions, each met, not met or unknown."""

from collections.abc import Iterator, Sequence

from monitoring.calculations.project_emissions import Emissions
from monitoring.calculations.project_soil import Soil
from monitoring.calculations.schemas.project import Condition, MemberRow, ProjectInputs, Status
from monitoring.methods.comparability import FARTHEST_KM, Place, are_unlike, distance_km
from monitoring.methods.notes import Note, NoteJson, note
from monitoring.methods.projects.net import LOWEST_RISK_PERCENT
from monitoring.methods.stats import mean, mean_estimate

FEWEST_CONTROLS = 3
LONGEST_PERIOD_YEARS = 5
_GRAVEST = {"complete", "random", "controls", "activities", "risk"}
_DRY_COMBUSTION = {"elemental", "hj658"}
_ADVISED_AGAINST = {"dichromate", "ignition"}

# What speaks against a condition, or leaves it open. With nothing of either, it is met.
Findings = Iterator[tuple[Status, Note]]


def shortfall_notes(inputs: ProjectInputs) -> list[Note]:
    by_year: dict[int, list[str]] = {}
    for row in inputs.tables.get("shortfalls", ()):
        expected = max(row["planned"], row["approved"] + row["waiting"])
        by_year.setdefault(row["year"], []).append(f"{row['site']} ({row['approved']}/{expected})")
    return [note("projects.incomplete", year=year, sites=by_year[year]) for year in sorted(by_year)]


def _equal_mass(soil: Soil) -> Findings:
    if not soil.profiles:
        yield "unknown", note("projects.changes_given")
    elif soil.extrapolated:
        yield "not_met", note("projects.extrapolated", count=soil.extrapolated)


def _complete(inputs: ProjectInputs, soil: Soil) -> Findings:
    if not soil.profiles:
        yield "unknown", note("projects.changes_given")
    for shortfall in shortfall_notes(inputs):
        yield "not_met", shortfall
    if soil.unmeasured:
        yield "not_met", note("projects.unmeasured", sites=soil.unmeasured)
    if soil.left_out:
        yield "not_met", note("projects.profiles_left_out", count=len(soil.left_out))


def _interval(inputs: ProjectInputs) -> Findings:
    if inputs.settings["years"] > LONGEST_PERIOD_YEARS:
        yield "not_met", note("projects.long_period", years=inputs.settings["years"])


def _random(inputs: ProjectInputs) -> Findings:
    strata = inputs.tables["strata"]
    if chosen := [row["stratum"] for row in strata if row.get("design") == "chosen"]:
        yield "not_met", note("projects.not_random", strata=chosen)
    if unstated := [row["stratum"] for row in strata if not row.get("design")]:
        yield "unknown", note("projects.design_unknown", strata=unstated)


def _controls(inputs: ProjectInputs, soil: Soil) -> Findings:
    if inputs.settings.get("baseline") == "no_change":
        yield "not_met", note("projects.no_change")
        return
    few = [
        name
        for (name, scenario), replicates in soil.replicates.items()
        if scenario == "baseline" and len(replicates) < FEWEST_CONTROLS
    ]
    if few:
        yield "not_met", note("projects.few_controls", strata=few)


def _place(row: MemberRow) -> Place:
    return Place(row.get("grassland_type"), row.get("latitude"), row.get("longitude"))


def _alike_in(stratum: str, members: Sequence[MemberRow], soil: Soil) -> Findings:
    treated, controls = soil.replicates[stratum, "project"], soil.replicates[stratum, "baseline"]
    places = {row["site"]: _place(row) for row in members if row["stratum"] == stratum}
    own = {places[replicate["site"]] for replicate in treated}
    types = {place.grassland_type for place in own} - {None}
    other_type, far, unknown = [], [], []
    for site in (replicate["site"] for replicate in controls):
        distances = [km for place in own if (km := distance_km(place, places[site])) is not None]
        if not (types and places[site].grassland_type and distances):
            unknown.append(site)
        if types and places[site].grassland_type not in (None, *types):
            other_type.append(site)
        if distances and min(distances) > FARTHEST_KM:
            far.append(site)
    if other_type:
        yield "not_met", note("projects.unlike_type", stratum=stratum, sites=other_type)
    if far:
        yield "not_met", note("projects.unlike_place", stratum=stratum, sites=far, limit=FARTHEST_KM)
    if unknown:
        yield "unknown", note("projects.place_unknown", stratum=stratum, sites=unknown)
    first, second = (
        mean_estimate([mean(soil.carbon(r["first"])) for r in side]) for side in (treated, controls)
    )
    if are_unlike(first, second):
        yield (
            "not_met",
            note("projects.unlike_stock", stratum=stratum, treated=first.value, control=second.value),
        )


def _alike(inputs: ProjectInputs, soil: Soil) -> Findings:
    if inputs.settings.get("baseline") == "no_change":
        yield "unknown", note("projects.no_controls")
    elif not soil.profiles:
        yield "unknown", note("projects.changes_given")
    else:
        for row in inputs.tables["strata"]:
            yield from _alike_in(row["stratum"], inputs.tables["members"], soil)


def _laboratory(soil: Soil) -> Findings:
    methods = {method for pit in soil.pits for method in pit.stated("lab_method") or [""]}
    if methods & _ADVISED_AGAINST:
        yield "not_met", note("projects.wet_oxidation")
    if len(methods - {""}) > 1:
        yield "not_met", note("projects.methods_differ")
    if not methods or methods - _DRY_COMBUSTION - _ADVISED_AGAINST:
        yield "unknown", note("projects.method_unknown")


def _activities(inputs: ProjectInputs, emitted: Emissions) -> Findings:
    if not emitted.recorded:
        yield "not_met", note("projects.no_activities")
        return
    years = inputs.tables.get("years", ())
    if not inputs.settings.get("activity_evidence"):
        if not years:
            yield "unknown", note("projects.evidence_unknown")
        elif bare := [row["year"] for row in years if not row.get("evidence")]:
            yield "not_met", note("projects.years_without_evidence", years=bare)
    earning = (line for line in emitted.lines if line["reduction_t_co2e"] > 0)
    if one_sided := list(dict.fromkeys(line["item"] for line in earning if not line["project_rows"])):
        yield "unknown", note("projects.baseline_only", items=one_sided)


def _leakage(inputs: ProjectInputs) -> Findings:
    settings = inputs.settings
    if settings.get("leakage_t_co2e_a") is None:
        yield "unknown", note("projects.leakage_unstated")
    elif not settings.get("leakage_evidence"):
        yield "unknown", note("projects.leakage_without_evidence")


def _risk(inputs: ProjectInputs) -> Findings:
    if (risk := inputs.settings["risk_percent"]) < LOWEST_RISK_PERCENT:
        yield "not_met", note("projects.low_risk", risk=risk, limit=LOWEST_RISK_PERCENT)
    if not inputs.settings.get("risk_source"):
        yield "unknown", note("projects.risk_without_source")


def conditions(inputs: ProjectInputs, soil: Soil, emitted: Emissions) -> list[Condition]:
    checks: dict[str, Findings] = {
        "equal_mass": _equal_mass(soil),
        "complete": _complete(inputs, soil),
        "interval": _interval(inputs),
        "random": _random(inputs),
        "controls": _controls(inputs, soil),
        "alike": _alike(inputs, soil),
        "laboratory": _laboratory(soil),
        "activities": _activities(inputs, emitted),
        "leakage": _leakage(inputs),
        "risk": _risk(inputs),
        "eligibility": iter([("unknown", note("projects.eligibility"))]),
    }
    checklist: list[Condition] = []
    for key, check in checks.items():
        findings = list(check)
        statuses = {status for status, _ in findings}
        status: Status = "not_met" if "not_met" in statuses else "unknown" if statuses else "met"
        checklist.append({"key": key, "status": status, "details": [why.as_json() for _, why in findings]})
    return checklist


def unmet(checklist: Sequence[Condition]) -> list[NoteJson]:
    """Why conditions are not met. Those that can move the figure most come first."""
    ordered = sorted(checklist, key=lambda condition: condition["key"] not in _GRAVEST)
    return [why for condition in ordered if condition["status"] == "not_met" for why in condition["details"]]
