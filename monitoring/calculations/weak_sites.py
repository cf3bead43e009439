"""Sites whose figure deserves less trust than an account's result would suggest.

The account lists them in an input table, present only where there are any. The warnings follow from that
table alone, so inputs that were frozen without it still compute to the result that was issued.
"""

from collections.abc import Mapping
from typing import Any

from monitoring.calculations.excluded_visits import EXCLUDED, exclusion_notes
from monitoring.calculations.schemas.regions import EvidenceTables
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.common import SITE
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text

WEAK_SITES = Sheet(
    "weak_sites",
    Text("Sites with weak evidence", "依据不足的样地"),
    (
        SITE,
        Column("no_interval", Text("The rate has no interval", "速率没有置信区间"), "bool"),
        Column("unapproved", Text("Records not yet approved", "尚未批准的记录数"), "integer"),
        Column("partly_entered", Text("Years entered in part", "未录入完整的年份"), "text"),
        Column("unused", Text("Years not used", "未采用的年份"), "text"),
    ),
)

EVIDENCE = (WEAK_SITES, EXCLUDED)  # the tables that qualify an account's sites


def weak_site_notes(tables: Mapping[str, Any]) -> list[Note]:
    rows, notes = tables.get("weak_sites", ()), []
    if waiting := {row["site"]: count for row in rows if (count := row["unapproved"])}:
        notes.append(note("regions.partly_approved", sites=list(waiting), count=sum(waiting.values())))
    for key, code in (("partly_entered", "regions.partly_entered"), ("unused", "regions.years_unused")):
        if named := [f"{row['site']} {row.get(key)}" for row in rows if row.get(key)]:
            notes.append(note(code, sites=named))
    if unknown := [row["site"] for row in rows if row["no_interval"]]:
        notes.append(note("regions.no_site_interval", sites=unknown))
    return notes


def evidence_notes(tables: EvidenceTables) -> list[Note]:
    return [*weak_site_notes(tables), *exclusion_notes(tables)]
