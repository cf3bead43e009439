"""Regional rates by remote sensing: the map, and how well the models behind it predict."""

import numpy as np

from monitoring.calculations.remote_sensing import PREVIEW_FILE
from monitoring.calculations.schemas.remote_sensing import MappedRate, RemoteSensing, RemoteSensingInputs
from monitoring.text import Text
from reports.charts import Axis, Chart, HeatMap, Series
from reports.content import region_words as said
from reports.content.region_words import RATE_UNIT, given, summed
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Heading,
    Link,
    Paragraph,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, live, ref
from reports.words import CI95, number, p_cell, term

_PREDICTED_AREA = Text("Predicted area", "反演面积")
_OUTSIDE = Text("Outside the sites' range", "超出样地取值范围")
_TOTAL = Text("Annual total", "年固碳量")
_OBSERVED, _PREDICTED = Text("Observed", "实测值"), Text("Predicted", "预测值")
_FROM_PIXELS = Text("they are sums over the rasters' pixels.", "它们由栅格逐像元统计得到。")
_NO_SKILL = Verdict(
    Text("A model has no skill: do not rely on this map", "部分模型未通过精度验证，分布图不可采信"),
    "bad",
    Text(
        "See the warnings. Area weighting is the safer method here.", "详见注意事项。此时宜改用面积加权法。"
    ),
)
_VALIDATION = Text(
    "Each site in turn is hidden, the model is fitted to the others, and its prediction is compared with "
    "what was measured there. R² is 1 for a perfect model, and 0 or less for one no better than the mean. "
    "RMSE is the typical error; a positive bias means overestimation. A model has skill if R² is above 0 "
    "and the regression is significant (p < 0.05).",
    "依次隐去每个样地，用其余样地建模，再把预测值与该样地的实测值比较。"
    "R² 为 1 表示完全准确，不大于 0 表示不如直接取平均值；RMSE 是典型的误差大小；偏差为正表示高估。"
    "R² 大于 0 且回归显著（p < 0.05）时，认为模型有预测能力。",
)
_DEPARTURES = (
    Text(
        "The standard defers to DB15/T 3763, which this software does not implement. It fits a linear "
        "regression for each grassland type and validates it by leaving out one site at a time.",
        "规程要求按 DB15/T 3763 执行，本软件未实现该标准，而是按草地类型建立线性回归模型，并作留一样地交叉验证。",
    ),
    Text(
        "The interval covers the error of the fitted coefficients, not errors in the rasters or the type map.",
        "置信区间只反映回归系数的误差，不含栅格数据和草地类型图的误差。",
    ),
)


def _map(snapshot: Snapshot[RemoteSensingInputs, RemoteSensing]) -> HeatMap:
    drawn = snapshot.output["map"]
    names = {
        "°": (Text("Longitude", "经度"), Text("Latitude", "纬度")),
        "km": (Text("East", "东向"), Text("North", "北向")),
    }
    x, y = (
        (Axis(said.with_unit(name, drawn["unit"])) for name in names[drawn["unit"]])
        if drawn["unit"]
        else (Axis(), Axis())
    )
    values = np.load(snapshot.files[PREVIEW_FILE])
    return HeatMap(
        Text("Predicted sequestration rate", "固碳速率分布图"),
        values,
        RATE_UNIT,
        x,
        y,
        drawn["extent"],
        diverging=bool((values < 0).any()),
        aspect=drawn["aspect"],
        outlines=drawn["outlines"],
        markers=drawn["sites"],
        note=Text(
            "Dots are sites; blank land is not grassland or has no prediction. rates.tif has every pixel.",
            "圆点为样地；空白处为非草地或未能反演。完整分辨率的结果见 rates.tif。",
        ),
    )


def _rate_fields(first: Field) -> list[Field]:
    return [
        first,
        Field("mapped", Text("Mapped grassland", "图上草地面积"), "hm²", 0),
        Field("area", _PREDICTED_AREA, "hm²", 0),
        Field("rate", said.RATE, RATE_UNIT, 3),
        Field("ci95", CI95, RATE_UNIT, 3, interval=True),
        Field("total", _TOTAL, "t C/a", 0),
        Field("outside", _OUTSIDE, "%", 1),
    ]


def _rate_row(name: Text | str, part: MappedRate, rate: str = "") -> list[Cell]:
    share, value = part["outside_share"], part["rate_t_c_ha_a"]
    cells: list[Cell] = [part["area_hm2"], part["predicted_hm2"], live(rate, value) if rate else value]
    total = live("[rate]*[area]", part["total_t_c_a"])
    return [name, *cells, part["ci95_t_c_ha_a"], total, share and 100 * share]


def _rates(output: RemoteSensing) -> tuple[Table, Table]:
    """Each type's rate, and the coefficients and mean predictors that it comes from."""
    models = {model["grassland_type"]: model for model in output["models"]}
    rows = []
    terms: list[list[Cell]] = []
    for part in output["types"]:
        name, first = part["grassland_type"], len(terms)
        if part["mean_predictors"]:
            model = models[name]
            terms.append([name, Text("intercept", "截距"), model["intercept"], 1, None, None])
            columns = (model["slopes"], part["mean_predictors"], model["low"], model["high"])
            terms += [[name, *row] for row in zip(output["predictors"], *columns, strict=True)]
        own = f"#{first}:{len(terms) - 1}]"
        rows.append(_rate_row(name, part, f"SUMPRODUCT([terms.coefficient{own},[terms.mean{own})"))
    every = range(len(rows))
    rows.append(
        _rate_row(said.TOTAL, output, f"{summed('types.total', every)}/{summed('types.area', every)}")
    )
    title = Text("Rate by grassland type", "各草地类型的固碳速率")
    fields = [
        Field("type", said.TYPE),
        Field("term", Text("Term", "模型项")),
        Field("coefficient", Text("Coefficient", "回归系数")),
        Field("mean", Text("Area-weighted mean", "面积加权均值")),
        Field("low", Text("Lowest at a site", "样地最小值")),
        Field("high", Text("Highest at a site", "样地最大值")),
    ]
    fitted = Text("they come from a regression and from the rasters.", "它们由回归拟合和栅格统计得到。")
    return (
        Table("types", title, _rate_fields(fields[0]), rows, values_note=_FROM_PIXELS, main=True, total=True),
        Table("terms", Text("Models", "模型系数"), fields, terms, values_note=fitted),
    )


def _validation(output: RemoteSensing) -> Table:
    rows: list[list[Cell]] = []
    for model in output["models"]:
        own = [
            i for i, site in enumerate(output["sites"]) if site["grassland_type"] == model["grassland_type"]
        ]
        errors, n = ref("sites.error", own), model["n"]
        observed = ref("sites.observed", own)
        rows.append(
            [
                model["grassland_type"],
                n,
                Formula(f"1-SUMSQ({errors})/DEVSQ({observed})", model["r2"]),
                Formula(f"SQRT(SUMSQ({errors})/[n])", model["rmse"]),
                Formula(f"SQRT(DEVSQ({observed})*[n])/([n]-1)", model["rmse_of_mean"]),
                Formula(f"AVERAGE({errors})", model["bias"]),
                p_cell(model["p_value"]),
                model["has_skill"],
            ]
        )
    fields = [
        Field("type", said.TYPE),
        Field("n", Text("Sites", "样地数")),
        Field("r2", "R²", digits=2),
        Field("rmse", "RMSE", RATE_UNIT, 3),
        Field("plain", Text("RMSE of the plain mean", "简单平均的 RMSE"), RATE_UNIT, 3),
        Field("bias", Text("Bias", "偏差"), RATE_UNIT, 3),
        Field("p", "p", digits=3),
        Field("skill", Text("Has skill", "有预测能力")),
    ]
    return Table("validation", Text("Leave-one-site-out validation", "留一样地交叉验证"), fields, rows)


def _scatter(output: RemoteSensing) -> Chart:
    series = []
    for model in output["models"]:
        own = [site for site in output["sites"] if site["grassland_type"] == model["grassland_type"]]
        x, y = [site["observed"] for site in own], [site["predicted"] for site in own]
        series.append(Series("points", x, y, model["grassland_type"]))
    return Chart(
        Text("Observed against predicted", "实测值与预测值"),
        Axis(said.with_unit(_OBSERVED, RATE_UNIT)),
        Axis(said.with_unit(_PREDICTED, RATE_UNIT)),
        series,
        one_to_one=True,
        note=Text("The closer to the diagonal, the better.", "点越靠近对角线，预测越准确。"),
    )


def _sites(snapshot: Snapshot[RemoteSensingInputs, RemoteSensing]) -> Table:
    output, given_rows = snapshot.output, snapshot.inputs.tables["sites"]
    fields = [
        Field("site", said.SITE),
        Field("type", said.TYPE),
        *(Field(f"predictor{i}", name) for i, name in enumerate(output["predictors"])),
        Field("observed", _OBSERVED, RATE_UNIT, 3),
        Field("predicted", Text("Predicted when left out", "留一预测值"), RATE_UNIT, 3),
        Field("error", Text("Error", "误差"), RATE_UNIT, 3),
    ]
    rows: list[list[Cell]] = [
        [
            site["site"],
            site["grassland_type"],
            *site["predictors"],
            Link(
                given(snapshot, "sites", "rate_t_c_ha_a", site["row"]), given_rows[site["row"]].get("record")
            ),
            site.get("predicted"),
            Formula("[predicted]-[observed]", site["predicted"] - site["observed"])
            if "predicted" in site
            else None,
        ]
        for site in output["sites"]
    ]
    note = Text("they are read from the rasters, or come from a regression.", "它们读自栅格或由回归得到。")
    return Table("sites", Text("Sites", "建模样地"), fields, rows, values_note=note)


def _working(output: RemoteSensing) -> Working:
    models = {model["grassland_type"]: model for model in output["models"]}
    steps = []
    for row, part in enumerate(output["types"]):
        if part["mean_predictors"]:
            model = models[part["grassland_type"]]
            pairs = zip(model["slopes"], part["mean_predictors"], strict=True)
            filled = " + ".join([number(model["intercept"]), *(f"{term(b)} × {term(x)}" for b, x in pairs)])
            value = Formula(ref("types.rate", row), part["rate_t_c_ha_a"])
            steps.append(Step(part["grassland_type"], "CSR = a + Σ(b × x)", filled, value, RATE_UNIT, 3))
    return Working(
        Text("Each model at its type's mean predictors x", "将各类草地的因子均值 x 代入模型"), steps
    )


def build(snapshot: Snapshot[RemoteSensingInputs, RemoteSensing], language: str) -> Content:
    output, settings = snapshot.output, snapshot.inputs.settings
    types, terms = _rates(output)
    rate, total = (ref(f"types.{key}", len(output["types"])) for key in ("rate", "total"))
    regional = Text("Regional rate", "区域固碳速率")
    figures = [
        Figure(
            regional,
            Formula(rate, output["rate_t_c_ha_a"]),
            RATE_UNIT,
            output["ci95_t_c_ha_a"],
            3,
            f"n = {output['n']}",
        ),
        Figure(said.AS_CO2, Formula(f"{rate}*44/12", output["rate_t_co2_ha_a"]), "t CO₂/hm²/a", digits=3),
        Figure(_TOTAL, Formula(total, output["total_t_c_a"]), "t C/a", output["total_ci95_t_c_a"], 0),
        Figure(_OUTSIDE, 100 * (output["outside_share"] or 0), "%", digits=1),
    ]
    blocks: list[Block] = [
        said.RESULTS,
        said.rate_verdict(output) if output["has_skill"] else _NO_SKILL,
        Figures(figures),
        said.warnings(output["warnings"]),
        said.rate_basis(settings, language),
        _map(snapshot),
        types,
    ]
    if output["zones"]:
        rows = [_rate_row(zone["region"], zone) for zone in output["zones"]]
        fields = _rate_fields(Field("region", Text("Region", "区域")))
        blocks.append(
            Table(
                "zones",
                Text("Rate by subregion", "各下级区域的固碳速率"),
                fields,
                rows,
                values_note=_FROM_PIXELS,
            )
        )
    blocks += [Heading(Text("Validation of the models", "模型精度验证")), Paragraph(_VALIDATION)]
    blocks += [_validation(output), _scatter(output), said.WORKING, _working(output), terms, _sites(snapshot)]
    return Content(blocks, settings.get("region", ""), said.period(settings), output["left_out"], _DEPARTURES)
