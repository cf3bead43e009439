"""From the inputs to a processed series for the tower, or for each chamber."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from monitoring.calculations.flux import sources
from monitoring.calculations.flux.choices import alternatives
from monitoring.calculations.schemas.flux import FluxInputs
from monitoring.methods.flux import checks
from monitoring.methods.flux.chain import Options, Processed, process
from monitoring.methods.flux.chambers import each_chamber
from monitoring.methods.flux.filling import LONGEST_GAP_DAYS
from monitoring.methods.flux.merging import merge
from monitoring.methods.flux.partitioning import Partition, partition, sun_is_up
from monitoring.methods.flux.screening import LIMIT_UMOL, REASONS, Exclusion, Screen
from monitoring.methods.flux.series import DAY_S, Floats, Observations, on_grid, seconds, with_weather
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.flux.unread import STAND_INS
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
    method_version: int = 1
    ustar_rule: str = "night"
    alternatives: Mapping[str, Floats] = field(default_factory=dict)  # a tower's NEE under other choices
    partition_asked: bool = False
    partition: Partition | None = None


def options_of(settings: Mapping[str, Any], tower: bool) -> Options:
    choice = settings.get("ustar") or "auto"
    return Options(
        Screen(
            bool(settings.get("screen_flags")),
            settings.get("limit_umol"),
            settings.get("stuck_run"),
            tower and bool(settings.get("spikes")),
        ),
        (settings["ustar_m_s"] if choice == "stated" else choice) if tower else "none",
        settings.get("bootstrap") or 0,
        settings.get("seed") or 0,
        bool(settings.get("refill")),
        bool(settings.get("add_storage")),
        settings.get("ustar_rule") or "night",
        (settings.get("method_version") or 1) > 1,
    )


def analyse(inputs: FluxInputs, progress: Callable[[float], None] = lambda share: None) -> Analysis:
    """With the setting `year`, only that year's records are used, even as donors."""
    settings, rows = inputs.settings, inputs.tables["files"]
    if impossible := [why for _, why in SETTINGS.problems(settings)]:
        raise Refusal(*impossible)
    year, system = settings.get("year"), settings.get("system")
    version, tables = settings.get("method_version") or 1, []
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

    notes = [remark for item in tables for remark in item.result_notes]
    if version > 1:
        read = {name for item in tables for name in item.table.observations.values}
        present = [role for role, names in STAND_INS.items() if read & set(names)]
        notes = [*sources.unmatched(tables), *sources.file_notes(tables, present)]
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
    if version > 1 and "publisher_qc" in observations.values and _asks_for_processing(options):
        options = replace(options, refill=True)
        notes.append(note("flux.refill_implied"))
    others: dict[str, Floats] = {}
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
        beyond = result.reason == REASONS.index("range")
        if version > 1 and (doubt := checks.unit(result.series, beyond, options.screen.limit_umol)):
            notes = notes if _has(notes, "unit_doubted") else [*doubt, *notes]
        elif tower:
            notes += checks.outliers(result.series, beyond, result.used, options.screen.limit_umol)
        if tower and version > 1:
            others = alternatives(result, options, exclusions, bool(settings.get("choices")))
        if system != "dark" and not _has(notes, "sign"):
            notes += checks.sign(result.series, result.screened, place.get("latitude", 0) < 0)
        if not _has(notes, "clock"):
            notes += checks.clock(result.series, place.get("longitude"), place.get("utc_offset_h"))
    if weather and not any(_overlap(part.observations, observations) for part in weather):
        notes.append(note("flux.weather_elsewhen"))
    split = None
    if asked := bool(settings.get("partition")):
        split = _partition(processed[""] if tower else None, place, notes)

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
        [remark for at, remark in enumerate(notes) if remark not in notes[:at]],
        version,
        options.ustar_rule,
        others,
        asked and tower,
        split,
    )


def _asks_for_processing(options: Options) -> bool:
    """Whether the user has stated something that a series used as published would ignore."""
    stated = not isinstance(options.ustar, str) or options.screen.limit_umol not in (None, LIMIT_UMOL)
    return not options.refill and (stated or (options.ustar_rule != "night" and options.ustar != "none"))


def _partition(tower: Processed | None, place: Mapping[str, float], notes: list[Note]) -> Partition | None:
    """What stands in the way is added to `notes`. Raises Refusal if the station's position is unknown."""
    if tower is None:
        notes.append(note("flux.partition_towers"))
        return None
    if not place.keys() >= {"latitude", "longitude", "utc_offset_h"}:
        raise Refusal(note("flux.partition_place"))
    daylight = sun_is_up(tower.series, place["latitude"], place["longitude"], place["utc_offset_h"])
    try:
        return partition(tower.series, tower.nee, tower.measured, daylight)
    except Refusal as refusal:
        notes += refusal.notes
        return None


def _has(notes: Sequence[Note], topic: str) -> bool:
    return any(remark.code.startswith(f"flux.{topic}") for remark in notes)


def _overlap(first: Observations, second: Observations) -> bool:
    return bool(first.time[0] <= second.time[-1] and second.time[0] <= first.time[-1])


def _weather_alone(tables: list[sources.Read]) -> Analysis:
    """Weather has nothing to sum, but reading it shows what the file holds."""
    weather = sources.merge_weather(sources.sources_of(tables, None, weather=True))
    observations = weather[-1].observations
    headers = [reading.header[:200] for reading in tables[0].table.readings if not reading.keys][:15]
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
