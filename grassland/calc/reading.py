"""Flags that the `calc` commands share: numbers within limits, and what a file leaves open."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from monitoring.methods.notes import note
from monitoring.sheets import Problem, ReadOptions
from monitoring.sheets.causes import causes
from monitoring.sheets.options import as_flags
from monitoring.sheets.spec import Column
from monitoring.wording import explain, locate


def within(column: Column) -> Callable[[str], Any]:
    """An argument type that accepts what the column does."""

    def number(text: str) -> Any:
        value = int(text) if column.kind == "integer" else float(text)
        if problem := column.check(value):
            raise argparse.ArgumentTypeError(explain(problem, "en"))
        return value

    return number


def _pair(text: str) -> tuple[str, str]:
    header, equals, value = text.rpartition("=")
    if not equals or not header:
        raise argparse.ArgumentTypeError(f"expected HEADER=VALUE, not {text!r}")
    return header, value


def _first_pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return key, value


def _term(text: str) -> tuple[str, str, str]:
    name, meant = _pair(text)
    key, colon, written = name.partition(":")
    if not colon:
        raise argparse.ArgumentTypeError(f"expected KEY:WRITTEN=MEANT, not {text!r}")
    return key, written, meant


def add_reading_arguments(parser: argparse.ArgumentParser, *, shapes: bool = True) -> None:
    """Without `shapes`, only the flags that the reader of logger files has too."""
    add = parser.add_argument_group("reading the file").add_argument
    repeated = partial(add, action="append", default=[])
    repeated("--worksheet", metavar="NAME", help="a worksheet to read, or '*' for all")
    repeated(
        "--column",
        type=_pair,
        metavar="HEADER=KEY",
        help="read a header as this column; with nothing after = it is ignored"
        + ("; @G names a column by its letter, and A+B joins two into a code" if shapes else ""),
    )
    repeated("--column-unit", type=_pair, metavar="HEADER=UNIT", help="the unit of a column")
    add("--date-order", choices=("dmy", "mdy"), help="how to read 01/02/2025")
    add("--decimal", choices=("point", "comma"), help="the decimal mark in 1,234 or 1.234")
    add("--encoding", default="", help="of a text file, such as gb18030, big5 or cp1251")
    if not shapes:
        parser.set_defaults(set=[], where=[], term=[], worksheet_as="", fill_down=False, skip_bad=False)
        return
    add("--worksheet-as", default="", metavar="site|year|depth", help="what the worksheets' names are")
    repeated(
        "--set", type=_first_pair, metavar="KEY=VALUE", help="one value for a column that the file lacks"
    )
    repeated("--where", type=_first_pair, metavar="HEADER=VALUE", help="read only the rows with this value")
    repeated("--term", type=_term, metavar="KEY:WRITTEN=MEANT", help="read one value of a column as another")
    add("--fill-down", action="store_true", help="a blank code, year or date means 'as above'")
    add("--skip-bad", action="store_true", help="leave out whole records that have bad cells, and list them")


def reading_options(options: argparse.Namespace) -> ReadOptions:
    columns: dict[str, str] = {}
    for header, key in options.column:  # a header that is named twice gives both columns
        columns[header] = (
            f"{columns[header]},{key}" if columns.get(header, key) not in ("", key) and key else key
        )
    where: dict[str, list[str]] = {}
    for header, value in options.where:
        where.setdefault(header, []).append(value)
    terms: dict[str, dict[str, str]] = {}
    for key, written, meant in options.term:
        terms.setdefault(key, {})[written] = meant
    return ReadOptions(
        worksheet=options.worksheet[0] if options.worksheet else "",
        worksheets=options.worksheet[1:],
        worksheet_as=options.worksheet_as,
        encoding=options.encoding,
        date_order=options.date_order or "",
        decimal={"point": ".", "comma": ","}.get(options.decimal, ""),
        columns=columns,
        units=dict(options.column_unit),
        constants=dict(options.set),
        where=where,
        terms=terms,
        fill_down=options.fill_down,
        skip_bad=options.skip_bad,
        must_match=True,
        warn_of_pooling=True,  # each point's own figure is printed, and scripts rely on getting it
    )


def problem_lines(problems: Iterable[Problem], language: str) -> list[str]:
    """One message for each cause, with the flags that would settle it."""
    lines = []
    skipping = []
    for cause in causes(problems):
        lines.append(locate(cause.first, language))
        if len(rows := cause.rows) > 1:
            listed = [*rows[:10], "…"] if len(rows) > 10 else rows
            lines[-1] += " " + explain(note("sheets.same_cause", count=len(rows), rows=listed), language)
        for answer in cause.first.answers:
            line = f"    {as_flags(answer['changes'])}    {explain(answer['label'], language)}"
            if answer["changes"].get("skip_bad"):
                skipping = [line]
            else:
                lines.append(line)
    return lines + skipping
