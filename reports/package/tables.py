"""Input tables as CSV that reads back exactly, and that is safe to open in a spreadsheet."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from monitoring.methods.notes import Refusal, note
from reports.render.delimited import as_csv, inert

Rows = Sequence[Mapping[str, Any]]

csv.field_size_limit(2**31 - 1)  # a cell may hold a boundary


def _type_of(values: Iterable[Any]) -> str:
    types = {type(value) for value in values if value is not None}
    for name, allowed in (("text", {str}), ("number", {int, float}), ("bool", {bool})):
        if types <= allowed:
            return name
    return "json"


def column_types(rows: Rows, order: Iterable[str]) -> dict[str, str]:
    present = {key for row in rows for key in row}
    keys = dict.fromkeys([*(key for key in order if key in present or not rows), *sorted(present)])
    return {key: _type_of(row.get(key) for row in rows) for key in keys}


def _written(value: Any, kind: str) -> str:
    if value is None:
        return ""
    if kind == "text":
        return inert(value) or "'"
    if kind == "number":
        return repr(value)
    return inert(json.dumps(value, ensure_ascii=False, sort_keys=True))


def _read(text: str, kind: str) -> Any:
    if not text:
        return None
    if kind == "text":
        return text.removeprefix("'")
    if kind != "number":
        return json.loads(text.removeprefix("'"))
    value = int(text) if text.lstrip("-").isdigit() else float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def encode(rows: Rows, types: Mapping[str, str]) -> bytes:
    lines = ([_written(row.get(key), kind) for key, kind in types.items()] for row in rows)
    return as_csv([[inert(key) for key in types], *lines])


def decode(data: bytes, types: Mapping[str, str], name: str) -> list[dict[str, Any]]:
    reader, rows = csv.reader(io.StringIO(data.decode("utf-8-sig", "replace"), newline="")), []
    try:
        header = [key.removeprefix("'") for key in next(reader, [])]
        if sorted(header) != sorted(types):
            raise ValueError(header)
        for line in reader:
            rows.append({key: _read(text, types[key]) for key, text in zip(header, line, strict=True)})
    except (ValueError, OverflowError, csv.Error):
        raise Refusal(note("verify.bad_table", file=name, line=reader.line_num)) from None
    return rows
