"""What a worksheet means where its headers do not say it, and only one reading is possible."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from monitoring.methods.notes import note
from monitoring.sheets import stated, supplied
from monitoring.sheets.cells import BadValue, plain
from monitoring.sheets.depths import LAYER_NUMBER, THICKNESS, depth_ends
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import STATED, Header, Vocabulary, trailing_unit
from monitoring.sheets.labels import split_depth, split_year, subject_of
from monitoring.sheets.options import HEADING, WORKSHEET, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.species_columns import label_species
from monitoring.sheets.table import letter

DEFAULT_CODES = {"site": "S1", "point": "1"}
WHOLE_SITE = "*"  # the point of a worksheet that gives bulk density for whole sites
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_LAYER_WORD = re.compile(r"层次|层号|layer|horizon", re.I)


def interpret(worksheets: Sequence[Found], sheet: Sheet, words: Vocabulary, options: ReadOptions) -> None:
    """Complete each worksheet's columns: first by what the user has stated, then by what is evident."""
    for worksheet in worksheets:
        worksheet.words = words
        _name_headless_columns(worksheet, sheet, words, options)
        stated.add_stated(worksheet, sheet, words, options)
        _drop_summaries(worksheet)
        label_species(worksheet, words, options)
        if sheet.is_profile:
            _settle_depth_columns(worksheet, words)
    tables = [worksheet for worksheet in worksheets if worksheet.measures]
    for worksheet in worksheets:
        if sheet.is_visit and worksheet.measures:
            _from_names(worksheet, tables, sheet, words, options)
            _from_sample_code(worksheet, sheet, words, options)
            _codes_from_columns(worksheet, words, options)
        stated.add_constants(worksheet, sheet, words, options)
    for worksheet in worksheets:
        if sheet.is_visit and worksheet.measures:
            _default_codes(worksheet, tables, words, options)
        stated.add_joined(worksheet, words, options)


def _read_as(worksheet: Found, position: int, target: str, words: Vocabulary) -> None:
    text = worksheet.headers[position].text
    meaning = replace(words.target(target), rank=STATED, implied_unit="")
    worksheet.headers[position] = Header(
        text, replace(meaning, unit=trailing_unit(text) if meaning.column.unit else "")
    )
    worksheet.notes.append(note("sheets.read_as", header=text, name=meaning.name._asdict()))


def _name_headless_columns(worksheet: Found, sheet: Sheet, words: Vocabulary, options: ReadOptions) -> None:
    """A column with no header goes by its letter, so that it can be mapped, and can tell rows apart."""
    named = {part.strip().upper() for name in (*options.columns, *options.where) for part in name.split("+")}
    width = max((len(cells) for _, cells in worksheet.above), default=0)
    for position in range(max((len(cells) for _, cells in worksheet.sample), default=0)):
        name = f"@{letter(position)}"
        inside = position < width or not worksheet.grid.delimiter  # in text, a cell beyond them is a fault
        if position not in worksheet.headers and (
            name in named or (sheet.is_visit and inside and worksheet.examples(position))
        ):
            worksheet.headers[position] = words.header([name], position=position)
    worksheet.headers = dict(sorted(worksheet.headers.items()))


def _drop_summaries(worksheet: Found) -> None:
    """`SOC 0-30` beside a depth column, or parallels beside their mean, repeat what the table already says."""
    meanings = {at: header.meaning for at, header in worksheet.headers.items() if header.meaning}
    whole = {key for meaning in meanings.values() if not any(meaning.labels) for key in meaning.keys}
    parallels = Counter(m.keys for m in meanings.values() if m.labels.parallel)
    for position, meaning in meanings.items():
        year, depth, parallel, _ = meaning.labels
        if meaning.rank == STATED or not (year or depth or parallel):
            continue
        if (
            meaning.keys[0] in whole
            or (year and "year" in whole)
            or (depth and whole & {"top_cm", "bottom_cm"})
            or (parallel and parallels[meaning.keys] < 2)
        ):
            worksheet.headers[position] = Header(worksheet.headers[position].text, None)


def _holds_ranges(texts: Sequence[str]) -> bool:
    ranges = 0
    for text in texts:
        with suppress(BadValue):
            ranges += isinstance(depth_ends(text), tuple)
    return 2 * ranges > len(texts)


def _settle_depth_columns(worksheet: Found, words: Vocabulary) -> None:
    """Several headers may say depth. The cells show which holds ranges, ends, or only the layer's name."""
    vague = [
        position
        for position, (_, meaning) in worksheet.headers.items()
        if meaning and len(meaning.keys) == 2 and meaning.rank != STATED and worksheet.examples(position)
    ]
    others = [position for position in vague if not _holds_ranges(worksheet.examples(position))]
    numeric = [at for at in others if all(map(_NUMBER.fullmatch, worksheet.examples(at)))]
    lengths = [at for at in numeric if not _LAYER_WORD.search(worksheet.headers[at].text)]
    if len(others) == len(vague) and len(lengths) == 2:
        pairs = zip(*map(worksheet.examples, lengths), strict=False)
        if worksheet.headers[lengths[0]].text == worksheet.headers[lengths[1]].text and all(
            float(top) < float(bottom) for top, bottom in pairs
        ):
            _read_as(worksheet, lengths[0], "top_cm", words)
            _read_as(worksheet, lengths[1], "bottom_cm", words)
            return
    by_thickness = THICKNESS.key in worksheet.keys and len(others) == len(vague)
    for position in others:
        if by_thickness and position in numeric and position not in lengths:
            worksheet.headers[position] = Header(
                worksheet.headers[position].text, words.target(LAYER_NUMBER.key)
            )
        elif len(others) < len(vague) or (position not in lengths and (by_thickness or lengths)):
            worksheet.headers[position] = Header(worksheet.headers[position].text, None)


def _promised(worksheet: Found, words: Vocabulary, options: ReadOptions) -> set[str]:
    """The keys that the worksheet has, or that constants and joined codes are about to give it."""
    joined = [
        target for name, target in stated.joins(worksheet, options).items() if target not in name.split("+")
    ]
    given = [name for name, value in options.constants.items() if value not in (None, "")]
    meanings = map(words.find, (*given, *joined))
    return worksheet.keys | {key for meaning in meanings if meaning for key in meaning.keys}


def _from_names(
    worksheet: Found, tables: Sequence[Found], sheet: Sheet, words: Vocabulary, options: ReadOptions
) -> None:
    """A worksheet called 2020 or 0-10cm, or a band row with a depth, gives the column that the table lacks."""
    keys, name = _promised(worksheet, words, options), worksheet.grid.name
    lacks_depth = sheet.is_profile and not keys & {"top_cm", "bottom_cm", THICKNESS.key}
    if not options.worksheet_as and WORKSHEET not in options.columns:
        year, rest = split_year(name)
        years = {split_year(table.grid.name)[0] for table in tables} - {""}
        targets = ["year"] if year and (not rest or len(years) > 1) and not keys & {"year", "date"} else []
        if lacks_depth and split_depth(rest)[0]:
            targets.append("depth")
        for meaning in map(words.target, targets):
            worksheet.supply(supplied.from_worksheet(name, meaning))
            worksheet.notes.append(note("sheets.from_worksheet", name=meaning.name._asdict()))
    if lacks_depth and "top_cm" not in worksheet.keys and HEADING not in options.columns:
        bands = [texts for _, cells in worksheet.sample[:1] if len(texts := set(filter(None, cells))) == 1]
        if bands and split_depth(str(bands[0].pop()))[0]:
            worksheet.supply(supplied.from_heading(meaning := words.target("depth")))
            worksheet.notes.append(note("sheets.from_heading", name=meaning.name._asdict()))


def _from_sample_code(worksheet: Found, sheet: Sheet, words: Vocabulary, options: ReadOptions) -> None:
    """`A-1-0-10` is site, point and depth, if the table has no other column for them."""
    keys, position = _promised(worksheet, words, options), worksheet.position_giving("sample_code")
    if position is None or "point" in keys or not sheet.is_profile:
        return
    codes = [plain(text) for text in worksheet.examples(position)]
    depth = words.target("depth")
    cut = [supplied.packing([None, depth]).fullmatch(code) for code in codes]
    stems = [match[1] for match in cut if match and split_depth(match[2])[0]]
    with_depths = bool(keys & {"top_cm", "bottom_cm"})
    evident = not with_depths
    if with_depths and (ranges := worksheet.position_giving("top_cm")) is not None:
        tops = [float(top[0]) if (top := _NUMBER.match(text)) else -1 for text in worksheet.examples(ranges)]
        evident = tops == [float(re.split(r"[-_~]", match[2])[0]) for match in cut if match]
    if codes and len(stems) == len(codes) and evident:
        two = "site" not in keys and all(len(re.split(r"[-_/\s]+", stem)) == 2 for stem in stems)
        target = "site-point-depth" if two else "point-depth"
        text = worksheet.headers[position].text
        for piece in supplied.unpacked(text, position, words.pieces(target), target):
            if not keys.intersection(piece.meaning.keys):
                worksheet.supply(piece)
        worksheet.notes.append(note("sheets.unpacked", header=text, pattern=target))
    elif with_depths and codes and 2 * len(set(codes)) <= len(codes):
        _read_as(worksheet, position, "point", words)


def _codes_from_columns(worksheet: Found, words: Vocabulary, options: ReadOptions) -> None:
    """A treatment stands in for a missing site, and a plot, core or replicate for a missing point."""
    joined = {
        worksheet.position_of(part) for name in stated.joins(worksheet, options) for part in name.split("+")
    }
    unread = [
        at for at in worksheet.unread if not worksheet.is_ignored(at, options) and worksheet.examples(at)
    ]
    by_subject = {at: subject_of(worksheet.headers[at].text) for at in unread if at not in joined}
    plot = worksheet.position_giving("site")
    if (
        plot is not None
        and "site" in options.constants
        and "point" not in _promised(worksheet, words, options)
    ):
        text, meaning = worksheet.headers[plot]
        if meaning and meaning.rank != STATED and subject_of(text) == "place":
            _read_as(worksheet, plot, "point", words)
    for key, subject in (("site", "treatment"), ("point", "place")):
        if key in _promised(worksheet, words, options):
            continue
        candidates = [at for at, own in by_subject.items() if own == subject]
        replicate = worksheet.position_giving("replicate")
        if key == "point" and not candidates and replicate is not None:
            text, meaning = worksheet.headers[replicate]
            if meaning and meaning.rank != STATED and subject_of(text) == "place" and text != "replicate":
                candidates = [replicate]
        if candidates:
            _read_as(worksheet, max(candidates, key=lambda at: len(set(worksheet.examples(at)))), key, words)


def _default_codes(
    worksheet: Found, tables: Sequence[Found], words: Vocabulary, options: ReadOptions
) -> None:
    keys = _promised(worksheet, words, options)
    carbon = [key for own in words.sheet.quantities[:1] for key in own]
    if "site" not in keys and WORKSHEET not in options.columns and not options.worksheet_as:
        taken = [entry.meaning for entry in worksheet.supplied if entry.source == WORKSHEET]
        site = words.target("site")
        alike = [table for table in tables if table.measures & worksheet.measures]
        names = {
            split_depth(split_year(table.grid.name)[1])[1] if taken else table.grid.name for table in alike
        }
        if len(names) > 1:
            worksheet.supply(supplied.from_worksheet(worksheet.grid.name, site, taken))
            worksheet.notes.append(note("sheets.from_worksheet", name=site.name._asdict()))
            keys.add("site")
    absent = [key for key in DEFAULT_CODES if key not in keys]
    others = (
        table for table in tables if "point" in table.header_keys and not table.measures & worksheet.measures
    )
    if absent == ["point"] and worksheet.measures.isdisjoint(carbon) and carbon and any(others):
        worksheet.supply(supplied.constant(words.target("point"), WHOLE_SITE, is_default=True))
        return
    if len(absent) == 1:
        key = absent[0]
        worksheet.supply(supplied.constant(meaning := words.target(key), DEFAULT_CODES[key], is_default=True))
        worksheet.notes.append(
            note("sheets.default_code", name=meaning.name._asdict(), key=key, code=DEFAULT_CODES[key])
        )
