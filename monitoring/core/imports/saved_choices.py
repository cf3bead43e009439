"""A file starts with the choices that were made for the last one of its shape."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.sheets import ReadOptions
from monitoring.sheets.cells import shown
from monitoring.sheets.files.grid import Line
from monitoring.sheets.headers import trailing_unit
from monitoring.sheets.options import ALL_WORKSHEETS, NUMBERED
from monitoring.sheets.table import letter
from monitoring.sheets.units import fold, is_unit

_HEADER_WITHIN = 10  # lines


def _header(top: Sequence[Line]) -> tuple[str, ...]:
    """The first line with the most different words. Unlike the reader's header, no option changes it."""
    lines = [tuple(fold(shown(cell)) for cell in cells) for _, cells in top[:_HEADER_WITHIN]]
    words = (len({text for text in line if any(map(str.isalpha, text))}) for line in lines)
    return max(zip(words, lines, strict=True), key=lambda pair: pair[0], default=(0, ()))[1]


def shape_of(tops: Iterable[Sequence[Line]]) -> str:
    """Equal for files with the same headers in the same order, however many worksheets repeat them."""
    return hashlib.sha256(repr(sorted(set(map(_header, tops)))).encode()).hexdigest()


def _last(upload: Import, **alike: str) -> Import | None:
    done = Import.objects.filter(
        programme=upload.programme_id, importer=upload.importer, state=Import.State.DONE
    )
    return done.filter(**alike).only("options").order_by("finished_at").last()


def _still_known(columns: Mapping[str, str], importer: Importer) -> dict[str, str]:
    """One of the programme's own fields may have been retired since."""
    keys = {key for sheet in importer.sheets for key in sheet.by_key}
    return {header: to for header, to in columns.items() if not to.startswith("x_") or to in keys}


def for_any_shape(upload: Import, importer: Importer) -> ReadOptions:
    """What single headers, their units and terms were last said to mean."""
    stated = last.read_options if (last := _last(upload)) else ReadOptions()
    columns = _still_known(stated.columns, importer)
    return ReadOptions(
        columns={
            h: to
            for h, to in columns.items()
            if to and not to.endswith(",") and "+" not in h and not h.startswith("@")
        },
        units={header: unit for header, unit in stated.units.items() if not header.startswith("@")},
        terms=stated.terms,
    )


def recall(upload: Import, importer: Importer) -> None:
    """Take over how the last file of this shape was laid out.

    What was true of that file alone is not taken over: a stated site, year or value, and what was left out.
    """
    if last := _last(upload, shape=upload.shape):
        stated = last.read_options
        upload.read_options = replace(
            stated,
            columns=_still_known(stated.columns, importer),
            constants={key: value for key, value in stated.constants.items() if value == NUMBERED},
            worksheet=stated.worksheet if stated.worksheet == ALL_WORKSHEETS else "",
            worksheets=[],
            encoding="",
            where={},
            skip_bad=False,
            borrow=False,
        )
        if upload.read_options != ReadOptions():
            upload.choices = {**upload.choices, "remembered": last.pk}


def without_outdated_units(options: ReadOptions, tops: Iterable[Sequence[Line]]) -> ReadOptions:
    """A stated unit wins over the file's own, so one from an earlier file goes where this file writes any."""
    with_unit: set[str] = set()
    for top in tops:
        columns = zip_longest(*(map(shown, cells) for _, cells in top[:_HEADER_WITHIN]), fillvalue="")
        for position, texts in enumerate(columns):
            if any(
                text and (is_unit(text) or trailing_unit(text)) and not text[0].isdigit() for text in texts
            ):
                with_unit |= {f"@{letter(position)}", *map(fold, texts)}
    units = {name: unit for name, unit in options.units.items() if not with_unit & {name, fold(name)}}
    return replace(options, units=units)
