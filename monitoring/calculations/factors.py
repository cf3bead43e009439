"""QX/T 810's change factors, from typed monitoring records or from a programme's own surveys."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from monitoring.calculations import Calculation, Workspace, survey_inputs
from monitoring.calculations.region_inputs import ends, input_tables, notes_json, unusual
from monitoring.calculations.schemas.factors import (
    FactorInputs,
    Factors,
    GroupFactor,
    MonitoringRow,
    RecordRate,
)
from monitoring.calculations.survey_change import SiteSoil, compare
from monitoring.calculations.survey_soil import gather_pits
from monitoring.calculations.weak_sites import EVIDENCE, evidence_notes
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.sink import factors as method
from monitoring.methods.sink.density import is_undegraded
from monitoring.methods.stats import mean
from monitoring.sheets.layouts.regions import settings
from monitoring.sheets.layouts.sink import FACTORS, PERIOD, RECORDS
from monitoring.text import Text


def _surveyed(row: MonitoringRow, sites: dict[str, SiteSoil]) -> list[float] | None:
    """Carbon in % of the fine earth to 30 cm in both years, over the points that a rate would compare."""
    soil, years = sites.get(row.get("site") or ""), (row["start_year"], row["end_year"])
    if soil is None or not set(years) <= set(soil.usable):
        return None
    depth = method.DEPTH_CM
    return [
        mean([100 * profile.measured_t_c_ha(depth) / profile.mass_t_ha(depth) for _, profile in usable])
        for usable in compare(soil, years, "marked").rounds
    ]


def _record(index: int, row: MonitoringRow, sites: dict[str, SiteSoil]) -> RecordRate | Note:
    """A row's annual rate, or the reason why A.1 does not admit it."""
    years = row["end_year"] - row["start_year"]
    if is_undegraded(row["group"]):
        return note("sink.record_undegraded")
    if reason := method.unfit(years, row.get("top_cm"), row.get("bottom_cm")):
        return reason
    start, end = row.get("soc_start_percent"), row.get("soc_end_percent")
    surveyed = start is None and end is None
    if surveyed and (carbon := _surveyed(row, sites)):
        start, end = carbon
    if not start or end is None:
        return note("sink.record_no_carbon")
    rate = method.annual_rate_percent(start, end, years)
    return {"row": index, "surveyed": surveyed, "soc_percent": [start, end], "rate_percent_a": rate}


def _group(key: tuple[str, str], records: Sequence[RecordRate], period: int) -> GroupFactor:
    rates = [record["rate_percent_a"] for record in records]
    typical = method.group_rate(rates)
    factor = method.change_factor(typical.rate, period)
    if factor <= 0:
        values = {"type": key[0], "group": key[1], "rate": typical.rate, "period": period, "factor": factor}
        raise Refusal(note("sink.factor_not_positive", **values))
    limits = method.relative_limits(typical.rate, typical.ci95)
    removed = [outlier.index for outlier in typical.outliers if outlier.outcome == "removed"]
    return {
        "grassland_type": key[0],
        "group": key[1],
        "n": typical.n,
        "n_before_removal": len(rates),
        "branch": typical.branch,
        "normality_p": typical.normality_p,
        "estimator": typical.estimator,
        "order": typical.order,
        "rate_percent_a": typical.rate,
        "ci95_percent_a": ends(typical.ci95),
        "factor": factor,
        "factor_ci95": [method.change_factor(end, period) for end in typical.ci95] if typical.ci95 else None,
        "standard_uncertainty_percent": [100 * limit for limit in limits] if limits else None,
        "removed": [rates[index] for index in removed],
        "outliers": [
            {
                "test": outlier.suspect.test,
                "n": outlier.suspect.n,
                "statistic": outlier.suspect.statistic,
                "limit_05": outlier.suspect.limit_05,
                "limit_01": outlier.suspect.limit_01,
                "row": records[outlier.index]["row"],
                "rate_percent_a": rates[outlier.index],
                "outcome": outlier.outcome,
            }
            for outlier in typical.outliers
        ],
        "records": [{**record, "kept": index not in removed} for index, record in enumerate(records)],
    }


def _group_notes(group: GroupFactor, rows: Sequence[MonitoringRow], period: int) -> Iterator[Note]:
    name = {"type": group["grassland_type"], "group": group["group"]}
    if group["branch"] == "few":
        yield note("sink.few_records", **name, n=group["n"])
    if group["branch"] == "not_normal_large":
        yield note("sink.no_outlier_test", **name)
    for each in group["outliers"]:
        yield note(
            f"sink.outlier_{each['outcome']}", **name, number=each["row"] + 1, rate=each["rate_percent_a"]
        )
    if FACTORS["factor"].caution(group["factor"]):
        yield note("sink.unusual_factor", **name, factor=group["factor"], period=period)
    by_site: dict[str | None, list[MonitoringRow]] = {}
    for record in group["records"]:
        by_site.setdefault(rows[record["row"]].get("site"), []).append(rows[record["row"]])
    for site, own in by_site.items():
        pairs = combinations(own, 2) if site else ()
        if any(a["start_year"] < b["end_year"] and b["start_year"] < a["end_year"] for a, b in pairs):
            yield note("sink.repeated_record", site=site, group=group["group"])


def derive(inputs: FactorInputs, wanted: Callable[[tuple[str, str]], bool] = lambda key: True) -> Factors:
    """The factor of each wanted (grassland type, group) that has an admissible record."""
    rows, period = inputs.tables.get("records", ()), inputs.settings["period_years"]
    pits = gather_pits(inputs.tables.get("layers", ()))
    sites = {site: SiteSoil(years, method.DEPTH_CM) for site, years in pits.items()}
    grouped: dict[tuple[str, str], list[RecordRate]] = {}
    left_out, assumed = [], 0
    for index, row in enumerate(rows):
        key = (row["grassland_type"], row["group"])
        if not wanted(key):
            continue
        record = _record(index, row, sites)
        if isinstance(record, Note):
            name = " · ".join(filter(None, (*key, row.get("site"))))
            left_out.append(
                note("sink.record_left_out", number=index + 1, name=name, reason=record.as_json())
            )
        else:
            grouped.setdefault(key, []).append(record)
            assumed += not record["surveyed"] and row.get("bottom_cm") is None
    groups = [_group(key, records, period) for key, records in grouped.items()]
    notes = [each for group in groups for each in _group_notes(group, rows, period)]
    if assumed:
        notes.append(note("sink.depth_assumed", count=assumed))
    return {
        "period_years": period,
        "groups": groups,
        "left_out": notes_json(left_out),
        "skipped": [pit for soil in sites.values() for pit in soil.skipped],
        "warnings": notes_json([*evidence_notes(inputs.tables), *notes]),
    }


def run(inputs: FactorInputs, workspace: Workspace) -> Factors:
    derived = derive(inputs)
    if not derived["groups"]:
        raise Refusal(note("sink.no_records"), *map(Note.from_json, derived["left_out"][:20]))
    derived["warnings"] += notes_json(unusual(inputs.tables, RECORDS))
    return derived


CALCULATION = Calculation(
    "factors",
    Text("Soil organic carbon change factors", "草地土壤有机碳变化系数"),
    Text("QX/T 810—2025 Appendix A", "QX/T 810—2025 附录 A"),
    {**input_tables(RECORDS, *EVIDENCE), "layers": survey_inputs.LAYERS},
    run,
    settings(PERIOD),
)
