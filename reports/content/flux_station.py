"""What a flux report says of the station: its set-up, its maintenance, and where that fell short."""

from collections.abc import Iterator, Sequence
from datetime import date

from monitoring.calculations.schemas.flux import Flux, FluxSettings, MaintenanceRow
from monitoring.methods.flux.upkeep import cleaning_lapses
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.flux import SETTINGS, SYSTEM
from monitoring.sheets.layouts.stations import TASKS
from monitoring.text import Text
from reports.document import Fact, Facts, Field, Link, Table
from reports.words import listed

NOT_RECORDED = Text("not recorded", "未记录")


def set_up(output: Flux, settings: FluxSettings, language: str) -> Facts:
    facts = [
        Fact(SETTINGS["station"].name, Link(settings.get("station"), settings.get("record"))),
        Fact(SETTINGS["site"].name, settings.get("site")),
        Fact(SYSTEM.name, SYSTEM.display(output["system"], language)),
    ]
    if "instruments" not in settings:  # results of releases up to 1.1.0 did not freeze the set-up
        return Facts(facts)
    if output["system"] == "tower":
        height = settings.get("height_m")
        facts.append(Fact(SETTINGS["height_m"].name, height or NOT_RECORDED, "m" if height else ""))
    texts = {
        "instruments": settings["instruments"],
        "fence": settings.get("fence"),
        "mowing": settings.get("mowing"),
    }
    return Facts([*facts, *(Fact(SETTINGS[key].name, text or NOT_RECORDED) for key, text in texts.items())])


def shortfalls(
    output: Flux, settings: FluxSettings, visits: Sequence[MaintenanceRow] | None
) -> Iterator[Note]:
    """Where the year falls short of the standard. It gives intervals of cleaning for towers only."""
    if visits is not None and not any(visit["calibrated"] for visit in visits):
        yield note("flux.no_calibration")
    if visits is not None and output["system"] == "tower":
        first, last = output["days"][0]["period"], output["days"][-1]["period"]
        cleanings = [date.fromisoformat(visit["date"]) for visit in visits if visit["cleaned"]]
        stops = [date.fromisoformat(visit["date"]) for visit in visits if visit["stopped"]]
        season = settings.get("season_first_month") or 5, settings.get("season_last_month") or 9
        start, end = date.fromisoformat(settings.get("last_cleaned") or first), date.fromisoformat(last)
        lapses = [
            pair for pair in cleaning_lapses(cleanings, stops, start, end, season) if str(pair[1]) > first
        ]
        if lapses:
            since, until = max(lapses, key=lambda pair: pair[1] - pair[0])
            yield note(
                "flux.cleaning_lapsed",
                count=len(lapses),
                days=(until - since).days,
                start=str(since),
                end=str(until),
            )
    if settings.get("vegetation_surveyed") is False:
        yield note("flux.no_vegetation_survey", year=output["years"][0]["period"])


def maintenance(visits: Sequence[MaintenanceRow], language: str) -> Iterator[Table]:
    if visits:
        fields = [
            Field("date", Text("Date", "日期")),
            Field("done", Text("Work done", "维护内容")),
            Field("by", Text("Done by", "维护人")),
        ]
        rows = [
            [
                Link(visit["date"], visit.get("record")),
                listed(
                    [
                        *(task.name for task in TASKS if visit.get(task.key)),
                        *filter(None, [visit["remarks"]]),
                    ],
                    language,
                ),
                visit["technician"],
            ]
            for visit in visits
        ]
        yield Table("upkeep", Text("Maintenance in the year", "本年度设备维护"), fields, rows)
