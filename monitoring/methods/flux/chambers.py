"""Automatic chambers close in turn, each at its own times. Each gets a regular grid of its own."""

from dataclasses import replace

import numpy as np

from monitoring.methods.flux.series import Integers, Observations, commonest

GRID_STEPS_S = tuple(60 * minutes for minutes in (10, 15, 20, 30, 45, 60, 90, 120))
# Closures this close together are repeats within one visit to the chamber.
_REPEAT_S = 8 * 60


def closure_interval_s(time: Integers, chamber: np.ndarray) -> int:
    """The commonest time from one visit to a chamber to the next, in whole minutes; 0 if there is none."""
    order = np.lexsort((time, chamber))
    same = chamber[order][1:] == chamber[order][:-1]
    intervals = (np.diff(time[order])[same] + 30) // 60 * 60
    visits = intervals[intervals > _REPEAT_S]
    if len(visits) < len(intervals) / 20:  # closing all the time
        return GRID_STEPS_S[0]
    return commonest(visits) if len(visits) else 0


def grid_step_s(interval_s: int) -> int:
    """The step that divides a day and is nearest to the interval."""
    return min(GRID_STEPS_S, key=lambda step: abs(step - (interval_s or 3600)))


def each_chamber(observations: Observations) -> dict[str, Observations]:
    """The chambers that have any flux, in natural order, each with its own step."""
    names = observations.chamber
    if names is None:
        return {"": observations}
    chambers = {}
    for name in sorted(np.unique(names).tolist(), key=lambda name: (len(name), name)):
        own = observations.take(names == name)
        if own.valid:
            chambers[name] = replace(
                own, step_s=grid_step_s(closure_interval_s(own.time, names[names == name]))
            )
    return chambers
