"""Profiles and quadrats that a reviewer has ruled out. A result names each, with the reason.

The table is present only where there are any.
"""

from dataclasses import replace

from monitoring.calculations.schemas.regions import EvidenceTables
from monitoring.calculations.schemas.surveys import Reviewed
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import common, surveys
from monitoring.sheets.spec import Choice, Column, Sheet
from monitoring.text import Text

_KINDS = (Choice("profile", Text("Profile", "剖面")), Choice("quadrat", Text("Quadrat", "样方")))
NOTE_CODES = ("surveys.profile_excluded", "surveys.quadrat_excluded")
EXCLUDED = Sheet(
    "excluded",
    Text("Excluded profiles and quadrats", "已剔除的剖面和样方"),
    (
        common.SITE,
        surveys.POINT,
        surveys.YEAR,
        Column("kind", Text("Kind", "类别"), "choice", choices=_KINDS),
        replace(common.EXCLUDED, key="reason"),
        common.RECORD,
    ),
)


def exclusion_notes(tables: Reviewed | EvidenceTables) -> list[Note]:
    return [
        note(
            f"surveys.{row['kind']}_excluded",
            site=row["site"],
            year=row["year"],
            point=row["point"],
            reason=row["reason"],
        )
        for row in tables.get("excluded", ())
    ]
