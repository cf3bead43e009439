"""The report on a year of tower or chamber measurements."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.calculations.flux import filled
from monitoring.calculations.flux.summary import GRAVE
from monitoring.calculations.schemas.flux import FileRead, Flux, FluxInputs, FluxSettings, YearTotal
from monitoring.sheets.flux.vocabulary import FORMATS
from monitoring.sheets.layouts.flux import SETTINGS
from monitoring.text import Text
from monitoring.wording.flux import TABLE_1, TERMS, conclusion, season_name
from reports.content import flux_charts, flux_sensitivity, flux_station, flux_table
from reports.document import (
    Annex,
    Block,
    Cell,
    Content,
    Fact,
    Facts,
    Field,
    Figure,
    Figures,
    Heading,
    Link,
    Notes,
    Paragraph,
    Snapshot,
    Table,
    Verdict,
)
from reports.formulas import live
from reports.words import between, fill, interval, listed, number

RECORDS = Text("Records", "记录数")
NO_TOTAL = Text("No annual total", "没有年总量")
DEPARTURES = (
    Text(
        "Table 1 assumes hourly values and months of 31 days. Here each record counts for its real duration, "
        "in the period that holds its midpoint, in local standard time.",
        "表 1 的公式假定逐小时记录、每月 31 天；本报告按每条记录的实际时长累加，"
        "记录按其中点（当地标准时）归入相应时段。",
    ),
    Text(
        "Negative NEE is uptake, as in Table 1; clause 3.2 words it the other way round.",
        "NEE 以负值表示吸收，与表 1 一致；规程 3.2 的文字表述与此相反。",
    ),
    Text(
        "The standard says nothing of gaps. Values are screened, "
        "and gaps of up to 60 days filled by marginal "
        "distribution sampling (Reichstein et al. 2005). A period with unfilled records has no total.",
        "规程未规定缺测的处理。本报告先筛选数据，再用边际分布采样法（Reichstein 等，"
        "2005）插补不超过 60 天的缺测；"
        "仍有缺测的时段不给出总量。",
    ),
)
FILTERED = Text(
    "Night records with too little turbulence are removed and filled (Papale et al. 2006). "
    "The standard does not mention this.",
    "剔除夜间湍流不足的记录并插补（Papale 等，2006），规程对此未作规定。",
)
FILTERED_ALL_DAY = Text(
    "Records with too little turbulence, by day and night, and the record after each, are removed and filled "
    "(Pastorello et al. 2020). The standard does not mention this.",
    "剔除昼夜湍流不足的记录及其后一条记录并插补（Pastorello 等，2020），规程对此未作规定。",
)
SPIKES = Text(
    "Spikes are removed: by their neighbours (Papale et al. 2006), and beside gaps by the same hour of nearby days.",
    "剔除野点：前后均有记录的按相邻记录判别（Papale 等，2006），紧邻缺测的按相邻日期同一时刻判别。",
)
GAPS_INTERVAL = Text(
    "The interval holds the random error and that of long gaps. It leaves out calibration, footprint and other "
    "systematic errors, and carbon that leaves as hay or in livestock is not deducted.",
    "置信区间包含随机误差和长时间缺测的误差，不含仪器标定、通量源区等系统误差；随牧草和家畜移出的碳未扣除。",
)
TOWER_INTERVAL = Text(
    "The interval is the random error alone. It leaves out calibration, "
    "footprint and other systematic errors, "
    "and carbon that leaves as hay or in livestock is not deducted.",
    "置信区间只反映随机误差，不含仪器标定、通量源区等系统误差；随牧草和家畜移出的碳未扣除。",
)
CHAMBER_INTERVAL = Text(
    "A day is the mean of the chambers that cover it. "
    "The interval is Student's, from the spread among chambers.",
    "日值为覆盖全天的各箱体的平均值；置信区间按箱体间的差异用 t 分布计算。",
)


def build(snapshot: Snapshot[FluxInputs, Flux], language: str) -> Content:
    output, settings = snapshot.output, snapshot.inputs.settings
    series = filled.load(snapshot.files[filled.ARRAYS])
    visits = snapshot.inputs.tables.get("maintenance")
    table_1, records = flux_table.tables(output, series)
    tower_interval = GAPS_INTERVAL if "long_gaps" in output else TOWER_INTERVAL
    warnings = sorted(
        output["warnings"], key=lambda each: each["values"].get("cause", each["code"]) not in GRAVE
    )
    grave = sum(each["values"].get("cause", each["code"]) in GRAVE for each in warnings)
    shortfalls = list(flux_station.shortfalls(output, settings, visits))
    blocks: list[Block] = [
        Heading(Text("Result", "结果")),
        *_headline(output, language),
        Paragraph(tower_interval if output["system"] == "tower" else CHAMBER_INTERVAL, small=True),
        Notes([*warnings[:grave], *shortfalls, *warnings[grave:]]),
        *flux_charts.totals(output),
        Heading(Text("Totals, as in the standard's Table 1", "按规程表 1 计算的累加值")),
        replace(table_1, printed_rows=len(table_1.rows) - len(output["days"])),
        *flux_sensitivity.choices(output),
        *flux_sensitivity.gross_fluxes(output),
        Heading(Text("Station and upkeep", "观测站与设备维护")),
        flux_station.set_up(output, settings, language),
        Notes(shortfalls, tone="info"),
        Heading(Text("Measurements and processing", "观测数据与处理")),
        _facts(output, settings, language),
        _counts(output),
        *flux_charts.records(output, series),
        *_threshold(output),
        *_chambers(output),
        records,
    ]
    departures = list(DEPARTURES)
    if settings.get("spikes") and output["system"] == "tower":
        departures.append(SPIKES)
    if any(year["ustar_threshold"] for year in output["years"]):
        departures.append(FILTERED_ALL_DAY if settings.get("ustar_rule") == "oneflux" else FILTERED)
    exclusions = [
        fill(
            Text("{period}{chamber}: {reason}", "{period}{chamber}：{reason}"),
            period=between(row["start"], row["end"]),
            chamber=fill(Text(", chamber {name}", "，{name} 号箱"), name=row["chamber"])
            if row.get("chamber")
            else "",
            reason=row["reason"],
        )
        for row in snapshot.inputs.tables.get("exclusions", ())
    ]
    return Content(
        blocks,
        subject=settings.get("station") or "",
        period=between(output["days"][0]["period"], output["days"][-1]["period"]),
        exclusions=exclusions,
        departures=departures,
        annexes=[
            Annex(Text("Original files", "原始文件"), [_files(output, language)]),
            Annex(
                Text("Maintenance log", "维护记录"), list(flux_station.maintenance(visits or (), language))
            ),
        ],
        title=Text("Respiration by dark chambers", "暗箱法呼吸排放量")
        if flux_table.is_efflux(output)
        else "",
    )


def _verdict(year: YearTotal, total: float, efflux: bool, language: str) -> Verdict:
    ends = year["ci95_g_c_m2"]
    values = {"year": year["period"], "total": number(total, 1), "ends": interval(ends, language, 1)}
    if efflux:
        words = Text(
            "In {year}, respiration released {total} g C/m². This is not a sequestration rate.",
            "{year} 年呼吸排放量为 {total} g C/m²，该值不是固碳速率。",
        )
        return Verdict(fill(words, **values))
    words = Text(
        "Its sequestration rate is {total} g C m⁻² a⁻¹ (95% interval {ends}); positive is uptake.",
        "固碳速率为 {total} g C m⁻² a⁻¹（95%置信区间 {ends}），正值表示吸收。",
    )
    sentence, detail = conclusion(year["period"], total, ends), fill(words, **values)
    if not ends or ends[0] <= 0 <= ends[1]:
        return Verdict(sentence, "neutral", detail)
    return Verdict(sentence, "good" if total > 0 else "bad", detail)


def _headline(output: Flux, language: str) -> Iterator[Block]:
    efflux = flux_table.is_efflux(output)
    key = "efflux_g_c_m2" if efflux else "csr_g_c_m2"
    for at, year in enumerate(output["years"]):
        coverage, share = (
            Figure(TABLE_1[part], flux_table.percent(value), "%", digits=1)
            for part, value in (("coverage", year["coverage"]), ("measured_share", year["measured_share"]))
        )
        if (total := flux_table.amount(year)) is None:
            detail = Text(
                "Complete days, months and seasons are in the table below.", "完整的日、月和季节见下表。"
            )
            yield Verdict(
                fill(Text("{year}: {what}", "{year} 年{what}"), year=year["period"], what=NO_TOTAL),
                detail=detail,
            )
            yield Figures([coverage, share])
            continue
        yield _verdict(year, total, efflux, language)
        cell, ends, spread = f"[table_1.{key}#{at}]", year["ci95_g_c_m2"], year["ustar_range_g_c_m2"]
        name = (
            Text("Annual efflux {year}", "{year} 年排放量")
            if efflux
            else Text("CSR {year}", "{year} 年固碳速率")
        )
        label = fill(name, year=year["period"])
        words = Text("Range from the u* threshold: {ends}", "u* 阈值引起的范围：{ends}")
        detail = fill(words, ends=interval(spread, language, 1)) if spread else Text("", "")
        figures = [Figure(label, live(cell, total), "g C m⁻² a⁻¹", ends, 1, detail)]
        for name, factor, text, unit in (
            (Text("Per hectare", "每公顷"), 0.01, "/100", "t C hm⁻² a⁻¹"),
            (Text("As CO₂", "以 CO₂ 计"), 44 / 1200, "/100*44/12", "t CO₂ hm⁻² a⁻¹"),
        ):
            figures.append(
                Figure(name, live(cell + text, total * factor), unit, ends and [end * factor for end in ends])
            )
        yield Figures([*figures, share])


def _facts(output: Flux, settings: FluxSettings, language: str) -> Facts:
    facts = [
        Fact(Text("Step", "记录间隔"), output["step_min"], "min"),
        Fact(SETTINGS["screen_flags"].name, bool(settings.get("screen_flags"))),
        Fact(SETTINGS["limit_umol"].name, settings.get("limit_umol"), SETTINGS["limit_umol"].unit),
        Fact(SETTINGS["stuck_run"].name, settings.get("stuck_run")),
    ]
    if output["system"] == "tower":
        facts += [
            Fact(
                SETTINGS["ustar"].name, SETTINGS["ustar"].display(settings.get("ustar") or "auto", language)
            ),
            Fact(
                SETTINGS["ustar_rule"].name,
                SETTINGS["ustar_rule"].display(settings.get("ustar_rule") or "night", language),
            ),
            Fact(SETTINGS["spikes"].name, bool(settings.get("spikes"))),
            Fact(SETTINGS["bootstrap"].name, settings.get("bootstrap") or 0),
            Fact(SETTINGS["add_storage"].name, bool(settings.get("add_storage"))),
        ]
    return Facts(facts)


def _counts(output: Flux) -> Table:
    quality = output["quality"]
    removed, classed = (
        Text("Removed: {why}", "剔除：{why}"),
        Text("Filled, quality class {n}", "插补值，质量 {n} 级"),
    )
    rows: list[tuple[Text, int]] = [
        (Text("Flux values read", "读入的通量值"), output["valid"]),
        *((fill(removed, why=TERMS[why]), count) for why, count in output["removed"].items()),
        (Text("Measured values used", "采用的实测值"), quality["measured"]),
        *((fill(classed, n=n), quality[n]) for n in "123"),
        (Text("Not filled", "未能插补"), quality["unfilled"]),
    ]
    fields = [Field("step", Text("Step", "处理步骤")), Field("count", RECORDS, digits=0)]
    averaged = Text(
        "Closures of a chamber within one step are averaged first.",
        "同一箱体在同一时段内的多次测定先取平均。",
    )
    return Table(
        "counts",
        Text("Screening and filling", "筛选与插补"),
        fields,
        rows,
        averaged if output["chambers"] else "",
    )


def _threshold(output: Flux) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [season_name(season["season"]), season["n"], season["threshold"], None]
        for season in output["ustar_seasons"]
    ]
    for year in output["years"]:
        if year["ustar_threshold"]:
            used = fill(Text("{year}: used", "{year} 年采用值"), year=year["period"])
            rows.append([used, None, year["ustar_threshold"], year["csr_g_c_m2"]])
        for percent, value, rate in zip(
            (5, 50, 95), year["ustar_percentiles"] or (), year["ustar_csr_g_c_m2"] or (), strict=False
        ):
            words = Text("{year}: bootstrap {percent}%", "{year} 年自助法 {percent}% 分位")
            rows.append([fill(words, year=year["period"], percent=percent), None, value, rate])
    if any(year["ustar_threshold"] for year in output["years"]):
        fields = [
            Field("period", Text("Period", "时段")),
            Field("n", Text("Night records", "夜间记录数"), digits=0),
            Field("threshold", Text("u* threshold", "u* 阈值"), "m/s", 3),
            Field("csr", Text("Annual CSR", "年固碳速率"), "g C/m²", 1),
        ]
        rule = Text(
            "An estimated threshold is the largest of the year's seasons. With under 3,000 night records, "
            "or no seasonal value, the year is treated as one season. The range from the threshold spans the "
            "totals in this table, which need not rise or fall with it.",
            "估算的年阈值取各季节的最大值；夜间记录不足 3000 条或各季节均无结果时，全年作为一个季节估算。"
            "u* 阈值引起的范围取本表各年总量的最小值和最大值；年总量不一定随阈值单调变化。",
        )
        yield Table("ustar", Text("Friction velocity threshold", "摩擦风速阈值"), fields, rows, rule)


def _chambers(output: Flux) -> Iterator[Table]:
    if output["chambers"]:
        fields = [
            Field("chamber", Text("Chamber", "箱号")),
            Field("period", Text("Period", "时段")),
            Field("step", Text("Step", "间隔"), "min", 0),
            Field("valid", Text("Closures", "测定次数"), digits=0),
        ]
        rows: list[list[Cell]] = [
            [c["chamber"], between(c["first"], c["last"]), c["step_min"], c["valid"]]
            for c in output["chambers"]
        ]
        yield Table("chambers", Text("Chambers", "各箱体"), fields, rows)


def _uploaded_name(file: FileRead) -> str:
    """The calculation's name for a file starts with its record's number."""
    return file["name"].removeprefix(f"{(file['record'] or '').partition(':')[2]}-")


def _files(output: Flux, language: str) -> Table:
    fields = [
        Field("file", Text("File", "文件")),
        Field("format", Text("Format", "格式")),
        Field("period", Text("Period", "时段")),
        Field("column", Text("Flux column and unit", "通量列及单位")),
        Field("valid", Text("Flux values", "通量值个数"), digits=0),
    ]
    rows = [
        [
            Link(_uploaded_name(file), file["record"]),
            FORMATS[file["format"]].name,
            between(file["first"], file["last"]),
            listed((f"{c['header']} ({c['unit']})" for c in file["columns"] if c["role"] == "nee"), language)
            or None,
            file["valid"],
        ]
        for file in output["files"]
    ]
    repeats = Text(
        "Records given more than once, and merged: {count}.", "重复出现并已合并的记录：{count} 条。"
    )
    return Table(
        "original_files",
        Text("Original files", "原始文件"),
        fields,
        rows,
        fill(repeats, count=number(output["repeated"], 0)),
    )
