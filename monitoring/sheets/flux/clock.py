"""When each record of a table was taken, and how long records last."""

import re

import numpy as np

from monitoring.methods.flux.chambers import closure_interval_s, grid_step_s
from monitoring.methods.flux.series import DAY_S, Floats, Integers, Mask, commonest
from monitoring.methods.notes import note
from monitoring.sheets.cells import shown
from monitoring.sheets.flux import dates, parts
from monitoring.sheets.flux.layout import CLOCKS, Field, Layout, NoTable, lacks_year
from monitoring.sheets.flux.options import FluxOptions
from monitoring.sheets.flux.values import SHOWN_PROBLEMS, numbers
from monitoring.sheets.flux.vocabulary import parse_header
from monitoring.sheets.table import SheetErrors

FLUX_STEPS_MIN = (10, 120)
WEATHER_STEPS_MIN = (1, 180)
LONGEST_SPAN_YEARS = 50
_UNIVERSAL = re.compile(r"(?<![a-z])(?:utc|gmt|z\))(?![a-z]|\s*[-+]\s*0?[1-9])|世界时", re.I)


class _Reader:
    def __init__(self, layout: Layout, options: FluxOptions, decimal: str) -> None:
        self.layout, self.options, self.decimal = layout, options, decimal
        self.taken: dict[str, Field] = {}
        self.zone = ""
        self.days_confirmed = parts.set_aside(layout, options, decimal or ".")

    def column(self, role: str) -> Field:
        return self.taken.setdefault(role, self.layout.fields[role][0])

    def number(self, role: str) -> Floats:
        return numbers(self.layout, self.column(role), self.decimal or ".")

    def sound(self, seconds: Floats, role: str, kind: str = "bad_time") -> Floats:
        if len(bad := np.flatnonzero(np.isnan(seconds))):
            column = self.column(role)
            if re.fullmatch(r"\d[.,]?\d*E\+\d+", shown(column.cells[bad[0]]), re.I):
                kind, bad = "rounded_stamp", bad[:1]
            why = note(f"flux.{kind}")
            raise self.layout.error(*(self.layout.problem(why, column, at) for at in bad[:SHOWN_PROBLEMS]))
        return seconds

    def moments(self, role: str) -> tuple[Floats, Floats]:
        column, doy = self.column(role), None
        if "doy" in self.layout.fields:
            try:
                doy = numbers(self.layout, self.layout.fields["doy"][0], self.decimal or ".")
            except SheetErrors:
                doy = None  # it only breaks a tie
        try:
            day, clock, self.zone = dates.moments(
                column.cells, self.options.date_order, self.layout.grid.epoch, doy
            )
        except dates.OrderUnknown as unknown:
            why = note("flux.date_order")
            raise self.layout.error(self.layout.problem(why, column, unknown.index)) from None
        self.sound(day + clock, role)
        if (restored := dates.unswapped(column.cells, day)) is not None:
            why = note("flux.dates_swapped", column=column.header.text, count=int((restored != day).sum()))
            self.layout.notes.append(why)
            day = restored
        return day, clock

    def read(self, roles: tuple[str, ...]) -> Floats:
        self.taken = {}
        if len(roles) == 1:
            day, clock = self.moments(roles[0])
            return day + clock
        day = self.moments("date")[0] if roles[0] == "date" else self.day_from_parts(roles)
        last = roles[-1]
        if last == "doy":
            return day
        clock = self.sound(dates.times_of_day(self.column(last).cells, last == "hour"), last)
        if roles[1] == "doy":
            day = day - DAY_S * _already_turned(self.number("doy"), clock)
        for role in ("minute", "second"):
            # Beside decimal hours or a full clock time, a minute column only repeats them.
            if (
                last == "hour"
                and role in self.layout.fields
                and not (clock % (3600 if role == "minute" else 60)).any()
            ):
                part = self.number(role)
                part[(part < 0) | (part >= 60)] = np.nan
                clock = clock + self.sound(part, role) * (60 if role == "minute" else 1)
        return day + clock

    def day_from_parts(self, roles: tuple[str, ...]) -> Floats:
        year = self.number("year")
        ones = np.ones(len(year))
        january = self.sound(dates.from_parts(year, ones, ones), "year")
        if "month" in roles:
            month = self.number("month")
            self.sound(dates.from_parts(year, month, ones), "month")
            return self.sound(dates.from_parts(year, month, self.number("day")), "day")
        doy = self.number(roles[1])
        if roles[1] == "day" and not self.days_confirmed and not (doy > 31).any():
            self.layout.notes.append(note("flux.no_month", column=self.column("day").header.text))
        day = january + ((doy if len(roles) == 2 else np.floor(doy)) - 1) * DAY_S
        # The record that ends the year is written as the day after its last.
        within = (day >= january) & (day < dates.from_parts(year + 1, ones, ones) + DAY_S)
        return self.sound(np.where(within, day, np.nan), roles[1])


def _already_turned(doy: Floats, clock: Floats) -> Mask:
    """A decimal day holds the time too: at 24:00, or rounded just before, it is the next day's number."""
    whole = doy % 1 == 0
    return whole & (clock > DAY_S / 2) & (whole.mean() <= 0.5)


def _times(layout: Layout, reader: _Reader, chambers: bool) -> tuple[Floats, tuple[str, ...]]:
    """By the best set of columns. Another is tried only if a spreadsheet has ruined that one."""
    clocks = [clock for clock in CLOCKS if layout.fields.keys() >= set(clock)]
    if "month" in layout.fields:  # then the day is never that of the year
        clocks = [clock for clock in clocks if "month" in clock or "day" not in clock]
    stated = {text.strip().casefold() for text, role in reader.options.columns.items() if role}

    def preference(clock: tuple[str, ...]) -> tuple[bool, bool]:
        mapped = any(layout.fields[role][0].header.text.casefold() in stated for role in clock)
        return not mapped, not (chambers and clock == ("start",))

    clocks = [layout.clock] if layout.clock else sorted(clocks, key=preference)
    errors: list[SheetErrors] = []
    for clock in clocks:
        if errors and clock in (("date",), ("time",), ("year", "doy")):
            continue
        try:
            times = reader.read(clock)
        except SheetErrors as error:
            errors.append(error)
            if error.problems[0].row != layout.rows[0]:
                break
        else:
            if (times % DAY_S).any() or clock == clocks[-1] or len(clock) > 1:
                return times, clock
    if errors:
        raise errors[0]
    return times, clock


def _supply_year(layout: Layout, options: FluxOptions, decimal: str) -> None:
    """Give a table without years a column of the stated one, which moves on where the days start again."""
    fields = layout.fields
    if not lacks_year(fields) or (
        "time" in fields and len(shown(fields["time"][0].cells[0])) > len("12:00:00 PM")
    ):
        return
    if options.year is None:
        raise layout.error(layout.problem(note("flux.no_year")))
    role, fall = ("month", 9) if "month" in fields else ("doy" if "doy" in fields else "day", 300)
    counted = numbers(layout, fields[role][0], decimal or ".")
    years = options.year + np.cumsum(np.diff(counted, prepend=counted[0]) < -fall)
    fields["year"] = [Field(-1, parse_header("year"), cells=years.tolist())]


def record_times(
    layout: Layout, options: FluxOptions, decimal: str, chamber: np.ndarray | None, has_flux: bool
) -> tuple[Integers, int]:
    """Each record's end (for chambers, its closure) and the step, in seconds. Raises SheetErrors."""
    if not options.legacy:
        _supply_year(layout, options, decimal)
    reader = _Reader(layout, options, decimal)
    times, clock = _times(layout, reader, chamber is not None)
    layout.clock, used = clock, dict(reader.taken)
    if not (options.legacy or reader.zone) and any(
        _UNIVERSAL.search(f"{c.header.text} {c.unit}") for c in used.values()
    ):
        reader.zone = "UTC"
    if reader.zone and (options.legacy or not options.shift_h):
        layout.notes.append(note("flux.zone_written", zone=reader.zone))
    if np.ptp(times) > LONGEST_SPAN_YEARS * 366 * DAY_S:
        far = int(np.abs(times - np.median(times)).argmax())
        raise layout.error(layout.problem(note("flux.far_time"), used[clock[0]], far))
    if chamber is None and len(late := _midnights_of_the_day_before(times)):
        times[late] += DAY_S
        layout.notes.append(note("flux.midnight_moved", count=len(late), row=layout.rows[late[0]]))
    if chamber is None and len(early := _midnights_of_the_day_after(times)):
        times[early] -= DAY_S
        layout.notes.append(note("flux.midnight_moved_back", count=len(early), row=layout.rows[early[0]]))
    grain = 1 if chamber is not None else 60
    time = np.round((times + options.shift_h * 3600) / grain).astype(np.int64) * grain
    if chamber is not None:
        interval = closure_interval_s(time, chamber)
        step = grid_step_s(interval)
        if interval > 1.15 * FLUX_STEPS_MIN[1] * 60:
            raise _bad_step(layout, interval, FLUX_STEPS_MIN)
    else:
        step = _duration(layout, reader, times) if clock == ("end",) else 0
        step = step or _spacing(time)
        if not step:
            step = 1800
            layout.notes.append(note("flux.step_assumed"))
        limits = FLUX_STEPS_MIN if has_flux else WEATHER_STEPS_MIN
        if not limits[0] * 60 <= step <= limits[1] * 60 or DAY_S % step:
            raise _bad_step(layout, step, limits)
        marks = clock[0] if clock[0] in ("start", "middle", "end") else options.stamp_marks
        if layout.format == "netcdf" and clock == ("start",):  # our inference, which the user may overrule
            marks = options.stamp_marks or marks
        if not marks and time.min() % DAY_S == 0 and (time.max() + step) % DAY_S == 0:
            layout.notes.append(note("flux.stamps_look_like_starts"))
        time += {"start": step, "middle": step // 2}.get(marks, 0)
    for role, column in used.items():
        layout.use(role, column)
    return time, step


def _midnights_of_the_day_before(times: Floats) -> Integers:
    """Rows at 00:00 that close their day. A spreadsheet writes 24:00 so, and leaves the date as it was."""
    before, after = np.append(-np.inf, times[:-1]) - times, np.append(times[1:], np.inf) - times
    return np.flatnonzero((times % DAY_S == 0) & (before >= DAY_S / 2) & (before < DAY_S) & (after > DAY_S))


def _midnights_of_the_day_after(times: Floats) -> Integers:
    """Rows at 24:00 that open their day: the date has turned, and the hour is still that of the day before."""
    before, after = np.append(np.inf, times[:-1]) - times, np.append(times[1:], np.inf) - times
    leaps = (times % DAY_S == 0) & (before < -DAY_S)
    opening = leaps & (after > -DAY_S) & (after <= -DAY_S / 2)
    opening[-1] = leaps[-1] and before[-1] >= -1.5 * DAY_S and opening.any()
    return np.flatnonzero(opening)


def _bad_step(layout: Layout, step_s: int, limits: tuple[int, int]) -> NoTable:
    why = note("flux.bad_step", step_min=round(step_s / 60), low=limits[0], high=limits[1])
    return NoTable([layout.problem(why)], layout.readings())


def _duration(layout: Layout, reader: _Reader, ends: Floats) -> int:
    """The usual time from start to end, or 0 if the table does not give starts."""
    if "start" not in layout.fields:
        return 0
    try:
        durations = np.round((ends - reader.read(("start",))) / 60).astype(np.int64) * 60
    except SheetErrors:
        return 0
    step = commonest(durations)
    if step > 0 and len(odd := np.flatnonzero(durations != step)):
        layout.notes.append(
            note("flux.odd_durations", count=len(odd), row=layout.rows[odd[0]], step_min=step // 60)
        )
    return max(step, 0)


def _spacing(time: Integers) -> int:
    """The commonest interval, or a frequent one that divides it: with many rows missing, that is the step."""
    intervals, counts = np.unique(np.diff(np.unique(time)), return_counts=True)
    if not len(intervals):
        return 0
    usual = intervals[counts.argmax()]
    return int(intervals[(usual % intervals == 0) & (counts >= 0.2 * counts.max())].min())
