"""Reading a table's cells, for every renderer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text
from reports.document import Field, Link, Table
from reports.formulas import Formula
from reports.words import MISSING, NO, UNKNOWN, YES, interval, number, say
from reports.words import width_of as width_of

ENDS = {"low": Text("{}, lower end", "{}下限"), "high": Text("{}, upper end", "{}上限")}


def rows_of(table: Table) -> Iterator[Sequence[Any]]:
    """Each row in the order of the fields."""
    for row in table.rows:
        if isinstance(row, Mapping):
            yield [row.get(field.key) for field in table.fields]
        elif len(row) != len(table.fields):
            raise ValueError(
                f"a row of table {table.key} has {len(row)} cells for {len(table.fields)} fields"
            )
        else:
            yield row


def value_of(cell: Any) -> Any:
    """What a cell holds, without its link or formula."""
    while isinstance(cell, Link | Formula):
        cell = cell.value
    return cell


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def shown(cell: Any, language: str, digits: int | None = None) -> str:
    value = value_of(cell)
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return (YES if value else NO).pick(language)
    return number(value, digits) if is_number(value) else say(value, language)


def shown_ends(ends: Any, language: str, digits: int | None) -> str:
    """An interval. Words stand where none applies, such as "" in a row of counts."""
    if isinstance(ends, str | Text):
        return say(ends, language)
    return interval(ends and [value_of(end) for end in ends], language, digits)


def shown_row(table: Table, row: Sequence[Any], language: str) -> list[str]:
    return [
        (shown_ends if field.interval else shown)(cell, language, field.digits)
        for field, cell in zip(table.fields, row, strict=True)
    ]


def input_columns(spec: Sheet | None, keys: Iterable[str]) -> list[Column]:
    """A sheet's columns, then any other keys that the inputs have, named as they are."""
    known = spec.by_key if spec else {}
    return [*known.values(), *(Column(key, Text(key, key)) for key in sorted(set(keys) - set(known)))]


def header(field: Field, language: str, form: bool = False, before_unit: str = " ") -> str:
    label, unit = say(field.label, language), say(field.unit, language)
    return f"{label}{before_unit}({unit})" if unit and not form else label


def units_line(table: Table, language: str) -> str:
    """The units of a form, whose headers may not carry them."""
    units = [
        Text("{} in {}", "{} {}").pick(language).format(say(f.label, language), say(f.unit, language))
        for f in table.fields
        if f.unit and table.form
    ]
    joined = Text("; ", "；").pick(language).join(units)
    return Text("Units: ", "单位：").pick(language) + joined if units else ""


def split_fields(table: Table, language: str) -> list[Field]:
    """The fields with each interval as two columns."""
    split = []
    for field in table.fields:
        if not field.interval:
            split.append(field)
            continue
        for end, template in ENDS.items():
            label = template.pick(language).format(say(field.label, language))
            split.append(Field(f"{field.key}_{end}", label, field.unit, field.digits))
    return split


def split_ends(ends: Any) -> Sequence[Any]:
    if isinstance(ends, str | Text):
        return (ends, ends)
    return ends if ends and None not in map(value_of, ends) else (UNKNOWN, UNKNOWN)


def split_rows(table: Table) -> Iterator[Sequence[Any]]:
    """The rows that go under `split_fields`."""
    for row in rows_of(table):
        cells: list[Any] = []
        for field, cell in zip(table.fields, row, strict=True):
            cells += split_ends(cell) if field.interval else [cell]
        yield cells
