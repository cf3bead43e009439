"""The annual monitoring report. It adds up areas and work; carbon figures are quoted, and never added."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import cast

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.annual_inputs import ROLES, SETTINGS, TABLES, VERDICTS, WORK
from monitoring.calculations.annual_quotes import borrowed
from monitoring.calculations.excluded_visits import exclusion_notes
from monitoring.calculations.schemas.annual import (
    ActivityLand,
    Annual,
    AnnualInputs,
    AnnualTables,
    CautionGroup,
    CautionRow,
    FindingRow,
    Group,
    SiteRow,
    Work,
)
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.outcome import activity_effect, verdict
from monitoring.sheets.layouts.annual import REPORT
from monitoring.text import Text
from monitoring.wording.annual import METHODS


def _area(sites: Iterable[SiteRow]) -> float | None:
    known = [site["area_hm2"] for site in sites if site["area_hm2"] is not None]
    return math.fsum(known) if known else None


def _activities(sites: Sequence[SiteRow]) -> list[ActivityLand]:
    rows = defaultdict(list)
    for index, site in enumerate(sites):
        if site["role"] == "treated":
            rows[site["activity"] or ""].append(index)
    return [
        {"activity": name, "rows": own, "area_hm2": _area(sites[index] for index in own)}
        for name, own in sorted(rows.items())
    ]


def _group(activity: str, rows: list[int], findings: Sequence[FindingRow]) -> Group:
    members = [findings[index] for index in rows]
    counts: Counter[str | None] = Counter(member["verdict"] for member in members)
    verdicts = {name: counts[name] for name in VERDICTS}
    group: Group = {"activity": activity, "rows": rows, "verdicts": verdicts, "mean": None, "verdict": None}
    if members[0]["method"] == "restoration" and activity:
        pairs = [(member["site"], member["reference"] or "") for member in members]
        mean = activity_effect(pairs, [member["value"] for member in members])
        ends = list(mean.ci95) if mean.ci95 else None
        group["mean"] = {"value": mean.value, "n": mean.n, "se": mean.se, "df": mean.df, "ci95": ends}
        group["verdict"] = verdict(mean)
    return group


def _groups(tables: AnnualTables) -> list[Group]:
    """Of the findings that have verdicts. A site's own rate comes under the activity on its land."""
    on_land = {site["site"]: site["activity"] for site in tables["sites"] if site["role"] == "treated"}
    alike = defaultdict(list)
    for index, row in enumerate(tables["findings"]):
        if row["verdict"]:
            activity = (row["activity"] if row["reference"] else on_land.get(row["site"])) or ""
            period = (-int(row["end"]), row["start"], row["provisional"])
            measure = (row["bottom_cm"] or 0, row["quantity"] or "")
            alike[list(METHODS).index(row["method"]), period, measure, not activity, activity].append(index)
    return [_group(key[-1], rows, tables["findings"]) for key, rows in sorted(alike.items())]


def _cautions(cautions: Sequence[CautionRow]) -> list[CautionGroup]:
    groups: dict[object, CautionGroup] = {}
    for index, row in enumerate(cautions):
        site = row["site"]
        group = groups.setdefault(
            (row["method"], row["code"]) if site else index, {"row": index, "sites": []}
        )
        if site and site not in group["sites"]:
            group["sites"].append(site)
    return sorted(groups.values(), key=lambda group: (bool(group["sites"]), -len(group["sites"])))


def _short(tables: AnnualTables) -> list[int]:
    return [
        index
        for index, site in enumerate(tables["sites"])
        if site["profiles"] < site["planned_profiles"] or site["quadrats"] < site["planned_quadrats"]
    ]


def _warnings(tables: AnnualTables, year: int) -> Iterator[Note]:
    treated = [site for site in tables["sites"] if site["role"] == "treated"]
    judged = {row["site"] for row in tables["findings"] if row["method"] == "restoration"}
    omitted = Counter(row["reason"] for row in tables["omitted"])
    counts = {
        "outdated": omitted["outdated"],
        "later": omitted["later"],
        "account_cautions": sum(row["method"] == "project" for row in tables["cautions"]),
        "provisional": sum(row["provisional"] for row in tables["findings"]),
        "waiting": sum(site["waiting"] for site in tables["sites"]),
        "short": len(_short(tables)),
        "unjudged": sum(site["site"] not in judged for site in treated),
        "no_area": sum(site["area_hm2"] is None for site in treated),
    }
    yield from (note(f"annual.{name}", count=count, year=year) for name, count in counts.items() if count)
    if tables["account"] and all(row["method"] != "project" for row in tables["issued"]):
        yield note("annual.account_not_issued")
    yield from exclusion_notes(tables)


def run(inputs: AnnualInputs, workspace: Workspace) -> Annual:
    tables, year = inputs.tables, inputs.settings["year"]
    if not (sites := tables["sites"]):
        raise Refusal(note("annual.no_sites"))
    counted = cast(Sequence[Mapping[str, int]], sites)
    done = ("profiles", "quadrats", "installed", "retrieved", "stations")
    return {
        "year": year,
        "roles": {role: sum(site["role"] == role for site in sites) for role in ROLES},
        "treated_hm2": _area(site for site in sites if site["role"] == "treated"),
        "activities": _activities(sites),
        "work": cast(Work, {column.key: sum(site[column.key] for site in counted) for column in WORK}),
        "visited": sum(any(site[key] for key in done) for site in counted),
        "short": _short(tables),
        "groups": _groups(tables),
        "cautions": _cautions(tables["cautions"]),
        "warnings": [each.as_json() for each in _warnings(tables, year)],
    }


CALCULATION = Calculation(
    "annual",
    REPORT.title,
    Text(
        "Compiled from approved results; the chapter “Methods” gives the basis of each",
        "由已批准数据的计算结果汇编，各项依据见“监测方法”一章",
    ),
    TABLES,
    run,
    SETTINGS,
    borrowed,
)
