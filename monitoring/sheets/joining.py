"""Carbon, bulk density and gravel that were recorded apart, brought together layer by layer."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Row

Span = tuple[float, float]
BORROWED = "容重取自样地平均值 / Bulk density is the site's mean"
_CODES = ("sample_code", "ring_code")


def _span(row: Row) -> Span:
    return row.values["top_cm"], row.values["bottom_cm"]


def gives(row: Row, keys: Sequence[str]) -> bool:
    """Whether it has the quantity, by the first two of its keys. The rest, such as a ring's volume, only help."""
    values = row.values
    return values.get(keys[0]) is not None or (len(keys) > 1 and values.get(keys[1]) is not None)


def _overlap(spans: set[Span]) -> bool:
    return any(lower[0] < upper[1] for upper, lower in pairwise(sorted(spans)))


def _cut(row: Row, depths: Sequence[float]) -> Iterator[Row]:
    top, bottom = _span(row)
    ends = [top, *(depth for depth in depths if top < depth < bottom), bottom]
    for start, end in pairwise(ends):
        values = row.values | {"top_cm": start, "bottom_cm": end}
        if start != top:  # a code names one stored sample
            values |= {key: None for key in _CODES if key in values}
        yield replace(row, values=values)


def _merged(row: Row, other: Row) -> Row:
    values = other.values | {k: v for k, v in row.values.items() if v is not None or k not in other.values}
    return replace(row, values=values, joined=(*row.joined, other))


def _pair(rows: Sequence[Row], sheet: Sheet) -> list[Row]:
    """Rows of one layer that give different quantities become one. Any that are over stay as parallels."""
    paired: list[Row] = []
    for row in sorted(rows, key=lambda row: not gives(row, sheet.quantities[0])):
        number = row.values.get("replicate")
        for place, earlier in enumerate(paired):
            both = any(gives(row, keys) and gives(earlier, keys) for keys in sheet.quantities)
            if not both and (number is None or earlier.values.get("replicate") in (None, number)):
                paired[place] = _merged(earlier, row)
                break
        else:
            paired.append(row)
    return paired


def _join_profile(rows: list[Row], sheet: Sheet) -> tuple[list[Row], bool]:
    """The joined rows, and whether layers had to be cut."""
    carbon = [row for row in rows if gives(row, sheet.quantities[0])]
    if len(carbon) in (0, len(rows)):
        return rows, False
    rest = [
        r for r in rows if not gives(r, sheet.quantities[0]) and any(gives(r, k) for k in sheet.quantities)
    ]
    spans = {_span(row) for row in (*carbon, *rest)}
    uneven = _overlap(spans)
    if not rest or not (uneven or len({row.sheet for row in rows}) > 1):
        return rows, False
    if any(_overlap({_span(row) for row in rows if gives(row, keys)}) for keys in sheet.quantities):
        return rows, False  # one quantity measured twice over: the calculation refuses that
    depths = sorted({end for span in spans for end in span})
    layers: dict[Span, list[Row]] = defaultdict(list)
    for row in (*carbon, *rest):
        for piece in _cut(row, depths):
            layers[_span(piece)].append(piece)
    for row in rows:  # a layer that was noted and never measured still ends the profile
        if not any(top < _span(row)[1] and _span(row)[0] < bottom for top, bottom in spans):
            layers[_span(row)].append(row)
    return [row for _, own in sorted(layers.items()) for row in _pair(own, sheet)], uneven


def _by_profile(rows: Sequence[Row], sheet: Sheet) -> dict[tuple[Any, ...], list[Row]]:
    profiles: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        profiles[sheet.record_of(row.values)].append(row)
    return profiles


def join_quantities(rows: list[Row], sheet: Sheet) -> tuple[list[Row], list[Note]]:
    """Where their layers differ, each is cut at the other's boundaries, which changes no value."""
    if all(gives(row, sheet.quantities[0]) for row in rows):
        return rows, []
    joined = [_join_profile(own, sheet) for own in _by_profile(rows, sheet).values()]
    result = [row for own, _ in joined for row in own]
    if not any(row.joined for row in result):
        return rows, []
    notes = [note("sheets.joined_rows", count=sum(bool(row.joined) for row in result))]
    if cut := sum(uneven for _, uneven in joined):
        notes.append(note("sheets.cut_layers", count=cut))
    return result, notes


def density_lenders(rows: Sequence[Row], sheet: Sheet) -> dict[tuple[Any, ...], list[Row]]:
    """For each profile with carbon and no bulk density at all, the rows of its site and year that have one.

    Failing those, its site's rows that have a bulk density and no year.
    """
    carbon, density = sheet.quantities[:2]
    if all(gives(row, density) for row in rows):
        return {}
    measured: dict[tuple[Any, Any], list[Row]] = defaultdict(list)
    lacking = []
    for record, own in _by_profile(rows, sheet).items():
        site, _, year = record
        if dense := [row for row in own if gives(row, density)]:
            measured[site, year] += dense
        elif any(gives(row, carbon) for row in own):
            lacking.append(record)
    lenders = {}
    for site, point, year in lacking:
        undated = measured.get((site, None), [])
        same_point = [row for row in undated if row.values.get("point") == point]
        if own := measured.get((site, year)) or same_point or undated:
            lenders[site, point, year] = own
    return lenders


def borrow_density(rows: list[Row], sheet: Sheet) -> tuple[list[Row], list[Note]]:
    """Give those profiles the mean bulk density of each layer of their site, and likewise its gravel."""
    lenders = density_lenders(rows, sheet)
    if not lenders or not sheet.density:
        return rows, []
    density, gravel = (keys[0] for keys in sheet.quantities[1:])
    profiles = _by_profile(rows, sheet)
    lent = {sheet.record_of(row.values) for own in lenders.values() for row in own}
    for record, sources in lenders.items():
        own = profiles[record]
        depths = sorted({end for row in sources for end in _span(row)})
        layers: dict[Span, list[Row]] = defaultdict(list)
        for source in sources:
            for piece in _cut(source, depths):
                layers[_span(piece)].append(piece)
        name = {key: own[0].values[key] for key in (*sheet.record_keys, "date") if key in own[0].values}
        means = []
        for (top, bottom), pieces in layers.items():
            values = name | {"top_cm": top, "bottom_cm": bottom}
            values[density] = fmean(value for row in pieces if (value := sheet.density(row.values)))
            stones = [row.values[gravel] for row in pieces if row.values.get(gravel) is not None]
            if stones and not any(gives(row, (gravel,)) for row in own):
                values[gravel] = fmean(stones)
            means.append(replace(pieces[0], values=values))
        cuts = sorted({*depths, *(end for row in own for end in _span(row))})
        if _overlap({_span(row) for row in own}):
            continue
        by_span = {_span(piece): piece for mean in means for piece in _cut(mean, cuts)}
        pieces = [piece for row in own for piece in _cut(row, cuts)]
        profiles[record] = [_merged(p, by_span[_span(p)]) if _span(p) in by_span else p for p in pieces]
        for row in profiles[record]:  # so that a stored profile still says it
            row.values["remarks"] = "\n".join(filter(None, (row.values.get("remarks"), BORROWED)))
    kept = [
        row
        for record, own in profiles.items()
        if record not in lent or any(gives(row, sheet.quantities[0]) for row in own)
        for row in own
    ]
    names = [" · ".join(str(part) for part in record if part is not None) for record in lenders]
    return kept, [note("sheets.borrowed_density", count=len(names), names=names[:30])]
