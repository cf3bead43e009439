"""What the two column reports share: the standard's arithmetic as live tables, and our departures from it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal

from monitoring.calculations.schemas.columns import PathwayInput, SampleRow
from monitoring.calculations.schemas.grazing_comparison import UseGroup
from monitoring.methods.columns.mixing import LITTER_QUADRAT_M2
from monitoring.sheets.layouts.columns import COLUMN, DEPLOYMENT, TYPE
from monitoring.text import Text
from reports.document import Cell, Deferred, Field, Link, Table
from reports.formulas import Formula, interval_ref, live, live_ends, live_interval, ref, t975
from reports.words import CI95, Words, between, number

PATHWAYS = {choice.value: choice.name for choice in TYPE.choices}
PATHWAY = Text("Pathway", "输入途径")
DEPTH = Text("Depth", "土层")
INPUT = Text("Carbon input", "有机碳输入量")
UNIT = "g·m⁻²"
LEFT_OUT = {"columns.excluded", "columns.lost", "columns.incomplete"}
GROSS = Text(
    "The amounts are gross input over the whole time in the ground, not a net carbon sink.",
    "所列数值为监测柱埋设期间的总输入量，不是净碳汇。",
)
DEPARTURES = (
    Text(
        "The standard labels [C] and F as percentages, but its factor 10000 holds only for fractions. Both "
        "enter the formula as fractions.",
        "规范将 [C] 和 F 的单位标为 %，但换算系数 10000 只对小数成立，因此二者均以小数代入。",
    ),
    Text(
        "The standard gives no interval. The 95% t interval here adds the error of the controls' mean δ¹³C, "
        "which all columns share, to the scatter of the columns.",
        "规范未规定置信区间。本报告的 95% t 区间同时计入监测柱之间的变异，"
        "以及各柱共用的对照δ¹³C 均值的误差。",
    ),
)
_DF = "IF([v1]+[v2]=0,MIN([n],[n_control])-1,([v1]+[v2])^2/([v1]^2/([n]-1)+[v2]^2/([n_control]-1)))"
_HALF_WIDTH = f"[se]*{t975('[df]')}"


def depth(result: PathwayInput | UseGroup) -> str:
    return f"{number(result['top_cm'])}–{number(result['bottom_cm'])} cm"


def period(results: Sequence[PathwayInput]) -> Words:
    starts = [result["installed"] for result in results if result["installed"]]
    ends = [result["retrieved"] for result in results if result["retrieved"]]
    return between(min(starts), max(ends)) if starts and ends else Text("period not recorded", "时段未记录")


def _sample(key: str, rows: int | Sequence[int]) -> str:
    return ref(f"in.samples.{key}", rows)


def _is_partial(total: PathwayInput) -> bool:
    return any(note["code"] == "columns.total_without" for note in total["warnings"])


def _names(result: PathwayInput) -> list[Words]:
    return [result["deployment"], depth(result), PATHWAYS[result["pathway"]]]


def _pathway_row(result: PathwayInput, *cells: Formula | float | None) -> list[Cell]:
    return [
        *_names(result),
        *cells,
        live("SQRT([v1]+[v2])", result["se_g_m2"]),
        live(_DF, result["df"]),
        live_interval("[input]", _HALF_WIDTH, result["ci95_g_m2"]),
    ]


def _controls(result: PathwayInput) -> str:
    return _sample("d13c_soil", [control["row"] for control in result["controls"]])


class Arithmetic:
    """The tables `traced`, a row per sample, and `pathways`, a row per result and then per total."""

    def __init__(
        self, samples: Sequence[SampleRow], results: Sequence[PathwayInput], totals: Sequence[PathwayInput]
    ) -> None:
        self.samples, self.results, self._totals = samples, results, totals
        edges = accumulate((len(result["columns"]) for result in results), initial=0)
        self._spans = [range(*ends) for ends in pairwise(edges)]  # each result's rows in `traced`

    @cached_property
    def traced(self) -> list[list[Cell]]:
        return [row for result in self.results for row in self._traced_rows(result)]

    @cached_property
    def pathways(self) -> list[list[Cell]]:
        ranges: dict[tuple[str, str], list[int]] = defaultdict(list)
        for index, result in enumerate(self.results):
            ranges[result["deployment"], result["pathway"]].append(index)
        return [
            *map(self._result_row, self.results, self._spans),
            *(
                self._total_row(total, ranges[total["deployment"], total["pathway"]])
                for total in self._totals
            ),
        ]

    @cached_property
    def _column_rows(self) -> dict[tuple[str, str], list[int]]:
        rows = defaultdict(list)
        for index, sample in enumerate(self.samples):
            rows[sample["deployment"], sample["column"]].append(index)
        return rows

    def _on_top(self, key: str, row: int) -> str:
        """A litter value, which may have been entered for another range of the same column."""
        sample = self.samples[row]
        rows = [row, *self._column_rows[sample["deployment"], sample["column"]]]
        return _sample(key, next(index for index in rows if self.samples[index].get(key) is not None))

    def _source(self, basis: str, row: int) -> str:
        if basis in ("root", "mixed"):
            return _sample(f"d13c_{basis}", row)
        root, litter = _sample("d13c_root", row), self._on_top("d13c_litter", row)
        if basis == "litter":
            return litter
        if basis == "mean":
            return f"({root}+{litter})/2"
        roots = f"{_sample('root_mass_g', row)}/(PI()*({_sample('diameter_cm', row)}/200)^2)"
        litters = f"{self._on_top('litter_mass_g', row)}/{LITTER_QUADRAT_M2}"
        return f"({root}*{roots}+{litter}*{litters})/({roots}+{litters})"

    def _traced_rows(self, result: PathwayInput) -> Iterator[list[Cell]]:
        names, controls = _names(result), _controls(result)
        for column in result["columns"]:
            row = column["row"]
            thickness = f"({_sample('bottom_cm', row)}-{_sample('top_cm', row)})"
            total = (
                f"{_sample('bulk_density_g_cm3', row)}*{_sample('soc_percent', row)}/100*{thickness}*10000"
            )
            yield [
                *names,
                Link(column["column"], self.samples[row].get("record")),
                Formula(_sample("d13c_soil", row), column["d13c_soil"]),
                Formula(f"AVERAGE({controls})", column["d13c_control"]),
                Formula(self._source(column["source_basis"], row), column["d13c_source"]),
                Formula("([soil]-[control])/([source]-[control])", column["fraction"]),
                Formula(total, column["total_g_m2"]),
                Formula("[total]*[fraction]", column["input_g_m2"]),
            ]

    def _result_row(self, result: PathwayInput, span: range) -> list[Cell]:
        inputs, controls = ref("traced.input", span), _controls(result)
        return _pathway_row(
            result,
            Formula(f"COUNT({inputs})", result["n"]),
            Formula(f"COUNT({controls})", len(result["controls"])),
            Formula(f"AVERAGE({ref('traced.fraction', span)})", result["fraction"]),
            Formula(f"AVERAGE({inputs})", result["input_g_m2"]),
            live(f"VAR({inputs})/[n]", result["v1"]),
            live(f"({self._slope(span)})^2*VAR({controls})/[n_control]", result["v2"]),
        )

    @staticmethod
    def _slope(span: range) -> str:
        """How much the mean input moves for 1‰ in the controls."""
        keys = ("total", "fraction", "source", "control")
        total, fraction, source, control = (ref(f"traced.{key}", span) for key in keys)
        return f"SUMPRODUCT({total}*({fraction}-1)/({source}-{control}))/[n]"

    def _total_row(self, total: PathwayInput, parts: Sequence[int]) -> list[Cell]:
        """Ranges are added within each column, and within each control, before any variance is taken."""
        ranges = [self.results[index] for index in parts]
        everywhere = set.intersection(*({c["column"] for c in result["controls"]} for result in ranges))
        if _is_partial(total):
            values = total["fraction"], total["input_g_m2"], total["v1"], total["v2"]
            return _pathway_row(total, total["n"], len(everywhere), *values)
        spans = [self._spans[index] for index in parts]

        def summed(key: str) -> list[str]:
            return ["+".join(ref(f"traced.{key}", row) for row in rows) for rows in zip(*spans, strict=True)]

        effects = [
            "+".join(
                f"{self._slope(span)}*{_sample('d13c_soil', control['row'])}"
                for span, control in zip(spans, controls, strict=True)
            )
            for controls in zip(*(result["controls"] for result in ranges), strict=True)
        ]
        inputs = summed("input")
        shares = [f"IF({c}=0,0,({i})/({c}))" for i, c in zip(inputs, summed("total"), strict=True)]
        return _pathway_row(
            total,
            Formula(ref("n", parts[0]), total["n"]),
            Formula(ref("n_control", parts[0]), len(everywhere)),
            Formula(f"AVERAGE({','.join(shares)})", total["fraction"]),
            Formula(f"AVERAGE({','.join(inputs)})", total["input_g_m2"]),
            live(f"VAR({','.join(inputs)})/[n]", total["v1"]),
            live(f"VAR({','.join(effects)})/[n_control]", total["v2"]),
        )

    def tables(self, show_traced: Literal["all", "workbook"]) -> list[Table]:
        """A report on one deployment shows `traced`, and need not name the deployment in each row."""
        first = 1 if show_traced == "all" else 0
        names = [Field("deployment", DEPLOYMENT.name), Field("depth", DEPTH), Field("pathway", PATHWAY)]
        traced = [
            *names,
            Field("column", COLUMN.name),
            Field("soil", Text("Fill δ¹³C", "填充物δ¹³C"), "‰", 2),
            Field("control", Text("Controls' δ¹³C", "对照δ¹³C"), "‰", 2),
            Field("source", Text("Source δ¹³C", "碳源δ¹³C"), "‰", 2),
            Field("fraction", Text("Fraction F", "比例 F"), digits=4),
            Field("total", Text("Total carbon", "有机碳总量"), UNIT, 1),
            Field("input", INPUT, UNIT, 2),
        ]
        pathways = [
            *names,
            Field("n", Text("Columns", "监测柱数")),
            Field("n_control", Text("Controls", "对照柱数")),
            Field("fraction", Text("Mean F", "平均比例 F"), digits=4),
            Field("input", INPUT, UNIT, 2),
            Field("v1", Text("Variance from columns", "监测柱方差分量"), digits=2),
            Field("v2", Text("Variance from controls", "对照方差分量"), digits=2),
            Field("se", Text("Standard error", "标准误"), UNIT, 2),
            Field("df", Text("Degrees of freedom", "自由度"), digits=2),
            Field("ci95", CI95, UNIT, 2, interval=True),
        ]
        partial = Text("totals that leave out some columns.", "未包含全部监测柱的整柱合计。")
        return [
            Table(
                "traced",
                Text("Each column", "各监测柱计算"),
                traced[first:],
                Deferred(lambda: [row[first:] for row in self.traced]),
                show=show_traced,
            ),
            Table(
                "pathways",
                Text("Means and intervals", "均值与置信区间"),
                pathways,
                Deferred(lambda: self.pathways),
                values_note=partial if any(map(_is_partial, self._totals)) else "",
                show="workbook",
            ),
        ]


def from_pathways(key: str, index: int, value: float) -> Formula:
    return Formula(ref(f"pathways.{key}", index), value)


def interval_from_pathways(index: int, result: PathwayInput) -> tuple[Formula, Formula] | None:
    return live_ends(interval_ref("pathways.ci95", index), result["ci95_g_m2"])
