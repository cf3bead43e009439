"""A table of quadrats with a column for each species. The user says what those columns hold."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from monitoring.methods.notes import note
from monitoring.sheets.cells import is_sum_label, plain
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import Header, Vocabulary, trailing_unit, units_of
from monitoring.sheets.labels import Labels, subject_of
from monitoring.sheets.options import SPECIES_COLUMNS, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Answer, Row, answer, refuse
from monitoring.sheets.units import find_unit

# What the columns may hold → the quadrat's own value that is 0 if they all are.
QUANTITIES = {
    "dry_g_m2": "shoot_g_m2",
    "dry_g": "shoot_g_m2",
    "cover_percent": "total_cover_percent",
    "fresh_g": None,
    "count": None,
    "height_cm": None,
}
_NUMBER = re.compile(r"[\d.,]+(?:e[-+]?\d+)?", re.I)
_NO_SPECIES = re.compile(
    r"总|合计|小计|平均|群落|海拔|坡[度向]|水分|含水|温度|降水|土壤|裸地|枯|凋落|根系|生物量|盖度|高度|干重|鲜重|丰富度|多样性|指数|物种数"
    r"|(?<![a-z])(?:total|tot|sum|all|mean|ph|elevation|altitude|slope|aspect|moisture|temp|temperature|precip\w*|rain\w*"
    r"|soil|bare\w*|rocks?|litter|dead|roots?|biomass|cover|height|a?npp|agb|richness|diversity|shannon|simpson|evenness"
    r"|x|y|id|day|doy|area|depth)(?![a-z])",
    re.I,
)


def _name(header: str) -> str:
    return plain(header).removesuffix(trailing_unit(header)).strip(" _/")


def _candidates(worksheet: Found, options: ReadOptions) -> Iterator[int]:
    """Unknown columns of numbers, whose headers name no place, time, total or other measurement."""
    for at in worksheet.unread:
        text, meaning = worksheet.headers[at]
        if meaning or text.startswith("@") or worksheet.is_ignored(at, options):
            continue
        if subject_of(_name(text)) or is_sum_label(text) or _NO_SPECIES.search(_name(text)):
            continue
        texts = worksheet.examples(at)
        if 2 * sum(bool(_NUMBER.fullmatch(each)) for each in texts) >= len(texts):
            yield at


def offers(worksheet: Found, sheet: Sheet) -> Iterator[Answer]:
    """For a table that lacks a column of species' names."""
    names = [_name(worksheet.headers[at].text) for at in _candidates(worksheet, ReadOptions())]
    for key in QUANTITIES if len(names) > 1 else ():
        quantity = {language: sheet[key].label(language) for language in ("en", "zh")}
        changes = {SPECIES_COLUMNS: key}
        yield answer("as_species", {"columns": changes}, names=names[:3], count=len(names), name=quantity)


def label_species(worksheet: Found, words: Vocabulary, options: ReadOptions) -> None:
    """Raises SheetErrors."""
    target = options.columns.get(SPECIES_COLUMNS)
    if not target or "species" not in words.sheet.by_key or "species" in worksheet.keys:
        return
    meaning = words.target(target)
    if meaning.keys[0] not in QUANTITIES:
        raise refuse("unknown_target", target=target, keys=list(QUANTITIES))
    filters = {worksheet.position_of(name) for name in options.where}
    names = []
    for at in [at for at in _candidates(worksheet, options) if at not in filters]:
        text = worksheet.headers[at].text
        unit = trailing_unit(text)
        own = replace(meaning, labels=Labels(species=_name(text)))
        if unit:  # one that does not fit the quantity is then reported as such
            own = replace(
                own, unit=unit, implied_unit="" if find_unit(unit, units_of(own.column)) else own.implied_unit
            )
        worksheet.headers[at] = Header(text, own)
        names.append(_name(text))
    if names:
        worksheet.notes.append(note("sheets.species_columns", count=len(names), names=names))


def without_absent(rows: Sequence[Row], worksheet: Found) -> list[Row]:
    """A 0 or a blank is a species that is not there. A quadrat with none stays, and is bare if it says 0."""
    key = next(meaning.keys[0] for meaning in worksheet.meanings.values() if meaning.labels.species)
    lines: dict[tuple[int, object], list[Row]] = defaultdict(list)
    for row in rows:
        lines[row.number, row.values.get("year")].append(row)
    kept = []
    for own in lines.values():
        if present := [row for row in own if row.values.get(key)]:
            kept += present
            continue
        values = own[0].values | {"species": None, key: None}
        total = QUANTITIES[key]
        if total and values.get(total) is None and any(row.values.get(key) == 0 for row in own):
            values[total] = 0.0
        kept.append(replace(own[0], values=values))
    return kept
