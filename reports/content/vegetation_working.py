"""The working of a vegetation report: from what was weighed to each quadrat's values and their statistics."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from monitoring.calculations.outcome_sentences import UNITS, indicator_label
from monitoring.calculations.schemas.common import EstimateJson
from monitoring.calculations.schemas.vegetation import (
    ActivityEffect,
    Change,
    Contrast,
    Group,
    Measure,
    PlantJson,
    QuadratFigures,
    QuadratValue,
    Recovery,
    Side,
    SiteMean,
    Uncertain,
    VegetationTables,
)
from monitoring.sheets.cells import bare_code
from monitoring.text import Text
from reports.content import survey_words as words
from reports.content.quadrat_masses import MassFormulas
from reports.content.survey_statistics import Live, Statistics
from reports.document import Cell, Field, Link, Number, Table
from reports.formulas import Formula, live, ref
from reports.words import Words

INDICATOR, QUADRAT = Text("Indicator", "指标"), Text("Quadrat", "样方")
_VALUE = Text("Value", "数值")
_MOST_TERMS = 100  # more would not fit a spreadsheet's formula


def label(measure: Measure) -> Text:
    """The indicator, with whatever sets its basis apart."""
    return Text(*(indicator_label(measure["indicator"], measure["basis"], each) for each in Text._fields))


def _column(measure: Measure) -> str:
    """A quadrat may have cover and Shannon's H on two bases each."""
    basis = measure["basis"]
    return measure["indicator"] + ("_summed" if basis["summed"] else "") + (basis["share_of"] or "")


def _estimate(value: float, errors: Uncertain) -> EstimateJson:
    return {"value": value, "n": errors["n"], "se": errors["se"], "df": errors["df"], "ci95": errors["ci95"]}


class VegetationWorking:
    """Each method adds the rows behind one figure, and returns where the figure stands."""

    def __init__(self, tables: VegetationTables, output: Recovery) -> None:
        self._species, self._masses = tables.get("species", []), MassFormulas(tables)
        self._quadrats = output["quadrats"]
        plants = (plant for quadrat in self._quadrats for plant in quadrat["plants"])
        self._plant_rows = {plant["row"]: index for index, plant in enumerate(plants)}
        self._statistics = Statistics()
        self._means: dict[tuple[str, tuple[int, ...]], Live] = {}
        self._point_changes: list[list[Cell]] = []
        self._replicates: list[list[Cell]] = []

    def _mass(self, plants: Sequence[PlantJson]) -> str:
        return ref("plants.mass", (self._plant_rows[plant["row"]] for plant in plants))

    def _cover(self, plants: Sequence[PlantJson]) -> str:
        return ref("in.species.cover_percent", (plant["row"] for plant in plants))

    def _shannon(self, plants: Sequence[PlantJson], by_mass: bool) -> str:
        """ln T − Σ m ln m / T, where m is a species' amount and T their total."""
        cells, by_species = self._mass if by_mass else self._cover, defaultdict(list)
        for plant in plants:
            if plant["dry_g_m2"] if by_mass else self._species[plant["row"]].get("cover_percent"):
                by_species[bare_code(plant["name"])].append(plant)
        if not 1 < len(by_species) <= _MOST_TERMS:
            return ""
        amounts = [cells(rows) if len(rows) == 1 else f"SUM({cells(rows)})" for rows in by_species.values()]
        total = f"SUM({cells(plants)})"
        return f"LN({total})-({'+'.join(f'{amount}*LN({amount})' for amount in amounts)})/{total}"

    def _expression(self, row: int, measure: Measure) -> str:
        """Empty for a count, and where no cell is needed to see that the value is 0."""
        indicator, plants = measure["indicator"], self._quadrats[row]["plants"]
        if indicator.endswith("_g_m2"):
            return self._masses.of_quadrat(row, indicator.removesuffix("_g_m2"))
        if indicator == "shannon":
            return self._shannon(plants, measure["basis"]["share_of"] == "dry_mass")
        if indicator == "edible_percent":
            edible = [plant for plant in plants if plant["edible"]]
            return f"100*SUM({self._mass(edible)})/SUM({self._mass(plants)})" if edible else ""
        if measure["basis"]["summed"]:
            return f"SUM({self._cover(plants)})" if plants else ""
        return "" if indicator == "richness" else ref(f"in.quadrats.{indicator}", row)

    def _value(self, row: int, value: QuadratValue) -> Number:
        expression = self._expression(row, value)
        return Formula(expression, value["value"]) if expression else value["value"]

    def _mean(self, place: str, measure: Measure, rows: Sequence[int], estimate: EstimateJson) -> Live:
        key = _column(measure), tuple(rows)
        if key not in self._means:
            cells = ref(f"values.{_column(measure)}", rows)
            self._means[key] = self._statistics.mean([place, label(measure)], cells, estimate)
        return self._means[key]

    def site_mean(self, mean: SiteMean) -> Live:
        place = f"{mean['site']} · {words.year_name(mean['year'])}"
        return self._mean(place, mean, mean["rows"], _estimate(mean["mean"], mean))

    def group(self, site: str, year: int | None, measure: Measure, group: Group) -> Live:
        return self._mean(f"{site} · {words.year_name(year)}", measure, group["rows"], group)

    def _difference(self, place: str, measure: Measure, one: Live, other: Live, gap: EstimateJson) -> Live:
        return self._statistics.combined([place, label(measure)], [("1", one), ("-1", other)], gap)

    def contrast(self, contrast: Contrast) -> tuple[Live, Live, Live]:
        """The treated site's mean, the reference's, and their difference."""
        site, reference, year = contrast["site"], contrast["reference"], contrast["year"]
        treated = self.group(site, year, contrast, contrast["treated"])
        control = self.group(reference, year, contrast, contrast["control"])
        place, gap = f"{site} − {reference} · {words.year_name(year)}", contrast["difference"]
        return treated, control, self._difference(place, contrast, treated, control, _estimate(gap, contrast))

    def _own_change(self, site: str, change: Change, side: Side) -> Live:
        place = f"{site} · {change['from_year']}–{change['to_year']}"
        if side["point_changes"] is None:
            first = self.group(site, change["from_year"], change, side["first"])
            last = self.group(site, change["to_year"], change, side["last"])
            return self._difference(place, change, last, first, side["change"])
        start, column = len(self._point_changes), f"values.{_column(change)}"
        for before, after, value in zip(
            side["first"]["rows"], side["last"]["rows"], side["point_changes"], strict=True
        ):
            difference = Formula(f"{ref(column, after)}-{ref(column, before)}", value)
            self._point_changes.append([place, self._quadrats[after]["point"], label(change), difference])
        cells = ref("point_changes.change", range(start, len(self._point_changes)))
        return self._statistics.mean([place, label(change)], cells, side["change"])

    def effect(self, change: Change) -> tuple[Live, Live, Live]:
        """The treated site's change, the reference's, and their difference."""
        treated = self._own_change(change["site"], change, change["treated"])
        control = self._own_change(change["reference"], change, change["control"])
        place = f"{change['site']} − {change['reference']} · {change['from_year']}–{change['to_year']}"
        effect = _estimate(change["effect"], change)
        return treated, control, self._difference(place, change, treated, control, effect)

    def activity(self, name: str, effect: ActivityEffect, of_sites: Sequence[Live]) -> Live:
        """`of_sites` are the effects in the order of the result's `changes`."""
        start = len(self._replicates)
        for group, value in zip(effect["groups"], effect["replicates"], strict=True):
            cells = ref("estimates.value", [of_sites[place].row for place in group])
            self._replicates.append([name, label(effect), len(group), Formula(f"AVERAGE({cells})", value)])
        cells = ref("replicates.effect", range(start, len(self._replicates)))
        return self._statistics.mean([name, label(effect)], cells, _estimate(effect["effect"], effect))

    @staticmethod
    def _place(quadrat: QuadratFigures) -> list[Cell]:
        return [quadrat["site"], words.year_name(quadrat["year"]), Link(quadrat["point"], quadrat["record"])]

    def _values_table(self, place: list[Field]) -> Table:
        fields: dict[str, Field] = {}
        for value in (value for quadrat in self._quadrats for value in quadrat["values"]):
            unit = UNITS[value["indicator"]]
            basis = value["basis"].copy()
            basis["frame_m2"] = basis["root_depth_cm"] = None  # these may differ from row to row
            name = label({"indicator": value["indicator"], "basis": basis})
            unit_name: Words = unit.of_value if unit.of_value.en else ""
            fields.setdefault(_column(value), Field(_column(value), name, unit_name, unit.digits))
        rows = []
        for row, quadrat in enumerate(self._quadrats):
            cells = {_column(value): self._value(row, value) for value in quadrat["values"]}
            rows.append([*self._place(quadrat), *map(cells.get, fields)])
        counted = Text(
            "richness is a count of the quadrat's species; a 0 needs no formula.",
            "物种数由样方的分种记录计数得到；为 0 的值不列公式。",
        )
        title = Text("Values of each quadrat", "各样方的指标值")
        return Table("values", title, [*place, *fields.values()], rows, values_note=counted, show="screen")

    def _plants_table(self, place: list[Field]) -> Table:
        fields = [
            *place,
            Field("name", Text("Counted as", "计作物种")),
            Field("edible", Text("Edible", "是否可食")),
            Field("mass", Text("Dry mass", "干重"), "g/m²", 2),
        ]
        rows = [
            [
                *(*self._place(quadrat), plant["name"], plant["edible"]),
                live(self._masses.of_species(plant["row"], row), plant["dry_g_m2"]),
            ]
            for row, quadrat in enumerate(self._quadrats)
            for plant in quadrat["plants"]
        ]
        return Table("plants", Text("Species as counted", "分种干重"), fields, rows, show="workbook")

    def tables(self) -> Iterator[Table]:
        """Call it last: it holds the rows that the other methods have added."""
        place = [Field("site", words.SITE), Field("year", words.YEAR), Field("point", QUADRAT)]
        about = [Field("place", Text("Place", "对象")), Field("indicator", INDICATOR)]
        changes = [about[0], place[2], about[1], Field("change", Text("Change", "变化量"), digits=4)]
        replicates = [*about, Field("sites", Text("Sites", "样地数")), Field("effect", _VALUE, digits=4)]
        every = (
            self._values_table(place),
            self._plants_table(place),
            Table(
                "point_changes",
                Text("Changes of permanent quadrats", "固定样方的变化量"),
                changes,
                self._point_changes,
                show="workbook",
            ),
            Table(
                "replicates",
                Text("Independent replicates", "独立重复"),
                replicates,
                self._replicates,
                values_note=Text("the sites are counted.", "样地数由计数得到。"),
                show="workbook",
            ),
            self._statistics.table(),
        )
        return (table for table in every if table.rows)
