"""A file is computed with its codes as written. Those that may be slips for one another are pointed out."""

from collections import defaultdict
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets import Row, Table
from monitoring.sheets.cells import bare_code


def respelt(table: Table, *keys: str) -> list[Note]:
    """Each column's look-alike codes, among the rows that agree in the columns before it."""
    alike: dict[tuple[Any, ...], dict[str, Row]] = defaultdict(dict)
    for row in table.rows:
        codes = [row.values.get(key) or "" for key in keys]
        for place, code in enumerate(codes):
            alike[keys[place], *codes[:place], bare_code(code)].setdefault(code, row)
    return [
        note(
            "sheets.respelt",
            column=table.reading(row, key).header,
            code=code,
            row=str(row.seen_from(first_row)),
            other=first,
            other_row=str(first_row.seen_from(row)),
        )
        for (key, *_), spellings in alike.items()
        for (first, first_row), *others in [spellings.items()]
        for code, row in others
    ]
