"""Table 1 as live formulas: a day sums its records, a month its days, a season or year its months."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from monitoring.calculations.flux.filled import Columns
from monitoring.calculations.flux.summary import percent_of
from monitoring.calculations.schemas.flux import Flux, PeriodTotal
from monitoring.methods.flux.series import DAY_S, G_C_PER_UMOL
from monitoring.methods.flux.sums import season_label
from monitoring.text import Text
from monitoring.wording.flux import SCALES, season_name
from reports.document import LAYOUT, Deferred, Field, Table
from reports.formulas import live, ref

VALUES = Text(
    "Screening, the u* threshold, gap filling and the intervals cannot be done in cells. They are values, "
    "which `grassland verify` recomputes from the original files.",
    "筛选、u* 阈值、插补和置信区间无法用单元格公式完成，以数值给出；可用 grassland verify 从原始文件复算。",
)
UNITS = {
    "years": Text("g C m⁻² a⁻¹", "g C m⁻² a⁻¹"),
    "seasons": Text("g C m⁻² season⁻¹", "g C m⁻² 季⁻¹"),
    "months": Text("g C m⁻² mon⁻¹", "g C m⁻² mon⁻¹"),
    "days": Text("g C m⁻² d⁻¹", "g C m⁻² d⁻¹"),
}
_AMOUNTS = {
    "csr_g_c_m2": Text("Sequestration rate CSR", "固碳速率 CSR"),
    "nee_g_c_m2": Text("Net ecosystem exchange NEE", "净生态系统碳交换 NEE"),
}


def percent(share: float, layout: int = LAYOUT) -> float:
    return percent_of(share)


def is_efflux(output: Flux) -> bool:
    return "efflux_g_c_m2" in output["years"][0]


def amount(period: PeriodTotal) -> float | None:
    """The CSR, or the efflux of dark chambers, in g C/m²."""
    return period.get("efflux_g_c_m2", period["csr_g_c_m2"])


def _day_formulas(series: Columns) -> dict[str, str]:
    """For each day, the mean over the tower or chambers that cover it of Σ NEE × duration × 12.011 µg."""
    duration, nee = series["duration_s"], series["nee_umol"]
    day = (series["time_end"] - duration // 2) // DAY_S
    breaks = np.flatnonzero((np.diff(day) != 0) | (series["chamber"][1:] != series["chamber"][:-1])) + 1
    sums = defaultdict(list)
    for first, stop in zip([0, *breaks.tolist()], [*breaks.tolist(), len(day)], strict=True):
        if np.isfinite(nee[first:stop]).sum() * duration[first] == DAY_S:
            cells = ref("records.nee", range(first, stop))
            sums[str(np.datetime64(int(day[first]), "D"))].append(f"SUM({cells})*{duration[first]}")
    return {
        label: f"{parts[0] if len(parts) == 1 else 'AVERAGE(' + ','.join(parts) + ')'}*{G_C_PER_UMOL * 1e6:g}/1000000"
        for label, parts in sums.items()
    }


def _parents(scale: str, label: str) -> list[str]:
    if scale == "months":
        return [label[:4], season_label((int(np.datetime64(label, "M").astype(int)) + 1) // 3)]
    return [label[:7]] if scale == "days" else []


def tables(output: Flux, series: Columns, layout: int = LAYOUT) -> tuple[Table, Table]:
    """Table 1, whose first rows are the years, and the records under it."""
    efflux = is_efflux(output)
    base = "efflux_g_c_m2" if efflux else "nee_g_c_m2"
    by_scale = (output["years"], output["seasons"], output["months"], output["days"])
    periods = [
        (scale, row)
        for scale, rows in zip(SCALES, cast(Sequence[Sequence[PeriodTotal]], by_scale), strict=True)
        for row in rows
    ]
    parts = defaultdict(list)
    for at, (scale, row) in enumerate(periods):
        for parent in _parents(scale, row["period"]):
            parts[parent].append(at)
    formulas = _day_formulas(series) | {
        label: f"SUM({ref(f'table_1.{base}', rows)})" for label, rows in parts.items()
    }
    derived = {} if efflux else {"csr_g_c_m2": f"-[{base}]", "csr_g_co2_m2": "[csr_g_c_m2]*44/12"}
    amounts = {base: Text("Efflux", "排放量")} if efflux else _AMOUNTS
    as_co2 = [] if efflux else [Field("csr_g_co2_m2", Text("CSR as CO₂", "CSR 以 CO₂ 计"), digits=2)]
    rows = [
        {
            "scale": SCALES[scale],
            "period": season_name(row["period"]) if scale == "seasons" else row["period"],
            base: live(formulas.get(row["period"], ""), cast(Any, row)[base]),
            **{key: live(expression, cast(Any, row)[key]) for key, expression in derived.items()},
            "unit": UNITS[scale],
            "ci95": "" if cast(Any, row)[base] is None else row["ci95_g_c_m2"],
            "measured": percent(row["measured_share"]),
            "coverage": percent(row["coverage"]),
        }
        for scale, row in periods
    ]
    fields = [
        Field("scale", Text("Time scale", "时间尺度")),
        Field("period", Text("Period", "时段")),
        *(Field(key, label, digits=2) for key, label in amounts.items()),
        Field("unit", Text("Unit", "单位")),
        Field("ci95", Text("95% interval", "95%置信区间"), digits=2, interval=True),
        *as_co2,
        Field("measured", Text("Measured (%)", "实测占比 (%)"), digits=1),
        Field("coverage", Text("Coverage (%)", "覆盖率 (%)"), digits=1),
    ]
    title = Text("Table 1  Sequestration rate at each time scale", "表 1  不同时间尺度下的草地固碳速率")
    meaning = Text(
        "CSR = −NEE, summed over the period; the interval is that of CSR. CO₂ = C × 44/12, in g CO₂ in place of g C. "
        "A total measured less than 50% rests mostly on filled values.",
        "CSR = −NEE，均为该时段的累加值；置信区间为 CSR 的区间；"
        "以 CO₂ 计时乘以 44/12，单位中的 g C 改为 g CO₂。实测占比低于 50% 的总量主要依靠插补值。",
    )
    if efflux:
        title = Text("Efflux at each time scale", "不同时间尺度下的排放量")
        meaning = Text("Respiration alone: this is not a sequestration rate.", "仅为呼吸排放，不是固碳速率。")
    name = title if efflux else Text("Table 1", "表1")
    return Table(
        "table_1", title, fields, rows, meaning, VALUES, main=True, form=True, sheet_name=name
    ), _records(series)


def _records(series: Columns) -> Table:
    chambers = [Field("chamber", Text("Chamber", "箱号"))] if series["chamber"][0] else []
    fields = [
        Field("end", Text("End of the record", "时段结束时间")),
        *chambers,
        Field("nee", "NEE", "µmol CO₂ m⁻² s⁻¹", 3),
        Field("quality", Text("Quality class (0 = measured)", "质量等级（0 为实测）"), digits=0),
    ]

    def rows() -> list[tuple[Any, ...]]:
        minutes = series["time_end"].astype("datetime64[s]").astype("datetime64[m]")
        cells = {
            "end": np.char.replace(minutes.astype(str), "T", " ").tolist(),
            "chamber": series["chamber"].tolist(),
            "nee": [None if v != v else v for v in series["nee_umol"].tolist()],
            "quality": [None if quality < 0 else quality for quality in series["quality"].tolist()],
        }
        return list(zip(*(cells[field.key] for field in fields), strict=True))

    return Table(
        "records",
        Text("Filled series", "插补后的序列"),
        fields,
        Deferred(rows),
        values_note=VALUES,
        show="workbook",
    )
