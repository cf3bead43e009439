"""Readable output that the `calc` commands share."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from monitoring import formatting
from monitoring.methods.notes import Note
from monitoring.moves import earlier_names
from monitoring.text import Text
from monitoring.wording import explain


def worded(notes: Iterable[Note | Mapping[str, Any]], language: str) -> list[dict[str, Any]]:
    """Notes as JSON, each with its sentence under "message"."""
    return [
        {**(note.as_json() if isinstance(note, Note) else note), "message": explain(note, language)}
        for note in notes
    ]


def interval(ends: Sequence[float] | None, language: str, digits: int = 2) -> str:
    return formatting.interval(ends, language, digits)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def table(headers: Sequence[Text], rows: Iterable[Sequence[Any]], language: str) -> str:
    """Aligned columns, allowing for the double width of Chinese."""
    lines = [[header.pick(language) for header in headers]]
    lines += [["—" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)
        ).rstrip()
        for line in lines
    )


def with_notes(lines: Iterable[str], *notes: Iterable[Mapping[str, Any]]) -> str:
    messages = [f"! {note['message']}" for group in notes for note in group]
    return "\n".join([*lines, "", *messages] if messages else lines)


__getattr__ = earlier_names(__name__)
