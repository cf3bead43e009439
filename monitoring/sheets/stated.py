"""The options that give a worksheet columns beyond its headers, and those that match nothing in a file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from monitoring.methods.notes import note
from monitoring.sheets import supplied
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import Header, Meaning, Vocabulary
from monitoring.sheets.options import HEADING, SPECIES_COLUMNS, WORKSHEET, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.supplied import Supplied
from monitoring.sheets.table import Problem, refuse
from monitoring.sheets.units import fold


def _name_gives(source: str, words: Vocabulary, options: ReadOptions) -> list[Meaning]:
    target = options.columns.get(source) or (options.worksheet_as if source == WORKSHEET else "")
    return [words.target(name) for name in target.split(",") if name]


def joins(found: Found, options: ReadOptions) -> dict[str, str]:
    """The stated `A+B` that are not simply a header with a plus in it."""
    return {
        name: target
        for name, target in options.columns.items()
        if "+" in name and target and found.position_of(name) is None
    }


def add_stated(found: Found, sheet: Sheet, words: Vocabulary, options: ReadOptions) -> None:
    """From the worksheet's name, the headings, packed codes, and columns that are read twice."""
    from_name = _name_gives(WORKSHEET, words, options)
    for meaning in from_name:
        found.supply(supplied.from_worksheet(found.grid.name, meaning, from_name))
    from_headings = _name_gives(HEADING, words, options)
    for meaning in from_headings:
        found.supply(supplied.from_heading(meaning, from_headings))
    for name, target in options.columns.items():
        if not target or (position := found.position_of(name)) is None:
            continue
        if pieces := words.pieces(target):
            for piece in supplied.unpacked(found.headers[position].text, position, pieces, target):
                found.supply(piece)
        elif words.find(target) is None:
            for other in target.split(",")[1:]:
                found.supply(Supplied(name, words.target(other), supplied.cell_at(position), (position,)))


def add_constants(found: Found, sheet: Sheet, words: Vocabulary, options: ReadOptions) -> None:
    for name, value in options.constants.items():
        meaning = words.find(name)
        if meaning and value not in (None, "") and not found.keys.intersection(meaning.keys):
            unit = meaning.unit or meaning.implied_unit or meaning.column.unit
            found.supply(supplied.constant(replace(meaning, implied_unit=unit), value))


def _part(name: str, meaning: Meaning, worksheet: Found) -> Supplied | None:
    """One side of `A+B`: a column, a worksheet's name, a heading, or whatever gives that key so far."""
    others = [entry.meaning for entry in worksheet.supplied if entry.source == name]
    if name == WORKSHEET:
        return supplied.from_worksheet(worksheet.grid.name, meaning, others)
    if name == HEADING:
        return supplied.from_heading(meaning, others)
    if earlier := worksheet.supplier(name):
        return earlier
    position = worksheet.position_of(name)
    position = worksheet.position_giving(name) if position is None else position
    return None if position is None else Supplied(name, meaning, supplied.cell_at(position), (position,))


def add_joined(found: Found, words: Vocabulary, options: ReadOptions) -> None:
    for name, target in joins(found, options).items():
        meaning = words.target(target)
        if meaning.column.kind != "text":
            raise refuse("joins_no_code", name=name, target=target)
        named = [_part(part.strip(), meaning, found) for part in name.split("+")]
        if len(parts := [part for part in named if part]) < len(named):
            continue
        found.supply(supplied.joined(name, meaning, parts))
        if (at := found.position_giving("replicate")) in found.supplied[-1].positions and at is not None:
            found.headers[at] = Header(found.headers[at].text, None)


def unmatched(read: Sequence[Found], options: ReadOptions) -> Iterator[Problem]:
    """Each option that changes nothing in these worksheets, which is most likely a slip of the keys."""
    headers = list(dict.fromkeys(header.text for worksheet in read for header in worksheet.headers.values()))
    sources = {entry.source for worksheet in read for entry in worksheet.supplied} | {WORKSHEET, HEADING}
    if any(meaning.labels.species for worksheet in read for meaning in worksheet.meanings.values()):
        sources.add(SPECIES_COLUMNS)
    keys = {fold(key) for worksheet in read for key in worksheet.keys}

    termed = {key for worksheet in read for key in worksheet.keys} | ({"depth"} if "topcm" in keys else set())

    def is_column(name: str) -> bool:
        return any(worksheet.position_of(name) is not None for worksheet in read)

    def is_join(name: str) -> bool:
        return name in sources or any(name in worksheet.replaced for worksheet in read)

    names = [
        *(("--column", name) for name in options.columns if not is_column(name) and not is_join(name)),
        *(
            ("--column-unit", name)
            for name in options.units
            if not is_column(name) and fold(name) not in keys
        ),
        *(("--where", name) for name in options.where if not is_column(name) and fold(name) not in keys),
        *(("--term", name) for name in options.terms if name not in termed),
    ]
    for flag, name in names:
        yield Problem(note("sheets.unmatched_flag", flag=flag, name=name, headers=headers[:60]))
    for name in options.constants:
        meanings = (worksheet.words.find(name) if worksheet.words else None for worksheet in read)
        meaning = next(filter(None, meanings), None)
        if meaning is None:
            known = sorted({key for worksheet in read if worksheet.words for key in worksheet.words.targets})
            yield Problem(note("sheets.unknown_target", target=name, keys=known))
        elif not any(meaning.keys[0] in worksheet.constant_keys for worksheet in read):
            yield Problem(note("sheets.unneeded_constant", key=name))
