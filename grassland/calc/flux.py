"""`grassland calc flux`: daily, monthly and annual rates from tower or chamber files."""

import argparse
import json
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from grassland.calc.output import interval, table, worded
from grassland.calc.reading import add_reading_arguments, reading_options, within
from monitoring.calculations import Inputs
from monitoring.calculations.flux import filled
from monitoring.calculations.flux.analysis import analyse
from monitoring.calculations.flux.sources import AFRESH
from monitoring.calculations.flux.summary import summarise
from monitoring.calculations.schemas.flux import FluxSettings, FluxTables
from monitoring.methods.flux.merging import DECISIONS
from monitoring.methods.flux.screening import LIMIT_UMOL, STUCK_RUN
from monitoring.methods.flux.series import seconds
from monitoring.methods.flux.ustar import RULES
from monitoring.methods.notes import Refusal, note
from monitoring.sheets.flux.vocabulary import FORMATS, ROLES
from monitoring.sheets.layouts.flux import FILES, METHOD_VERSION, SETTINGS
from monitoring.text import Text
from monitoring.wording.flux import CHOICES, TERMS

READ = Text(
    "{valid} flux values at {step_min} min, {first} to {last}; "
    "plain sum of NEE {measured_nee_g_c_m2:.4f} g C/m² (not a rate)",
    "通量值 {valid} 个，间隔 {step_min} min，{first} 至 {last}；"
    "NEE 直接累加 {measured_nee_g_c_m2:.4f} g C/m²（不是固碳速率）",
)
REMOVED = Text("Removed: ", "剔除：")
UNREAD = Text("  not read: ", "  未读取：")
CHOICE = Text(
    "{period}: CSR {csr_g_c_m2:.1f} g C/m² ({change_g_c_m2:+.1f}): {name}",
    "{period}：{name}，CSR {csr_g_c_m2:.1f} g C/m²（{change_g_c_m2:+.1f}）",
)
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
    "flux.no_year": "--year YEAR",
    "flux.several_sites": "--where {column}=VALUE, --column {column}=",
    "flux.minute_unread": "--column {column}=minute",
    "flux.flag_open": "--column {column}=flag, --column {column}=publisher_qc, --column {column}=",
    "flux.flag_scale": "--column-unit {column}=0-2|1-9|0-1|1-0",
    "flux.flag_scale_assumed": "--column-unit {column}=1-9",
    "flux.looks_like": "--column {column}={role}",
    "flux.unit_doubted": "--column-unit nee=UNIT",
    "flux.partition_place": "--latitude LAT --longitude LON --utc-offset HOURS",
    "flux.stamps_look_like_starts": "--stamp start",
}


def _advice(code: str, values: Mapping[str, Any]) -> str:
    """The flags that answer a note, or the note on a file that it holds."""
    inner = values.get("problem", {}).get("values", values)
    column = shlex.quote(inner.get("column") or "HEADER")
    return FLAGS.get(values.get("cause", code), "").format(column=column, role=inner.get("role", "KEY"))


def selection(text: str) -> tuple[str, str]:
    header, equals, value = text.partition("=")
    if not (header and equals):
        raise argparse.ArgumentTypeError("expected HEADER=VALUE, such as site=A")
    return header, value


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
    add(
        "--ustar-rule",
        choices=RULES,
        default="night",
        help="oneflux also filters by day, and the record after",
    )
    add("--bootstrap", type=within(SETTINGS["bootstrap"]), default=0, metavar="N", help="u* samples, say 200")
    add("--screen", choices=("default", "none"), default="default", help="flags, range, stuck values, spikes")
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
        help="use this year's records alone, as the application does; also the year of a file that gives none",
    )
    add("--partition", action="store_true", help="add GPP and respiration; needs the next three")
    add("--latitude", type=within(SETTINGS["latitude"]), help="degrees north")
    add("--longitude", type=within(SETTINGS["longitude"]), help="with --utc-offset, sharpens the clock check")
    add("--utc-offset", type=within(SETTINGS["utc_offset_h"]), metavar="HOURS", help="of the records' clock")
    add("--choices", action="store_true", help="show how far each choice of processing moves the year")
    add("--days", action="store_true", help="also show each day in the readable table")
    add("--series", type=Path, metavar="CSV", help="write the filled series to this file")
    add("--unit", default="", metavar="U", help="of the flux if the file gives none, as 'mg CO2 m-2 s-1'")
    add("--stamp", choices=("end", "start", "middle"), help="what a lone time column marks (default end)")
    add("--shift", type=within(FILES["shift_h"]), metavar="HOURS", help="add this to the logger's clock")
    add(
        "--where",
        type=selection,
        action="append",
        default=[],
        metavar="HEADER=VALUE",
        help="read these rows only",
    )
    add_reading_arguments(parser, shapes=False)
    parser.epilog = "keys for --column: " + ", ".join(ROLES)


def run(options: argparse.Namespace) -> dict[str, Any]:
    reading = reading_options(options)
    where = {header: [value for key, value in options.where if key == header] for header, _ in options.where}
    stated = {
        **{key: getattr(reading, key) for key in ("worksheet", "encoding", "date_order", "decimal")},
        "columns": json.dumps(reading.columns),
        "units": json.dumps(reading.units),
        "unit": options.unit,
        "stamp_marks": options.stamp,
        "shift_h": options.shift,
        "year": options.year,
        "where": json.dumps(where),
        "reading": AFRESH,
        "decision": options.conflicts,
    }
    screen, fixed = options.screen == "default", not isinstance(options.ustar, str)
    settings = {
        "year": options.year,
        "system": options.chambers,
        "method_version": METHOD_VERSION,
        "partition": options.partition,
        "choices": options.choices,
        "spikes": screen,
        "ustar_rule": options.ustar_rule,
        "latitude": options.latitude,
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
        if flags := _advice(first.code, first.values):
            raise Refusal(*refusal.notes, note("flux.option", flags=flags)) from refusal
        raise
    if options.series and analysis.processed:
        with options.series.open("wb") as stream:
            filled.write_table(filled.columns(analysis), stream)
    summary = summarise(analysis)
    warnings = worded(summary["warnings"], options.lang)
    result = {**summary, "warnings": warnings}
    for warning in warnings:
        if flags := _advice(warning["code"], warning["values"]):
            warning["message"] += f" ({flags})"
    return result if options.json or options.days else {**result, "days": []}


def show(result: dict[str, Any], language: str) -> str:
    lines = []
    for file in result["files"]:
        columns = (
            f"{c['header']} = {c['role']}" + (f" ({c['unit']})" if c["unit"] else "") for c in file["columns"]
        )
        lines.append(f"{file['name']}: {FORMATS[file['format']].name.pick(language)}; {', '.join(columns)}")
        if unread := file.get("unread"):
            lines.append(UNREAD.pick(language) + ", ".join(unread))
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
        for choice in year.get("choices", ()):
            name = CHOICES[choice["choice"]].pick(language)
            lines.append(CHOICE.pick(language).format(period=year["period"], name=name, **choice))
    if rows := [row for scale in ("days", "months", "years") for row in result[scale]]:
        lines += ["", _table(rows, language), ""]
    return "\n".join(lines + [f"! {warning['message']}" for warning in result["warnings"]])


def _table(rows: list[dict[str, Any]], language: str) -> str:
    names = {"nee_g_c_m2": "NEE g C/m²", "csr_g_co2_m2": "CSR g CO₂/m²", "csr_g_c_m2": "CSR g C/m²"}
    columns = {key: Text(name, name) for key, name in names.items()}
    if "efflux_g_c_m2" in rows[0]:
        columns = {"efflux_g_c_m2": Text("Efflux g C/m²", "排放量 g C/m²")}
    gross = {"gpp_g_c_m2": "GPP g C/m²", "reco_g_c_m2": "Reco g C/m²"}
    columns = {key: Text(name, name) for key, name in gross.items() if key in rows[0]} | columns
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
