"""Restoration outcomes: each treated site against its reference, and each activity across sites."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations import survey_inputs as shared
from monitoring.calculations.excluded_visits import EXCLUDED
from monitoring.calculations.schemas.restoration import (
    ActivityOutcome,
    Judgement,
    LinkName,
    LinkOutcome,
    LinkRow,
    Restoration,
    RestorationInputs,
    Side,
    SkippedLink,
)
from monitoring.calculations.survey_change import (
    Comparison,
    SiteSoil,
    choose_years,
    compare,
    paired_alternative,
    pairing_notes,
)
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.calculations.survey_soil import gather_pits
from monitoring.methods import outcome
from monitoring.methods.comparability import Place, stock_notes
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.stats import Estimate, difference, mean_estimate
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.text import Text

# Changes of measurement that can make or break an effect, so they are repeated beside the verdict.
_CONFOUNDERS = {
    f"surveys.{name}"
    for name in ("method_changed", "basis_changed", "gravel_changed", "bedrock_changed", "implausible_change")
}
_DOUBTS = {"surveys.doubtful_values", "surveys.outlying_points"}

_PLANNED = (column for column in plans.LINKS.columns if column.key not in ("retired", "remarks"))
LINKS = replace(plans.LINKS, columns=(*_PLANNED, common.RECORD))


def _judged(fixed_depth: Estimate, equal_mass: Estimate) -> Judgement:
    """The verdict rests on equal soil mass, so that neither site's compaction can produce it."""
    return {
        "effect": estimate_json(equal_mass),
        "fixed_depth_effect": estimate_json(fixed_depth),
        "verdict": outcome.verdict(equal_mass),
        "fixed_depth_verdict": outcome.verdict(fixed_depth),
        "density_artefact": outcome.is_density_artefact(fixed_depth, equal_mass),
        "detectable_t_c_ha_a": outcome.detectable_change(equal_mass),
    }


def _verdict_notes(judged: Judgement) -> list[Note]:
    if judged["density_artefact"]:
        return [note("surveys.effect_artefact", verdict=judged["fixed_depth_verdict"])]
    if judged["verdict"] != judged["fixed_depth_verdict"]:
        return [note("surveys.verdicts_differ", verdict=judged["fixed_depth_verdict"])]
    return []


def _side(soil: SiteSoil, comparison: Comparison) -> Side:
    return {
        **comparison.as_json(),
        "history": soil.history(),
        "skipped": soil.skipped + comparison.skipped,
        "warnings": [warning.as_json() for warning in comparison.notes()],
    }


def _name(link: LinkRow) -> LinkName:
    return {
        "site": link["site"],
        "reference": link["reference"],
        "activity": link["activity"],
        "depth_cm": link["depth_cm"],
        "record": link.get("record"),
    }


def _link(link: LinkRow, row: int, treated: SiteSoil, reference: SiteSoil) -> LinkOutcome:
    if link["site"] == link["reference"]:
        raise Refusal(note("surveys.own_reference"))
    shared_years = treated.usable.keys() & reference.usable.keys()
    years = choose_years(shared_years, link.get("from_year"), link.get("to_year"))
    if years is None:
        first, second = (sorted(soil.usable) or None for soil in (treated, reference))
        raise Refusal(
            note("surveys.no_shared_years", depth=treated.depth_cm, treated=first, reference=second)
        )
    one, other = compare(treated, years, "marked"), compare(reference, years, "marked")
    judged = _judged(
        difference(one.change.fixed_depth.rate, other.change.fixed_depth.rate),
        difference(one.change.equal_mass.rate, other.change.equal_mass.rate),
    )
    sides = _side(treated, one), _side(reference, other)
    notes = _verdict_notes(judged)
    paired = paired_alternative(treated, one), paired_alternative(reference, other)
    if any(paired):
        rates = ((paired[0] or one).change.equal_mass.rate, (paired[1] or other).change.equal_mass.rate)
        notes += pairing_notes("surveys.effect_if_paired", difference(*rates))
    if judged["verdict"] == "unknown":
        notes.append(note("surveys.no_interval" if judged["effect"]["se"] is None else "surveys.no_scatter"))
    if judged["verdict"] == "gain" and one.change.equal_mass.rate.value < 0:
        notes.append(note("surveys.slower_loss"))
    if one.leans_on_extrapolation or other.leans_on_extrapolation:
        notes.append(note("surveys.effect_extrapolated"))
    raised = {warning["code"] for side in sides for warning in side["warnings"]}
    if raised & _CONFOUNDERS:
        notes.append(note("surveys.confounded"))
    if raised & _DOUBTS:
        notes.append(note("surveys.doubtful_effect"))
    # A later survey that could not be used leaves an older verdict standing, so its profiles count too.
    span = range(link.get("from_year") or 0, (link.get("to_year") or 9999) + 1)
    if left_out := sum(
        pit["year"] in span and pit["year"] not in range(years[0] + 1, years[1])
        for side in sides
        for pit in side["skipped"]
    ):
        notes.append(note("surveys.profiles_left_out", count=left_out))
    parts = [*one.change.equal_mass.parts, *other.change.equal_mass.parts]
    return {
        **_name(link),
        "row": row,
        "target_t_c_ha_a": link["target_t_c_ha_a"],
        "from_year": years[0],
        "to_year": years[1],
        **judged,
        "points_needed": outcome.replicates_needed(parts, link["target_t_c_ha_a"]),
        "treated": sides[0],
        "control": sides[1],
        "warnings": [warning.as_json() for warning in notes],
    }


def activity_outcomes(links: Sequence[LinkOutcome]) -> list[ActivityOutcome]:
    """One outcome for each activity and depth, from the outcomes of its sites."""
    grouped: dict[tuple[str, float], list[int]] = {}
    for index, link in enumerate(links):
        grouped.setdefault((link["activity"], link["depth_cm"]), []).append(index)
    activities: list[ActivityOutcome] = []
    for (activity, depth_cm), indices in sorted(grouped.items()):
        members = [links[index] for index in indices]
        groups = outcome.independent_groups([(link["site"], link["reference"]) for link in members])
        replicates = {
            "fixed_depth_effect": outcome.group_means(
                groups, [m["fixed_depth_effect"]["value"] for m in members]
            ),
            "effect": outcome.group_means(groups, [m["effect"]["value"] for m in members]),
        }
        fixed, equal = map(mean_estimate, replicates.values())
        judged, target = _judged(fixed, equal), min(link["target_t_c_ha_a"] for link in members)
        notes = _verdict_notes(judged)
        if equal.n < len(members):
            notes.append(note("surveys.shared_reference", sites=len(members), replicates=equal.n))
        if equal.n == 1:
            notes.append(note("surveys.one_replicate"))
        if len({(link["from_year"], link["to_year"]) for link in members}) > 1:
            notes.append(note("surveys.periods_differ"))
        if any(warning["code"] == "surveys.confounded" for link in members for warning in link["warnings"]):
            notes.append(note("surveys.confounded"))
        activities.append(
            {
                "activity": activity,
                "depth_cm": depth_cm,
                "from_year": min(link["from_year"] for link in members),
                "to_year": max(link["to_year"] for link in members),
                "sites": len(members),
                "groups": [[indices[i] for i in group] for group in groups],
                "replicates": replicates,
                **judged,
                "target_t_c_ha_a": target,
                "replicates_needed": outcome.replicates_needed([equal], target),
                "warnings": [warning.as_json() for warning in notes],
            }
        )
    return activities


def _unlike(link: LinkOutcome, places: Mapping[str, Place]) -> list[Note]:
    """Where the reference may not show what would have happened at the treated site."""
    starts = (side["fixed_depth"]["first"] for side in (link["treated"], link["control"]))
    stocks = [Estimate(start["value"], start["n"], start["se"], start["df"]) for start in starts]
    return [
        *stock_notes(link["from_year"], *stocks),
        *shared.unlike_places(places, link["site"], link["reference"]),
    ]


def run(inputs: RestorationInputs, workspace: Workspace) -> Restoration:
    pits = gather_pits(inputs.tables["layers"])
    soils: dict[tuple[str, float], SiteSoil] = {}
    places = shared.places(inputs.tables.get("sites", ()))
    links = []
    skipped: list[SkippedLink] = []
    for row, link in enumerate(inputs.tables["links"]):
        keys = [(site, link["depth_cm"]) for site in (link["site"], link["reference"])]
        soils |= {key: SiteSoil(pits.get(key[0], {}), key[1]) for key in keys if key not in soils}
        try:
            links.append(_link(link, row, soils[keys[0]], soils[keys[1]]))
            if places:
                links[-1]["warnings"] += [each.as_json() for each in _unlike(links[-1], places)]
        except Refusal as refusal:
            skipped.append({**_name(link), "reason": refusal.notes[0].as_json()})
    return {
        "links": links,
        "activities": activity_outcomes(links),
        "skipped": skipped,
        "warnings": shared.omissions(inputs),
    }


CALCULATION = Calculation(
    "restoration",
    Text("Restoration outcome", "修复成效评价"),
    Text(
        "Rates after 草地固碳速率监测技术规程 §4.2.5; "
        "no standard covers the comparison with a reference site",
        "固碳速率按《草地固碳速率监测技术规程》4.2.5 计算；与对照样地的比较尚无标准规定",
    ),
    {"links": LINKS, "sites": shared.PLACES, "layers": shared.LAYERS, EXCLUDED.key: EXCLUDED},
    run,
    shared.settings_sheet(),
)
