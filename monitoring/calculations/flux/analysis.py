"""From the inputs to a processed series for the tower, or for each chamber."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from monitoring.calculations.flux import sources
from monitoring.calculations.schemas.flux import FluxInputs
from monitoring.methods.flux import checks
from monitoring.methods.flux.chain import Options, Processed, process
from monitoring.methods.flux.chambers import each_chamber
from monitoring.methods.flux.filling import LONGEST_GAP_DAYS
from monitoring.methods.flux.merging import merge
from monitoring.methods.flux.screening import REASONS, Exclusion, Screen
from monitoring.methods.flux.series import DAY_S, Observations, on_grid, seconds, with_weather
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.layouts.flux import SETTINGS

LONGEST_SERIES_YEARS = 50


@dataclass(frozen=True)
class Analysis:
    """`system` is "tower", "transparent", "dark", or "chambers" while the user has not said which."""

    system: str
    tables: list[sources.Read]
    observations: Observations  # merged, as read
    processed: dict[str, Processed]  # by chamber; a tower's is under ""
    first_day: int
    last_day: int
    repeated: int
    notes: list[Note]


def options_of(settings: Mapping[str, Any], tower: bool) -> Options:
    choice = settings.get("ustar") or "auto"
    return Options(
        Screen(bool(settings.get("screen_flags")), settings.get("limit_umol"), settings.get("stuck_run")),
        (settings["ustar_m_s"] if choice == "stated" else choice) if tower else "none",
        settings.get("bootstrap") or 0,
        settings.get("seed") or 0,
        bool(settings.get("refill")),
        bool(settings.get("add_storage")),
    )


def analyse(inputs: FluxInputs, progress: Callable[[float], None] = lambda share: None) -> Analysis:
    """With the setting `year`, only that year's records are used, even as donors."""
    settings, rows = inputs.settings, inputs.tables["files"]
    if impossible := [why for _, why in SETTINGS.problems(settings)]:
        raise Refusal(*impossible)
    year, system = settings.get("year"), settings.get("system")
    tables = []
    for done, row in enumerate(rows, 1):
        tables += sources.read(row, inputs.files[row["file"]], system in ("transparent", "dark"))
        progress(0.2 * done / len(rows))
    fluxes = sources.sources_of(tables, year, weather=False)
    if not fluxes and year is not None:
        raise Refusal(note("flux.nothing_in_year", year=year))
    if not fluxes:
        return _weather_alone(tables)
    merged = merge(fluxes)
    weather = sources.merge_weather(sources.sources_of(tables, year, weather=True))
    for part in (merged, *weather):
        sources.require_agreement(part)
    observations = merged.observations
    tower = observations.chamber is None
    if system == "tower" and not tower:
        raise Refusal(note("flux.chambers_at_tower"))
    if np.ptp(observations.time) > LONGEST_SERIES_YEARS * 366 * DAY_S:
        raise Refusal(note("flux.far_time"))

    notes = [found for item in tables for found in item.result_notes]
    if decided := merged.decided + sum(part.decided for part in weather):
        notes.append(note("flux.conflicts_decided", count=decided))
    if tower and observations.step_s > 3600:
        notes.append(note("flux.coarse_step", step_min=observations.step_s // 60))
    place = {key: value for item in tables for key, value in item.table.place.items()}
    stated = {
        "latitude": settings.get("latitude"),
        "longitude": settings.get("longitude"),
        "utc_offset_h": settings.get("utc_offset_h"),
    }
    place |= {key: value for key, value in stated.items() if value is not None}
    options, processed = options_of(settings, tower), {}
    units = each_chamber(observations) or {"": observations}
    for done, (name, own) in enumerate(units.items()):
        series = on_grid(own, _reach(settings, tables, own))
        for part in weather:
            series = with_weather(series, part.observations)
        exclusions = [
            Exclusion(seconds(row["start"]), seconds(row["end"]))
            for row in inputs.tables.get("exclusions", ())
            if row.get("chamber") in (None, "", name)
        ]

        def report(share: float, done: int = done) -> None:
            progress(0.2 + 0.8 * (done + share) / len(units))

        result = processed[name] = process(series, options, exclusions, report)
        notes += result.notes
        if tower:
            beyond, used = (
                result.reason == REASONS.index("range"),
                np.where(result.measured, result.nee, np.nan),
            )
            notes += checks.outliers(result.series, beyond, used, options.screen.limit_umol)
        if system != "dark" and not _has(notes, "sign"):
            notes += checks.sign(result.series, result.screened, place.get("latitude", 0) < 0)
        if not _has(notes, "clock"):
            notes += checks.clock(result.series, place.get("longitude"), place.get("utc_offset_h"))
    if weather and not any(_overlap(part.observations, observations) for part in weather):
        notes.append(note("flux.weather_elsewhen"))

    days = np.concatenate([result.series.middle[[0, -1]] for result in processed.values()]) // DAY_S
    if year is not None:
        days = days.clip(seconds(f"{year}-01-01") // DAY_S, seconds(f"{year}-12-31") // DAY_S)
    return Analysis(
        "tower" if tower else system or "chambers",
        tables,
        observations,
        processed,
        int(days.min()),
        int(days.max()),
        merged.repeated,
        [found for at, found in enumerate(notes) if found not in notes[:at]],
    )


def _has(notes: Sequence[Note], topic: str) -> bool:
    return any(found.code.startswith(f"flux.{topic}_") for found in notes)


def _overlap(first: Observations, second: Observations) -> bool:
    return bool(first.time[0] <= second.time[-1] and second.time[0] <= first.time[-1])


def _weather_alone(tables: list[sources.Read]) -> Analysis:
    """Weather has nothing to sum, but reading it shows what the file holds."""
    weather = sources.merge_weather(sources.sources_of(tables, None, weather=True))
    observations = weather[-1].observations
    headers = [reading.header[:40] for reading in tables[0].table.readings if not reading.keys][:15]
    notes = [note("flux.weather_only", headers=headers or ["—"]), *(n for item in tables for n in item.notes)]
    first, last = (observations.middle[[0, -1]] // DAY_S).tolist()
    return Analysis("weather", tables, observations, {}, first, last, weather[-1].repeated, notes)


def _reach(
    settings: Mapping[str, Any], tables: Sequence[sources.Read], own: Observations
) -> tuple[int | None, int | None]:
    """A break in the records over New Year is a gap like any other, not the end of the series.

    So the year's series reaches out to the nearest records beyond it, as far as a gap can be filled.
    """
    if (year := settings.get("year")) is None:
        return None, None
    opens, closes = seconds(f"{year}-01-01"), seconds(f"{year + 1}-01-01")
    stated = [seconds(settings[key]) for key in ("previous_record", "next_record") if settings.get(key)]
    times = np.concatenate([np.array(stated, np.int64), sources.flux_times(tables)])
    longest = LONGEST_GAP_DAYS * DAY_S + own.step_s
    before = times[(times < opens) & (times >= own.middle[0] - longest)]
    after = times[(times >= closes) & (times <= own.middle[-1] + longest)]
    return (
        int(before.max()) if len(before) and own.middle[0] - opens >= own.step_s else None,
        int(after.min()) if len(after) and closes - own.middle[-1] > own.step_s else None,
    )
