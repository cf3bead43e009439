"""Flags that the `calc` commands share: numbers within limits, and what a file leaves open."""

import argparse
from collections.abc import Callable
from typing import Any

from monitoring.sheets import ReadOptions
from monitoring.sheets.spec import Column
from monitoring.wording import explain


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


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--worksheet", default="", metavar="NAME", help="the worksheet to read, or '*' for all"
    )
    group.add_argument(
        "--column",
        action="append",
        type=_pair,
        default=[],
        metavar="HEADER=KEY",
        help="read a header as this column; with nothing after = it is ignored",
    )
    group.add_argument(
        "--column-unit",
        action="append",
        type=_pair,
        default=[],
        metavar="HEADER=UNIT",
        help="the unit of a column whose header gives none",
    )
    group.add_argument("--date-order", choices=("dmy", "mdy"), help="how to read 01/02/2025")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark in 1,234 or 1.234")
    group.add_argument("--encoding", default="", help="of a text file, such as gb18030, big5 or cp1251")


def reading_options(options: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        worksheet=options.worksheet,
        encoding=options.encoding,
        date_order=options.date_order or "",
        decimal={"point": ".", "comma": ","}.get(options.decimal, ""),
        columns=dict(options.column),
        units=dict(options.column_unit),
    )
