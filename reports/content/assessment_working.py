"""The tables of an assessment's working, eq. 1–8 and 10–11, as live formulas that refer to each other."""

from collections.abc import Callable, Mapping, Sequence

from monitoring.calculations.schemas.assessment import (
    ActivityArea,
    Assessment,
    AssessmentInputs,
    GradeShare,
    StockTerm,
)
from monitoring.methods.sink.density import is_undegraded
from monitoring.sheets.layouts import sink
from monitoring.text import Text
from reports.content import region_words as said
from reports.content.factors import FACTOR
from reports.content.region_words import DENSITY_UNIT, given, summed
from reports.document import Cell, Field, Number, Snapshot, Table
from reports.formulas import Formula, live, live_ends, ref
from reports.render.cells import split_ends
from reports.words import CI95

_YEAR, _ACTIVITY = Field("year", sink.YEAR.name), Field("activity", sink.ACTIVITY.name)
_TYPE = Field("type", said.TYPE)
_LAND = "SUM([in.types.area_hm2])"
_SIDES = ("low", "high")
_LIMITS = [f"IF([ci95_low]=[ci95_high],0,ABS(([ci95_{side}]-[factor])/([factor]-1))*100)" for side in _SIDES]
_BASES = {
    "density": Text("measured", "实测"),
    "carbon": Text("eq. 3", "公式（3）"),
    "matter": Text("eq. 3 and 4", "公式（3）、（4）"),
}
_SOURCES = {
    "reported": Text("statistics", "统计数据"),
    "downscaled": Text("parent unit, eq. 7", "上级单元推算（7）"),
    "interpolated": Text("linear regression", "线性回归插补"),
}
UNMANAGED = Text("unmanaged remainder", "未管理的其余草地")


class _Grade(GradeShare):
    grassland_type: str


def where(rows: Sequence[Mapping[str, object]], **wanted: object) -> list[int]:
    return [i for i, row in enumerate(rows) if all(row.get(key) == value for key, value in wanted.items())]


def _area_row(managed: StockTerm) -> int:
    assert managed["area"] is not None
    return managed["area"]


class Arithmetic:
    def __init__(self, snapshot: Snapshot[AssessmentInputs, Assessment]) -> None:
        self.snapshot, self.output, self.inputs = snapshot, snapshot.output, snapshot.inputs.tables
        self.type_rows = {each["grassland_type"]: i for i, each in enumerate(self.output["types"])}
        self.factor_rows = {
            (f["grassland_type"], f["group"]): i for i, f in enumerate(self.output["factors"])
        }
        self.grades: list[_Grade] = [
            {**grade, "grassland_type": each["grassland_type"]}
            for each in self.output["types"]
            for grade in each["grades"]
            if self._uses_grades(each["grassland_type"], grade["year"])
        ]

    def _uses_grades(self, name: str, year: int) -> bool:
        return bool(where(self.output["cells"], grassland_type=name, year=year, measured_row=None))

    def backgrounds(self) -> Table:
        rows: list[list[Cell]] = []
        for index, each in enumerate(self.output["types"]):

            def cell(key: str, row: int = index) -> str:
                return ref(f"in.types.{key}", row)

            share = cell("carbon_in_som_percent")
            carbon = f"{cell('som_percent')}*IF({share}>0,{share},58)/100"
            carbon = cell("soc_percent") if each["basis"] == "carbon" else carbon
            depth = f"IF({cell('depth_cm')}>0,{cell('depth_cm')},30)"
            computed = (
                f"{carbon}/100*{depth}*{cell('bulk_density_g_cm3')}*(1-{cell('gravel_percent')}/100)*100"
            )
            density = cell("density_t_c_ha") if each["basis"] == "density" else computed
            rows.append(
                [
                    each["grassland_type"],
                    given(self.snapshot, "types", "area_hm2", index),
                    Formula(f"[area]/{_LAND}", each["share"]),
                    Formula(density, each["density_t_c_ha"]),
                    _BASES[each["basis"]],
                    given(self.snapshot, "types", "uncertainty_percent", index),
                ]
            )
        fields = [
            _TYPE,
            Field("area", said.AREA, "hm²", 0),
            Field("share", Text("Share of the area", "面积比例"), digits=4),
            Field("density", sink.TYPES["density_t_c_ha"].name, DENSITY_UNIT, 2),
            Field("basis", Text("From", "取值方式")),
            Field("uncertainty", sink.UNCERTAINTY.name, "%", 1),
        ]
        return Table("backgrounds", Text("Background densities", "本底有机碳密度"), fields, rows)

    def _known_area(self, area: ActivityArea) -> list[Cell]:
        """Eq. 7, then eq. 6."""
        first, last = area["rows"][0], area["rows"][-1]
        original = ref("in.activities.area_hm2", first)
        if area["source"] == "downscaled":
            now, then = (ref("in.activities.parent_area_hm2", row) for row in (first, last))
            original = f"{original}/{now}*{then}"
        reported, reconciled = None, "[original]"
        if (grassland := area["reported_grassland_hm2"]) is not None:
            stating = where(self.inputs["activities"], reported_grassland_hm2=grassland)
            row = min(stating, key=lambda row: abs(self.inputs["activities"][row]["year"] - area["year"]))
            reported = given(self.snapshot, "activities", "reported_grassland_hm2", row)
            listed = summed("areas.original", where(self.output["areas"], year=area["year"]))
            reconciled = f"[original]*{_LAND}/MAX([reported],{listed})"
        return [Formula(original, area["original_hm2"]), reported, Formula(reconciled, area["area_hm2"]), ""]

    def _interpolated_area(self, area: ActivityArea) -> list[Cell]:
        areas = self.output["areas"]
        series = where(areas, activity=area["activity"], grassland_type=area["grassland_type"])
        known = [row for row in series if areas[row]["source"] != "interpolated"]
        x, y, n = ref("areas.year", known), ref("areas.area", known), len(known)
        line = f"FORECAST([year],{y},{x})"
        half = f"TINV(0.05,{n - 2})*STEYX({y},{x})*SQRT(1/{n}+([year]-AVERAGE({x}))^2/DEVSQ({x}))"
        ends = live_ends((f"MAX(0,{line}{sign}{half})" for sign in "-+"), area["ci95_hm2"])
        return [None, None, Formula(f"MAX(0,{line})", area["area_hm2"]), ends]

    def areas(self) -> Table:
        rows: list[list[Cell]] = [
            [
                " · ".join(filter(None, (area["activity"], area["grassland_type"]))),
                area["year"],
                _SOURCES[area["source"]],
                *(self._interpolated_area if area["source"] == "interpolated" else self._known_area)(area),
            ]
            for area in self.output["areas"]
        ]
        fields = [
            _ACTIVITY,
            _YEAR,
            Field("source", said.SOURCE),
            Field("original", Text("Original area", "原始面积"), "hm²", 0),
            Field("reported", sink.ACTIVITIES["reported_grassland_hm2"].name, "hm²", 0),
            Field("area", Text("Area used", "采用面积"), "hm²", 0),
            Field("ci95", CI95, "hm²", 0, interval=True),
        ]
        return Table("areas", Text("Activity areas (eq. 6, 7)", "管理活动面积（公式 6、7）"), fields, rows)

    def factors(self) -> Table:
        rows: list[list[Cell]] = []
        for each in self.output["factors"]:
            source: Cell = Text("Appendix A", "按附录 A 计算")
            if (row := each["row"]) is None:
                key = {"grassland_type": each["grassland_type"], "group": each["group"]}
                (group,) = where(self.output["appendix_a"]["groups"], **key)
                cells = [ref(f"derived.{name}", group) for name in ("factor", "ci95_low", "ci95_high")]
            else:
                cells = [ref(f"in.factors.{name}", row) for name in ("factor", "factor_low", "factor_high")]
                source = self.inputs["factors"][row].get("source")
            factor, ends = Formula(cells[0], each["factor"]), live_ends(cells[1:], each["ci95"])
            limits = live_ends(_LIMITS, each["standard_uncertainty_percent"])
            rows.append([each["grassland_type"], each["group"], factor, ends, *split_ends(limits), source])
        fields = [
            _TYPE,
            Field("group", sink.GROUP.name),
            Field("factor", FACTOR, digits=4),
            Field("ci95", CI95, digits=4, interval=True),
            Field("limits_low", Text("Lower uncertainty (eq. A.4)", "不确定性下限"), "%", 1),
            Field("limits_high", Text("Upper uncertainty (eq. A.3)", "不确定性上限"), "%", 1),
            Field("source", said.SOURCE),
        ]
        return Table("factors", Text("Factors used", "采用的变化系数"), fields, rows)

    def _grade_factor(self, grade: _Grade) -> int | None:
        return (
            None
            if is_undegraded(grade["grade"])
            else self.factor_rows[grade["grassland_type"], grade["grade"]]
        )

    def degradation(self) -> Table:
        rows: list[list[Cell]] = []
        for grade in self.grades:
            own = where(self.grades, grassland_type=grade["grassland_type"], year=grade["year"])
            column = "in.degradation.share_percent"
            share = f"{ref(column, grade['row'])}/{summed(column, (self.grades[i]['row'] for i in own))}"
            row = self._grade_factor(grade)
            value = 1 if row is None else self.output["factors"][row]["factor"]
            rows.append(
                [
                    str(grade["year"]),
                    grade["grassland_type"],
                    grade["grade"],
                    Formula(share, grade["share"]),
                    1 if row is None else Formula(ref("factors.factor", row), value),
                    Formula("[share]*[factor]", grade["share"] * value),
                ]
            )
        fields = [
            _YEAR,
            _TYPE,
            Field("grade", sink.DEGRADATION["grade"].name),
            Field("share", Text("Share of the area", "面积比例"), digits=4),
            Field("factor", FACTOR, digits=4),
            Field("part", Text("Share × factor", "比例 × 系数"), digits=4),
        ]
        return Table("degradation", Text("Degradation (eq. 2)", "退化系数（公式 2）"), fields, rows)

    def _per_type(self, cell: StockTerm, of_area: Callable[[int], str]) -> str:
        """Eq. 5, unless the area is already this type's."""
        share = ref("backgrounds.share", self.type_rows[cell["grassland_type"]])
        row = _area_row(cell)
        return (
            f"{of_area(row)}*{share}" if self.output["areas"][row]["grassland_type"] is None else of_area(row)
        )

    def _beside(self, cell: StockTerm, rows: Sequence[StockTerm | _Grade]) -> list[int]:
        return where(rows, year=cell["year"], grassland_type=cell["grassland_type"])

    def _managed(self, cell: StockTerm) -> list[int]:
        return [
            row for row in self._beside(cell, self.output["cells"]) if self.output["cells"][row]["activity"]
        ]

    def terms(self) -> Table:
        rows: list[list[Cell]] = []
        for cell in self.output["cells"]:
            name, own = cell["grassland_type"], self.type_rows[cell["grassland_type"]]
            if cell["activity"]:
                area = self._per_type(cell, lambda row: ref("areas.area", row))
            else:
                area = f"MAX(0,{ref('backgrounds.area', own)}-{summed('terms.area', self._managed(cell))})"
            management: Number = cell["management_factor"]
            grades = self._beside(cell, self.grades)
            density = f"{ref('backgrounds.density', own)}*[management]*[degradation]"
            if cell["measured_row"] is not None:
                density = ref("in.densities.density_t_c_ha", cell["measured_row"])
            elif cell["activity"]:
                management = Formula(
                    ref("factors.factor", self.factor_rows[name, cell["activity"]]), cell["management_factor"]
                )
            rows.append(
                [
                    str(cell["year"]),
                    name,
                    cell["activity"] or UNMANAGED,
                    Formula(area, cell["area_hm2"]),
                    management,
                    live(summed("degradation.part", grades) if grades else "1", cell["degradation_factor"]),
                    Formula(density, cell["density_t_c_ha"]),
                    Formula("[area]*[density]", cell["stock_t_c"]),
                ]
            )
        fields = [
            _YEAR,
            _TYPE,
            _ACTIVITY,
            Field("area", said.AREA, "hm²", 0),
            Field("management", Text("Activity factor", "管理系数"), digits=4),
            Field("degradation", Text("Degradation factor", "退化系数"), digits=4),
            Field("density", Text("Density", "碳密度"), DENSITY_UNIT, 2),
            Field("stock", said.STOCK, "t C", 0),
        ]
        note = Text("A row without factors has a measured density.", "没有系数的行采用实测碳密度。")
        measured = any(cell["measured_row"] is not None for cell in self.output["cells"])
        title = Text("Stocks (eq. 1, 5, 8)", "碳储量（公式 1、5、8）")
        return Table("terms", title, fields, rows, note if measured else "")

    def _spread(self, index: int, cell: StockTerm, side: str) -> str:
        """U × stock by eq. 10 and 11. An empty uncertainty counts as 0, as it does in the calculation."""
        name, stock = cell["grassland_type"], ref("terms.stock", index)

        def limit(row: int) -> str:
            return f"SUM({ref(f'factors.limits_{side}', row)})"

        def reach(row: int) -> str:
            return f"({ref(f'areas.ci95_{side}', row)}-{ref('areas.area', row)})"

        if cell["measured_row"] is not None:
            percents = [ref("in.densities.uncertainty_percent", cell["measured_row"])]
        else:
            percents = [ref("in.types.uncertainty_percent", self.type_rows[name])]
            percents += [limit(self.factor_rows[name, cell["activity"]])] if cell["activity"] else []
            percents += [
                f"{limit(factor)}*{ref('degradation.part', row)}/{ref('terms.degradation', index)}"
                for row in self._beside(cell, self.grades)
                if (factor := self._grade_factor(self.grades[row])) is not None
            ]
        holders = [cell] if cell["activity"] else [self.output["cells"][row] for row in self._managed(cell)]
        parts = [f"{stock}*{percent}/100" for percent in percents] + [
            f"{ref('terms.density', index)}*{self._per_type(holder, reach)}"
            for holder in holders
            if self.output["areas"][_area_row(holder)]["ci95_hm2"]
        ]
        return f"SQRT(SUMSQ({','.join(parts)}))"

    def spreads(self) -> Table:
        rows: list[list[Cell]] = []
        for index, cell in enumerate(self.output["cells"]):
            sides = zip(_SIDES, cell["standard_spread_t_c"] or (), strict=True)
            spreads = [Formula(self._spread(index, cell, side), value) for side, value in sides]
            rows.append([str(cell["year"]), cell["grassland_type"], cell["activity"] or UNMANAGED, *spreads])
        names = (
            Text("Lower U × stock", "不确定性下限 × 储量"),
            Text("Upper U × stock", "不确定性上限 × 储量"),
        )
        fields = [
            _YEAR,
            _TYPE,
            _ACTIVITY,
            *(Field(s, n, "t C", 0) for s, n in zip(_SIDES, names, strict=True)),
        ]
        title = Text("Uncertainty (eq. 10, 11)", "不确定性（公式 10、11）")
        return Table("spreads", title, fields, rows, show="workbook")
