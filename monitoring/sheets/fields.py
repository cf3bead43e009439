"""How each column under a header is to be read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from monitoring.methods.notes import Note, note
from monitoring.sheets import supplied
from monitoring.sheets.cells import Spanned
from monitoring.sheets.header_detection import Found, cell_text
from monitoring.sheets.headers import DEPTH_RANGE, STATED, UNLIKE, Meaning, is_measure, units_of
from monitoring.sheets.labels import Labels, subject_of
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Answer, Problem, Reading, answer, letter
from monitoring.sheets.units import find_unit, fold, normal_unit

_USUAL_SIDE = {"latitude": ("n", "北纬"), "longitude": ("e", "东经")}


@dataclass(frozen=True)
class Field:
    """A column that is read. `unit` is None where it is needed and nobody has stated it."""

    position: int  # -1 if no column of the file gives it
    header: str
    meaning: Meaning
    unit: str | None
    get: supplied.Getter | None = None  # where the value is not simply the cell at `position`
    assumed: bool = False  # neither the header nor the user gives the unit
    of_part: bool = False  # the row of this part is there only if one such field has a value


def _stated_unit(worksheet: Found, position: int, meaning: Meaning, options: ReadOptions) -> tuple[str, bool]:
    """The unit that the user gave, and whether it was given for this very column of this file."""
    for name, unit in reversed(list(options.units.items())):
        if name not in meaning.keys and (
            worksheet.position_of(name) == position or fold(name) == fold(worksheet.headers[position].text)
        ):
            return unit, True
    keys = set(map(fold, meaning.keys))
    return next((unit for name, unit in options.units.items() if fold(name) in keys), ""), options.must_match


def _unit(meaning: Meaning, stated: str, wins: bool, in_title: Sequence[str]) -> str | Note | None:
    column, units = meaning.column, units_of(meaning.column)
    if meaning.rank == UNLIKE:
        return note("sheets.other_basis", name=column.name._asdict())
    if column.kind not in ("number", "integer"):
        return ""
    written = meaning.unit
    if written and not column.unit and normal_unit(written) in ("a", "个", "次", "1"):
        written = ""
    if fold(written) in _USUAL_SIDE.get(column.key, ()):
        written = ""
    if stated and written and not find_unit(written, units):
        written = ""
    if not units:
        stated = ""
    known = []
    for text in filter(None, [stated] if stated and wins else [written, meaning.implied_unit, stated]):
        unit = find_unit(text, units)
        if unit is None:
            return note("sheets.unknown_unit", unit=text.strip("/()[] "), units=list(units) or ["—"])
        known.append(unit)
    if len({units[unit] for unit in known}) > 1:
        return note("sheets.two_units", units=list(dict.fromkeys(known)))
    if known:
        return known[0]
    contradicted = any(units.get(find_unit(text, units) or "", 1) != 1 for text in in_title)
    return None if column.unit_required or contradicted else column.unit


def _label_sets(fields: Sequence[Field]) -> list[Labels]:
    """Each combination of year, depth and parallel that gives a row."""
    labels = list(dict.fromkeys(f.meaning.labels for f in fields if any(f.meaning.labels)))
    years = list(dict.fromkeys(own.year for own in labels if own.year)) or [""]
    depths = list(dict.fromkeys(own.depth for own in labels if own.depth)) or [""]
    whole = [
        Labels(year, depth, own.parallel, own.species)
        for own in labels
        for year in ([own.year] if own.year else years)
        for depth in ([own.depth] if own.depth else depths)
    ]
    return [
        own for own in dict.fromkeys(whole) if not any(own != other and own.covers(other) for other in whole)
    ]


def parts(found: Found, fields: Sequence[Field], sheet: Sheet) -> dict[str, list[Field]]:
    """The fields of each row that one line gives. A value with no parallels goes to the first of them."""
    by_part: dict[str, list[Field]] = {}
    begun = set()
    for labels in _label_sets(fields):
        own = []
        for source in fields:
            theirs, measured = source.meaning.labels, is_measure(source.meaning.column)
            once = (
                measured and not source.get and source.meaning.keys[0] in (k[0] for k in sheet.quantities[:2])
            )
            if theirs.covers(labels) and not (once and not theirs.parallel and labels[:2] in begun):
                # A quadrat keeps its row where a species, or a layer of its roots, is blank.
                named = theirs.year or theirs.parallel or (theirs.depth and sheet.depth_range)
                own.append(replace(source, of_part=bool(named) or (once and bool(labels.parallel))))
        if by_part:  # a code names one stored sample
            own = [source for source in own if source.meaning.keys[0] not in ("sample_code", "ring_code")]
        begun.add(labels[:2])
        for keys, value in zip(
            (("year",), sheet.depth_range, ("replicate",), ("species",)), labels, strict=True
        ):
            if value and keys:
                meaning = Meaning(
                    sheet[keys[0]], DEPTH_RANGE if len(keys) == 2 else sheet[keys[0]].name, keys
                )
                own = [source for source in own if source.meaning.keys != keys]
                own.append(Field(-1, "", meaning, meaning.column.unit, supplied.constant(meaning, value).get))
        by_part[str(labels)] = own
    return by_part or {"": list(fields)}


def _between(worksheet: Found, first: int, second: int, sheet: Sheet) -> Iterator[Answer]:
    for kept, other in ((first, second), (second, first)):
        header = f"{worksheet.headers[kept].text} ({letter(kept)})"
        yield answer("this_column", {"columns": {f"@{letter(other)}": ""}}, header=header)
    meaning = worksheet.meanings[first]
    if "replicate" in sheet.by_key and is_measure(meaning.column) and not any(meaning.labels):
        alike = [at for at, other in worksheet.meanings.items() if other.keys == meaning.keys]
        columns = {f"@{letter(at)}": f"{meaning.name.en} #{number}" for number, at in enumerate(alike, 1)}
        yield answer("as_parallels", {"columns": columns})


def _unread_notes(
    worksheet: Found, readings: dict[int, Reading], sheet: Sheet, options: ReadOptions
) -> list[Note]:
    for name in options.where:
        if (at := worksheet.position_of(name)) in readings and at is not None and not readings[at].keys:
            readings[at] = replace(readings[at], role="filter")
    for at, reading in readings.items() if sheet.is_visit or sheet.depth_range else ():
        subject = subject_of(reading.header) if reading.role == "ignored" else None
        settled = (
            (subject == "gravel" and (not sheet.depth_range or "gravel_percent" in worksheet.keys))
            or (subject == "time" and worksheet.keys & {"year", "date", "installed", "start_year"})
            or reading.header.endswith(("名称", "name"))
        )
        if (
            subject in ("gravel", "time", "treatment")
            and not settled
            and not worksheet.is_ignored(at, options)
        ):
            readings[at] = replace(reading, role="relevant")
    return [
        note(f"sheets.{role}_columns", headers=headers)
        for role in ("relevant", "ignored")
        if (headers := [reading.header for reading in readings.values() if reading.role == role])
    ]


def _missing(worksheet: Found, sheet: Sheet) -> Iterator[Problem]:
    lacking, keys = worksheet.lacks(sheet), worksheet.keys
    for column in sheet.columns:
        if column.net_of and column.net_of[0].key in keys and column.key not in keys:
            lacking += [tare for tare in column.net_of[1:] if tare.key not in keys]
    for column in lacking:
        why = note("sheets.missing_column", name=column.name._asdict(), key=column.key)
        yield Problem(why, worksheet.grid.name, worksheet.row)


def _is_idle(meaning: Meaning, worksheet: Found, sheet: Sheet) -> bool:
    """A thickness beside both depths, or a tare with no gross mass, adds nothing."""
    key, keys = meaning.keys[0], worksheet.keys
    if key in sheet.by_key:
        return False
    for column in sheet.columns:
        if key in (helper.key for helper in column.net_of):
            return column.net_of[0].key not in keys or column.key in keys
    return {"top_cm", "bottom_cm"} <= keys


def plan(
    found: Found, sheet: Sheet, options: ReadOptions
) -> tuple[list[Field], list[Reading], list[Problem], list[Note]]:
    """The columns to read, how each header was understood, what is wrong with them, and what was left out."""
    name = found.grid.name
    fields: list[Field] = []
    problems: list[Problem] = []
    notes: list[Note] = []
    readings = {
        at: Reading(
            name, at, text, example=cell_text(found.first_data or [], at), header_rows=found.header_rows
        )
        for at, (text, _) in found.headers.items()
    }
    for position, cell in enumerate(found.first_data or ()):
        if isinstance(cell, Spanned) and found.headers.get(position) == found.headers.get(position - 1):
            readings.pop(position, None)  # one column, made wide by merging its header and cells
    taken: dict[tuple[str, Labels], int] = {}
    in_title, meanings = found.title_units(), found.meanings
    for position in sorted(meanings.keys() & readings.keys(), key=lambda at: (meanings[at].rank, at)):
        text, meaning = found.headers[position].text, meanings[position]
        slots = [(key, meaning.labels) for key in meaning.keys]
        rival = next((taken[slot] for slot in slots if slot in taken), None)
        if (rival is not None and meanings[rival].rank < meaning.rank) or _is_idle(meaning, found, sheet):
            continue
        stated, wins = _stated_unit(found, position, meaning, options)
        unit, answers = _unit(meaning, stated, wins, in_title), tuple[Answer, ...]()
        if rival is not None:
            other = found.headers[rival].text
            unit = note("sheets.repeated_column", other=other, name=meaning.column.name._asdict())
            answers = tuple(_between(found, rival, position, sheet))
        taken |= dict.fromkeys(slots, position)
        shown_unit = unit if isinstance(unit, str) else ""
        units = units_of(meaning.column)
        written = find_unit(meaning.unit or (meaning.implied_unit if meaning.rank != STATED else ""), units)
        readings[position] = replace(
            readings[position],
            keys=meaning.keys,
            name=meaning.name,
            unit=shown_unit,
            role="value",
            units=tuple(units) if len(units) > 1 and not (meaning.implied_unit or written) else (),
        )
        if isinstance(unit, Note):
            problems.append(Problem(unit, name, found.row, text, "", position, answers))
            continue
        fields.append(Field(position, text, meaning, unit, assumed=not (written or stated)))
        readings[position] = replace(readings[position], factor=units.get(shown_unit, 1) * meaning.factor)
        if written and unit and units[written] != units[unit]:
            notes.append(note("sheets.unit_overridden", header=text, unit=unit))
        if meaning.factor != 1:
            notes.append(
                note(
                    "sheets.converted", header=text, name=meaning.column.name._asdict(), factor=meaning.factor
                )
            )
    fields.sort(key=lambda source: source.position)
    for entry in found.supplied:
        position = entry.positions[0] if entry.positions else -1
        header = entry.source if entry.positions or entry.source else entry.meaning.keys[0]
        unit = _unit(entry.meaning, "", False, ())
        fields.append(
            Field(position, header, entry.meaning, None if isinstance(unit, Note) else unit, entry.get)
        )
        for at in entry.positions:
            own = readings[at]
            role = own.role if own.keys else "code"
            readings[at] = replace(
                own, keys=(*own.keys, *entry.meaning.keys), name=own.name or entry.meaning.name, role=role
            )
    if len(by_part := parts(found, fields, sheet)) > 1:
        for at, reading in readings.items():
            serving = tuple(part for part, own in by_part.items() if any(f.position == at for f in own))
            readings[at] = replace(reading, parts=serving if len(serving) < len(by_part) else ())
    notes += _unread_notes(found, readings, sheet, options)
    return fields, list(readings.values()), [*problems, *_missing(found, sheet)], notes
