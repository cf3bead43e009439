"""Joining files that overlap: equal values merge, and different ones wait for a decision."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitoring.methods.flux.series import DRIVERS, FLUX, Floats, Integers, Observations
from monitoring.methods.notes import Refusal, note

# A spreadsheet that re-saves a file drops its last digits. That is no disagreement.
SAME_WITHIN = {"rtol": 1e-5, "atol": 6e-4}
DECISIONS = ("keep", "replace", "drop")


@dataclass(frozen=True)
class Source:
    """`decision` settles this file's disagreements with earlier files, and with its own earlier rows:
    "keep" the earlier value, "replace" it, or "drop" both. None leaves them open."""

    name: str
    observations: Observations
    decision: str | None = None


@dataclass(frozen=True)
class Conflict:
    time: int
    chamber: str
    quantity: str
    earlier: float
    later: float
    earlier_source: str
    later_source: str


@dataclass(frozen=True)
class Merged:
    """`undecided` counts the records in open conflict, and `examples` holds the first of their values."""

    observations: Observations
    repeated: int
    decided: int
    undecided: int
    examples: tuple[Conflict, ...]


def merge(sources: Sequence[Source], examples: int = 50) -> Merged:
    """One record per time and chamber, in order of time. A value always beats a missing one."""
    rows = _stacked(sources)
    origin = np.repeat(np.arange(len(sources)), [len(source.observations) for source in sources])
    key = rows.time
    if rows.chamber is not None:
        names, number = np.unique(rows.chamber, return_inverse=True)
        key = key * len(names) + number
    order = np.argsort(key, kind="stable")
    rows, origin, key = rows.take(order), origin[order], key[order]
    opens = np.concatenate(([True], key[1:] != key[:-1]))
    record = np.cumsum(opens) - 1
    first = np.flatnonzero(opens)
    repeat = np.arange(len(key)) - first[record]
    decision = np.array([source.decision or "" for source in sources])[origin]

    merged = rows.take(first)
    values = dict(merged.values)
    decided, undecided = np.zeros(len(first), bool), np.zeros(len(first), bool)
    conflicts: list[Conflict] = []
    # A flux and its flags come from one row together; each driver stands alone.
    for group in [FLUX, *((name,) for name in DRIVERS)]:
        if group[0] not in values or len(first) == len(key):
            continue
        present = [name for name in group if name in values]
        lead = rows.values[group[0]]
        chosen, dropped = first.copy(), np.zeros(len(first), bool)
        for turn in range(1, int(repeat.max()) + 1):
            later = np.flatnonzero((repeat == turn) & np.isfinite(lead))
            earlier = chosen[record[later]]
            vacant = np.isnan(lead[earlier])
            differs = {name: _differ(rows.values[name], earlier, later) & ~vacant for name in present}
            clash = np.logical_or.reduce(list(differs.values()))
            waiting = clash & (decision[later] == "")
            for at in np.flatnonzero(waiting)[:examples]:
                name = next(name for name in present if differs[name][at])
                a, b = earlier[at], later[at]
                conflicts.append(
                    Conflict(
                        int(rows.time[b]),
                        "" if rows.chamber is None else str(rows.chamber[b]),
                        name,
                        float(rows.values[name][a]),
                        float(rows.values[name][b]),
                        sources[origin[a]].name,
                        sources[origin[b]].name,
                    )
                )
            undecided[record[later[waiting]]] = True
            decided[record[later[clash & ~waiting]]] = True
            dropped[record[later[clash & (decision[later] == "drop")]]] = True
            replacing = decision[later] == "replace"
            dropped[record[later[replacing]]] = False
            wins = later[vacant | (clash & replacing)]
            chosen[record[wins]] = wins
        for name in present:
            values[name] = np.where(dropped, np.nan, rows.values[name][chosen])
    conflicts.sort(key=lambda conflict: (conflict.quantity != "nee", conflict.time))
    return Merged(
        Observations(merged.time, merged.step_s, values, merged.chamber),
        len(key) - len(first),
        int(decided.sum()),
        int(undecided.sum()),
        tuple(conflicts[:examples]),
    )


def _differ(column: Floats, earlier: Integers, later: Integers) -> np.ndarray:
    a, b = column[earlier], column[later]
    return np.abs(a - b) > SAME_WITHIN["atol"] + SAME_WITHIN["rtol"] * np.abs(a)


def _stacked(sources: Sequence[Source]) -> Observations:
    lead = sources[0]
    for source in sources[1:]:
        if (source.observations.chamber is None) != (lead.observations.chamber is None):
            raise Refusal(note("flux.towers_and_chambers", first=lead.name, second=source.name))
        if source.observations.chamber is None and source.observations.step_s != lead.observations.step_s:
            raise Refusal(
                note(
                    "flux.steps_differ",
                    first=lead.name,
                    first_min=lead.observations.step_s // 60,
                    second=source.name,
                    second_min=source.observations.step_s // 60,
                )
            )
    parts = [source.observations for source in sources]
    names = [name for name in FLUX + DRIVERS if any(name in part.values for part in parts)]
    chambers = [part.chamber for part in parts if part.chamber is not None]
    return Observations(
        np.concatenate([part.time for part in parts]),
        max(parts, key=len).step_s,
        {
            name: np.concatenate([part.values.get(name, np.full(len(part), np.nan)) for part in parts])
            for name in names
        },
        np.concatenate(chambers) if chambers else None,
    )
