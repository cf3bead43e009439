"""The figures of a flux report."""

from collections.abc import Iterator

import numpy as np

from monitoring.calculations.flux.filled import Columns
from monitoring.calculations.schemas.flux import Flux
from monitoring.methods.flux.series import DAY_S
from monitoring.text import Text
from monitoring.wording.flux import TABLE_1, season_name
from reports.charts import Axis, Chart, HeatMap, Rule, Series
from reports.content.flux_table import amount, is_efflux
from reports.words import fill


def totals(output: Flux) -> Iterator[Chart]:
    key = "efflux_g_c_m2" if is_efflux(output) else "csr_g_c_m2"
    months, days = output["months"], output["days"]
    if any(amount(month) is not None for month in months):
        one_year = len(output["years"]) == 1
        names = [str(int(month["period"][5:])) if one_year else month["period"] for month in months]
        bars = Series(
            "bars",
            names,
            [amount(month) for month in months],
            intervals=[month["ci95_g_c_m2"] for month in months],
        )
        title = Text("Monthly totals, with 95% intervals", "月总量及 95%置信区间")
        yield Chart(
            title, Axis(Text("Month", "月份"), "category"), Axis(TABLE_1[key]), [bars], [Rule("y", 0)]
        )
    if any(amount(day) is not None for day in days):
        running = np.cumsum([amount(day) or 0 for day in days]).tolist()
        line = [None if amount(day) is None else total for day, total in zip(days, running, strict=True)]
        yield Chart(
            Text("Running total of complete days", "完整日的累计值"),
            Axis(kind="date"),
            Axis(TABLE_1[key]),
            [Series("line", [day["period"] for day in days], line)],
            [Rule("y", 0)],
        )


def records(output: Flux, series: Columns) -> Iterator[Chart | HeatMap]:
    if np.isfinite(series["nee_umol"]).any():
        yield _fingerprint(series)
    if seasons := output["ustar_seasons"][:5]:
        threshold = output["years"][0]["ustar_threshold"]
        yield Chart(
            Text("Night NEE against friction velocity", "夜间 NEE 与摩擦风速"),
            Axis("u* (m/s)"),
            Axis("NEE (µmol m⁻² s⁻¹)"),
            [Series("line", s["ustar_m_s"], s["nee_umol"], season_name(s["season"])) for s in seasons],
            [Rule("x", threshold, Text("threshold", "阈值"))] if threshold else [],
            note=Text("Means of twenty u* bins.", "按 u* 分为 20 组后的平均值。"),
        )


def _fingerprint(series: Columns) -> HeatMap:
    chamber, step = str(series["chamber"][0]), int(series["duration_s"][0])
    own = series["chamber"] == chamber
    day, second = np.divmod(series["time_end"][own] - step // 2, DAY_S)
    cells = np.full((DAY_S // step, day[-1] - day[0] + 1), np.nan)
    cells[second // step, day - day[0]] = -series["nee_umol"][own]
    if np.isfinite(cells).any():  # a few spikes would take the whole colour scale
        reach = np.nanpercentile(np.abs(cells), 99)
        cells = cells.clip(-reach, reach)
    first = np.datetime64(int(day[0]), "D")
    start = int((first - first.astype("datetime64[Y]")).astype(int)) + 1
    return HeatMap(
        Text("Uptake by day and hour, measured and filled", "逐日逐时的碳吸收（实测与插补）"),
        cells[::-1],
        "−NEE (µmol m⁻² s⁻¹)",
        Axis(Text("Day of the year", "年积日")),
        Axis(Text("Hour", "时刻")),
        (start, start + cells.shape[1], 0, 24),
        diverging=True,
        note=fill(Text("Chamber {name}.", "{name} 号箱。"), name=chamber) if chamber else "",
    )
