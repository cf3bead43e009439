"""An LI-8100's own `.81x` file as a table with one row for each closure."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.sheets.files.grid import Grid, Line

MARK = "LI-8100:"
_KEYS = {"Port#:": "Port#", "Label:": "Label", "Exp_Flux:": "Exp_Flux", "Lin_Flux:": "Lin_Flux"}
_HEADER = ("Date", "Port#", "Label", "Exp_Flux", "Lin_Flux", "Tcham", "RH")


def closures(text: Grid) -> Grid:
    """The fluxes are those that the instrument fitted. A row has the number of the line that opens its closure."""

    def rows() -> Iterator[Line]:
        yield 0, [MARK]
        yield 1, list(_HEADER)
        for number, closure in _closures(text):
            if closure.keys() & {
                "Date",
                "Exp_Flux",
                "Lin_Flux",
            }:  # not one that was broken off before its first reading
                yield number, [closure.get(name, "") for name in _HEADER]

    return replace(text, rows=rows, delimiter="", open_text=None)


def _closures(text: Grid) -> Iterator[tuple[int, dict[str, str]]]:
    assert text.open_text
    start, closure, names = 0, dict[str, str](), list[str]()
    with text.open_text() as stream:
        for number, line in enumerate(stream, 1):
            if line[:1] == "1" and "Date" in closure:  # the readings of each second
                continue
            separator = "\t" if "\t" in line else ";" if ";" in line else ","
            key, *cells = (cell.strip() for cell in line.split(separator))
            if key == MARK:
                yield start, closure
                start, closure, names = number, {}, []
            elif key in _KEYS and cells:
                closure[_KEYS[key]] = cells[0]  # any further cells are those of other gases
            elif key == "Type":
                names = cells
            elif key in ("1", "2"):  # 2 holds the initial values, at the moment of closing
                closure |= {name: cell for name, cell in zip(names, cells, strict=False) if name in _HEADER}
    yield start, closure
