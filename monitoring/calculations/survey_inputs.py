"""The tables and settings that the survey calculations share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from monitoring.calculations import Inputs
from monitoring.calculations.excluded_visits import EXCLUDED, exclusion_notes
from monitoring.calculations.schemas.common import EstimateJson
from monitoring.calculations.schemas.surveys import Omissions, PlaceRow, Reviewed
from monitoring.methods.comparability import Place, site_notes
from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE
from monitoring.methods.notes import Note, NoteJson, note
from monitoring.methods.stats import Estimate
from monitoring.sheets.layouts import common, species, surveys
from monitoring.sheets.spec import Choice, Column, Limits, Sheet
from monitoring.text import Text

EXTEND = Column(
    "extend",
    Text("Extend short profiles", "推算深度不足的剖面"),
    "bool",
    help=Text(
        "By Jin's curves, from three layers or more. The result is marked as an estimate.",
        "按金峰等的曲线拟合法推算，至少需要 3 层。结果标记为估算值。",
    ),
)
CARBON_SHARE = Column(
    "plant_carbon_share",
    Text("Assumed carbon share of plants", "植物含碳率假定值"),
    required=True,
    limits=Limits(0.1, 0.7),
    help=Text(
        f"A fraction, used where none was measured. Usually {ASSUMED_CARBON_SHARE}.",
        f"填小数，用于未实测含碳率的样方。通常取 {ASSUMED_CARBON_SHARE}。",
    ),
)
DESIGN = Column(
    "design",
    Text("Comparison", "比较方式"),
    "choice",
    choices=(
        Choice(
            "marked", Text("Paired where points are marked permanent", "有固定样点则配对，否则按独立样本")
        ),
        Choice("paired", Text("Paired by point number", "按样点编号配对")),
        Choice("independent", Text("Independent samples (Welch)", "独立样本（Welch）")),
    ),
)

_ABSENT = (
    Column("unapproved", Text("Records not yet approved", "尚未批准的记录数"), "integer"),
    Column("unsurveyed", Text("Sites without approved data", "没有已批准数据的样地数"), "integer"),
)
_INCOMPLETE = (
    Column(
        "provisional_year",
        Text("Incomplete survey that is included", "已纳入但尚未完成的调查年份"),
        "integer",
    ),
    Column("held_year", Text("Incomplete survey that is left out", "尚未完成而未纳入的调查年份"), "integer"),
)

_UNUSED = ("remarks", "latitude", "longitude", "accuracy_m")
LAYERS = replace(
    surveys.LAYERS, columns=(*(c for c in surveys.LAYERS.columns if c.key not in _UNUSED), common.RECORD)
)
QUADRATS = replace(
    surveys.QUADRATS,
    columns=(*(c for c in surveys.QUADRATS.columns if c.key not in ("remarks", "unclipped")), common.RECORD),
)
SPECIES = Sheet(
    "species",
    species.QUADRAT_SPECIES.title,
    (
        common.SITE,
        surveys.QUADRAT,
        surveys.YEAR,
        species.SPECIES,
        *species.SPECIES_ROW.columns[1:],
        common.RECORD,
    ),
)
PLACES = Sheet(
    "sites",
    Text("Sites", "样地"),
    (common.SITE, common.GRASSLAND_TYPE, common.LATITUDE, common.LONGITUDE, common.RECORD),
)
SITES = Sheet("sites", Text("Sites", "样地"), (common.SITE, common.AREA, common.RECORD))
TABLES = {"sites": SITES, "layers": LAYERS, "quadrats": QUADRATS, "species": SPECIES, EXCLUDED.key: EXCLUDED}


def settings_sheet(*columns: Column) -> Sheet:
    return Sheet("settings", Text("Settings", "设置"), (*columns, *_ABSENT, *_INCOMPLETE))


def omissions(inputs: Inputs[Reviewed, Omissions], profiles_left_out: int = 0) -> list[NoteJson]:
    """Warnings on the whole: data that exists but is not in the result."""
    counts = {"profiles_left_out": profiles_left_out} | {c.key: inputs.settings.get(c.key) for c in _ABSENT}
    notes = [note(f"surveys.{code}", count=count) for code, count in counts.items() if count]
    years = {column.key: inputs.settings.get(column.key) for column in _INCOMPLETE}
    incomplete = [note(f"surveys.{code}", survey=year) for code, year in years.items() if year]
    return [each.as_json() for each in (*incomplete, *exclusion_notes(inputs.tables), *notes)]


def places(rows: Iterable[PlaceRow]) -> dict[str, Place]:
    return {
        row["site"]: Place(row.get("grassland_type"), row.get("latitude"), row.get("longitude"))
        for row in rows
    }


def unlike_places(known: Mapping[str, Place], site: str, reference: str) -> list[Note]:
    return list(site_notes(known.get(site, Place()), known.get(reference, Place())))


def estimate_json(estimate: Estimate) -> EstimateJson:
    ends = estimate.ci95
    return {
        "value": estimate.value,
        "n": estimate.n,
        "se": estimate.se,
        "df": estimate.df,
        "ci95": list(ends) if ends else None,
    }
