"""Where two results, or two output files, differ by more than machines do."""

import csv
import gzip
import json
import logging
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from monitoring.methods.notes import Note, note
from reports import package
from reports.package.machine import raise_if_machines
from reports.render.cells import is_number

logger = logging.getLogger(__name__)

NAMED = 12  # differences named in each file
TOLERANCE = 1e-9  # relative, and absolute near 0
_SINGLE_PRECISION = 1e-6
_ABSENT = object()
_NAMING_KEYS = ("site", "point", "zone", "group", "grassland_type", "pathway", "period", "year", "column")


class Difference(NamedTuple):
    place: str
    found: Any
    expected: Any


def brief(value: Any) -> str:
    if value is _ABSENT:
        return "—"
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= 100 else f"{text[:99]}…"


def _focused(difference: Difference) -> Difference:
    """Two long texts, from shortly before they part."""
    place, one, other = difference
    if isinstance(one, str) and isinstance(other, str):
        shared = next((at for at, (a, b) in enumerate(zip_longest(one, other)) if a != b), 0)
        if shared > 60:
            return Difference(place, f"…{one[shared - 30 :]}", f"…{other[shared - 30 :]}")
    return difference


def named(code: str, file: str, differences: Iterable[Difference]) -> list[Note]:
    """The first few differences in a file, as notes."""
    try:
        first = list(islice(differences, NAMED + 1))
    except Exception as error:  # parsers fail on a damaged file with errors of every type
        raise_if_machines(error)
        logger.debug("cannot compare %s", file, exc_info=True)
        return [note("verify.malformed", file=file)]
    notes = [
        note(code, file=file, place=brief(place), found=brief(actual), expected=brief(expected))
        for place, actual, expected in map(_focused, first[:NAMED])
    ]
    return [*notes, note("verify.more", file=file)] if len(first) > NAMED else notes


def hash_problems(listed: Mapping[str, str], actual: Mapping[str, str], prefix: str = "") -> list[Note]:
    problems = []
    for name in sorted({*listed, *actual}):
        if listed.get(name) != actual.get(name):
            code = "missing" if name not in actual else "unlisted" if name not in listed else "altered"
            problems.append(note(f"verify.{prefix}{code}", file=brief(name)))
    return problems


def same(found: Any, expected: Any) -> bool:
    if is_number(found) and is_number(expected):
        return found == expected or math.isclose(found, expected, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return type(found) is type(expected) and bool(found == expected)


def called(item: Any) -> str:
    names = [str(item[key]) for key in _NAMING_KEYS if item.get(key)] if isinstance(item, Mapping) else []
    return f" ({' '.join(names[:3])})" if names else ""


def in_json(found: Any, expected: Any, place: str = "") -> Iterator[Difference]:
    if isinstance(found, dict) and isinstance(expected, dict):
        for key in dict.fromkeys([*expected, *found]):
            pair = found.get(key, _ABSENT), expected.get(key, _ABSENT)
            yield from in_json(*pair, f"{place}.{key}" if place else key)
    elif isinstance(found, list) and isinstance(expected, list):
        for index, (one, other) in enumerate(zip_longest(found, expected, fillvalue=_ABSENT)):
            yield from in_json(one, other, f"{place}[{index}]{called(other)}")
    elif not same(found, expected):
        yield Difference(place, found, expected)


def _typed(text: Any) -> Any:
    try:
        return float(text)
    except (TypeError, ValueError):
        return text


def _rounded_apart(one: Any, other: Any) -> bool:
    """Whether a last digit could have tipped the rounding of a number printed to four places or more."""
    if not all(isinstance(text, str) and re.fullmatch(r"-?\d+(\.\d+)?", text) for text in (one, other)):
        return False
    places = max(len(text.partition(".")[2]) for text in (one, other))
    return places >= 4 and abs(Decimal(one) - Decimal(other)) <= Decimal(1).scaleb(-places)


def _in_columns(rows: Iterator[list[str]], header: list[str]) -> Iterator[list[str]]:
    """Only the columns of `header`, if the rows have them all."""
    first = next(rows, [])
    kept = [first.index(name) for name in header] if header and set(header) < set(first) else None
    for row in chain([first], rows):
        yield row if kept is None else [row[index] for index in kept]


def _in_csv(actual: Path, expected: Path, may_add: bool) -> Iterator[Difference]:
    opener: Any = gzip.open if expected.suffix == ".gz" else open
    options = {"mode": "rt", "encoding": "utf-8-sig", "errors": "replace", "newline": ""}
    with opener(actual, **options) as one, opener(expected, **options) as other:
        header = next(ones := csv.reader(one), [])
        others = _in_columns(csv.reader(other), header if may_add else [])
        for line, rows in enumerate(zip_longest(chain([header], ones), others, fillvalue=()), 1):
            for column, (a, b) in enumerate(zip_longest(*rows, fillvalue=_ABSENT), 1):
                if a != b and not same(_typed(a), _typed(b)) and not _rounded_apart(a, b):
                    yield Difference(f"R{line}C{column}", a, b)


def _arrays(path: Path) -> dict[str, Any]:
    import numpy as np

    if path.suffix == ".npy":
        return {"": np.load(path, allow_pickle=False)}
    if path.suffix == ".npz":
        with np.load(path, allow_pickle=False) as arrays:
            return dict(arrays)
    import rasterio

    with rasterio.open(path, driver="GTiff") as raster:
        place = {"transform": np.array(raster.transform), "crs": np.array(str(raster.crs))}
        return {"": raster.read(), "nodata": np.array(str(raster.nodata)), **place}


def _in_arrays(actual: Path, expected: Path, may_add: bool) -> Iterator[Difference]:
    import numpy as np

    ones, others = _arrays(actual), _arrays(expected)
    for key in ones if may_add and ones else dict.fromkeys([*others, *ones]):
        one, other = ones.get(key), others.get(key)
        if one is None or other is None or one.shape != other.shape:
            yield Difference(f"{key} shape", getattr(one, "shape", _ABSENT), getattr(other, "shape", _ABSENT))
            continue
        if other.dtype.kind == "f":
            tolerance = TOLERANCE if other.dtype.itemsize >= 8 else _SINGLE_PRECISION
            wrong = ~np.isclose(one, other, rtol=tolerance, atol=tolerance, equal_nan=True)
        else:
            wrong = one != other
        for index in np.argwhere(wrong)[:100].tolist():
            yield Difference(f"{key}{index}", one[tuple(index)].item(), other[tuple(index)].item())


def in_file(found: Path, expected: Path, may_add: bool = False) -> Iterator[Difference]:
    """Tables and rasters are compared by value; anything else must have the same bytes.

    With `may_add`, `expected` may have further columns or arrays.
    """
    hashes = package.sha256(found), package.sha256(expected)
    if hashes[0] == hashes[1]:
        return
    if expected.name.endswith((".csv", ".csv.gz")):
        yield from _in_csv(found, expected, may_add)
    elif expected.suffix == ".json":
        yield from in_json(json.loads(found.read_bytes()), json.loads(expected.read_bytes()))
    elif expected.suffix in (".npy", ".npz", ".tif", ".tiff"):
        yield from _in_arrays(found, expected, may_add)
    else:
        yield Difference("SHA-256", *hashes)
