"""`grassland calc flux`: daily, monthly and annual rates from tower or chamber files."""

import argparse
import json
from pathlib import Path
from typing import Any, cast

from grassland.calc.output import interval, table, worded
from grassland.calc.reading import add_reading_arguments, reading_options, within
from monitoring.calculations import Inputs
from monitoring.calculations.flux import filled
from monitoring.calculations.flux.analysis import analyse
from monitoring.calculations.flux.summary import summarise
from monitoring.calculations.schemas.flux import FluxSettings, FluxTables
from monitoring.methods.flux.merging import DECISIONS
from monitoring.methods.flux.screening import LIMIT_UMOL, STUCK_RUN
from monitoring.methods.flux.series import seconds
from monitoring.methods.notes import Refusal, note
from monitoring.sheets.flux.vocabulary import FORMATS, ROLES
from monitoring.sheets.layouts.flux import FILES, SETTINGS
from monitoring.text import Text
from monitoring.wording.flux import TERMS

READ = Text(
    "{valid} flux values at {step_min} min, {first} to {last}; "
    "plain sum of NEE {measured_nee_g_c_m2:.4f} g C/m² (not a rate)",
    "通量值 {valid} 个，间隔 {step_min} min，{first} 至 {last}；"
    "NEE 直接累加 {measured_nee_g_c_m2:.4f} g C/m²（不是固碳速率）",
)
REMOVED = Text("Removed: ", "剔除：")
THRESHOLD = Text(
    "{period}: u* threshold {ustar_threshold:.4f} m/s", "{period}：u* 阈值 {ustar_threshold:.4f} m/s"
)
RANGE = Text("; CSR at this and the 5–95% thresholds {}", "；该阈值及 5%～95% 分位阈值下的 CSR {}")
PERIOD, INTERVAL = Text("Period", "时段"), Text("95% interval", "95%置信区间")
SHARES = (Text("Measured", "实测占比"), Text("Coverage", "覆盖率"))
# The flags that answer a note. Notes themselves name none, since the pages show them too.
FLAGS = {
    "flux.conflicts": "--conflicts keep|replace|drop",
    "flux.weather_only": "--column HEADER=nee",
    "flux.no_flux_column": "--column HEADER=nee --column HEADER=timestamp",
    "flux.no_time_column": "--column HEADER=timestamp",
    "flux.no_month": "--column HEADER=month",
    "flux.too_many_chambers": "--column HEADER=chamber",
    "flux.fuller_flux": "--column HEADER=nee",
    "flux.unit_of_format": "--unit U",
    "flux.range_matters": "--limit UMOL",
    "flux.night_uptake": "--limit UMOL, --exclude START/END",
    "flux.used_as_published": "--refill",
    "flux.chambers_unstated": "--chambers transparent|dark",
    "flux.no_threshold": "--ustar M/S",
    "flux.decimal_mark": "--decimal point|comma",
    "flux.date_order": "--date-order dmy|mdy",
    "flux.no_unit": "--unit U",
    "flux.unknown_unit": "--unit U, --column-unit HEADER=UNIT",
    "flux.unit_disagrees": "--column-unit HEADER=UNIT",
    "flux.driver_unit_unknown": "--column-unit HEADER=UNIT",
    "flux.zone_written": "--shift HOURS",
    "flux.clock_off": "--shift HOURS",
    "flux.clock_implausible": "--shift HOURS",
    "flux.stamps_look_like_starts": "--stamp start",
}


def threshold(text: str) -> str | float:
    return text if text in ("auto", "none") else within(SETTINGS["ustar_m_s"])(text)


def period(text: str) -> dict[str, str]:
    start, _, end = text.partition("/")
    if not (start and end and 0 < seconds(start) < seconds(end)):
        raise argparse.ArgumentTypeError("expected START/END, such as 2024-06-01/2024-06-03T12:00")
    return {"start": start, "end": end}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="flux files, and weather files to go with them")
    add("--ustar", type=threshold, default="auto", metavar="auto|none|M/S", help="u* filter (default auto)")
    add("--bootstrap", type=within(SETTINGS["bootstrap"]), default=0, metavar="N", help="u* samples, say 200")
    add("--screen", choices=("default", "none"), default="default", help="flags, range and stuck values")
    add(
        "--limit",
        type=within(SETTINGS["limit_umol"]),
        metavar="UMOL",
        help=f"range, ±{LIMIT_UMOL:g} by default",
    )
    add("--exclude", type=period, action="append", default=[], metavar="START/END", help="leave a period out")
    add("--refill", action="store_true", help="keep only the measured values of a file already filled")
    add("--storage", action="store_true", help="add the storage term")
    add("--chambers", choices=("transparent", "dark"), help="only transparent chambers give a rate")
    add(
        "--conflicts", choices=DECISIONS, help="where files disagree: keep the earlier, replace it, drop both"
    )
    add(
        "--year",
        type=within(SETTINGS["year"]),
        help="use this year's records alone, as the application does",
    )
    add("--longitude", type=within(SETTINGS["longitude"]), help="with --utc-offset, sharpens the clock check")
    add("--utc-offset", type=within(SETTINGS["utc_offset_h"]), metavar="HOURS", help="of the records' clock")
    add("--days", action="store_true", help="also show each day in the readable table")
    add("--series", type=Path, metavar="CSV", help="write the filled series to this file")
    add("--unit", default="", metavar="U", help="of the flux if the file gives none, as 'mg CO2 m-2 s-1'")
    add("--stamp", choices=("end", "start", "middle"), help="what a lone time column marks (default end)")
    add("--shift", type=within(FILES["shift_h"]), metavar="HOURS", help="add this to the logger's clock")
    add_reading_arguments(parser)
    parser.epilog = "keys for --column: " + ", ".join(ROLES)


def run(options: argparse.Namespace) -> dict[str, Any]:
    reading = reading_options(options)
    stated = {
        **{key: getattr(reading, key) for key in ("worksheet", "encoding", "date_order", "decimal")},
        "columns": json.dumps(reading.columns),
        "units": json.dumps(reading.units),
        "unit": options.unit,
        "stamp_marks": options.stamp,
        "shift_h": options.shift,
        "decision": options.conflicts,
    }
    screen, fixed = options.screen == "default", not isinstance(options.ustar, str)
    settings = {
        "year": options.year,
        "system": options.chambers,
        "longitude": options.longitude,
        "utc_offset_h": options.utc_offset,
        "screen_flags": screen,
        "limit_umol": options.limit or (LIMIT_UMOL if screen else None),
        "stuck_run": STUCK_RUN if screen else None,
        "ustar": "stated" if fixed else options.ustar,
        "ustar_m_s": options.ustar if fixed else None,
        "bootstrap": options.bootstrap,
        "refill": options.refill,
        "add_storage": options.storage,
    }
    distinct = len({path.name for path in options.files}) == len(options.files)
    files = {path.name if distinct else str(path): path for path in options.files}
    tables = {"files": [{"file": name, **stated} for name in files], "exclusions": options.exclude}
    try:
        analysis = analyse(Inputs(cast(FluxTables, tables), cast(FluxSettings, settings), files))
    except Refusal as refusal:
        first = refusal.notes[0]
        if flags := FLAGS.get(first.values.get("cause", first.code)):
            raise Refusal(*refusal.notes, note("flux.option", flags=flags)) from refusal
        raise
    if options.series and analysis.processed:
        with options.series.open("wb") as stream:
            filled.write_table(filled.columns(analysis), stream)
    summary = summarise(analysis)
    warnings = worded(summary["warnings"], options.lang)
    result = {**summary, "warnings": warnings}
    for warning in warnings:
        if flags := FLAGS.get(warning["values"].get("cause", warning["code"])):
            warning["message"] += f" ({flags})"
    return result if options.json or options.days else {**result, "days": []}


def show(result: dict[str, Any], language: str) -> str:
    lines = []
    for file in result["files"]:
        columns = (f"{c['header']} ({c['unit']})" if c["unit"] else c["header"] for c in file["columns"])
        lines.append(f"{file['name']}: {FORMATS[file['format']].name.pick(language)}; {', '.join(columns)}")
    lines.append(READ.pick(language).format(**result))
    if removed := [f"{TERMS[why].pick(language)} {n}" for why, n in result["removed"].items() if n]:
        lines.append(REMOVED.pick(language) + ", ".join(removed))
    for year in result["years"]:
        if year["ustar_threshold"] is not None:
            ends = year["ustar_range_g_c_m2"]
            lines.append(
                THRESHOLD.pick(language).format(**year)
                + (RANGE.pick(language).format(interval(ends, language)) if ends else "")
            )
    if rows := [row for scale in ("days", "months", "years") for row in result[scale]]:
        lines += ["", _table(rows, language), ""]
    return "\n".join(lines + [f"! {warning['message']}" for warning in result["warnings"]])


def _table(rows: list[dict[str, Any]], language: str) -> str:
    names = {"nee_g_c_m2": "NEE g C/m²", "csr_g_co2_m2": "CSR g CO₂/m²", "csr_g_c_m2": "CSR g C/m²"}
    columns = {key: Text(name, name) for key, name in names.items()}
    if "efflux_g_c_m2" in rows[0]:
        columns = {"efflux_g_c_m2": Text("Efflux g C/m²", "排放量 g C/m²")}
    cells = (
        [
            row["period"],
            *(None if row[key] is None else f"{row[key]:.2f}" for key in columns),
            interval(row["ci95_g_c_m2"], language) if row["coverage"] == 1 else None,
            f"{row['measured_share']:.1%}" + (" !" if row["measured_share"] < 0.5 else ""),
            f"{row['coverage']:.1%}" if row["coverage"] == 1 else f"{min(row['coverage'], 0.999):.1%}",
        ]
        for row in rows
    )
    return table([PERIOD, *columns.values(), INTERVAL, *SHARES], cells, language)
