"""From profiles and quadrats to rates, as live tables: shared by the rate and restoration reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from monitoring.calculations.schemas.surveys import ChangeJson, SoilComparison, SoilTables
from monitoring.text import Text
from reports.content.survey_statistics import Live, Statistics
from reports.content.survey_words import DENSITY, EQUAL_MASS, FIXED_DEPTH, POINT, RATE, SITE
from reports.content.survey_working import Show, Working
from reports.document import Cell, Field, Table
from reports.formulas import Formula, ref
from reports.words import fill

_MEAN = Text("{what}, {year} (t C/hm²)", "{what}，{year} 年（t C/hm²）")
_RATE = Text("{what}, rate (t C/hm²/a)", "{what}，速率（t C/hm²/a）")
_PROFILE_FIELDS = (
    Field("measured", Text("At fixed depth", "固定深度碳密度"), DENSITY, 2),
    Field("mass", Text("Fine earth above the depth", "核算深度内细土质量"), "t/hm²", 0),
    Field("reference", Text("Reference mass", "参考细土质量"), "t/hm²", 0),
    Field("equal", Text("At equal mass", "等质量碳密度"), DENSITY, 2),
)


class Rates:
    def __init__(self, tables: SoilTables) -> None:
        self.working = Working(tables)
        self.statistics = Statistics()
        self.pairs: list[list[Cell]] = []
        self.replicates: list[list[Cell]] = []  # of an activity: its name, the quantity, sites, mean effect

    def rate(
        self,
        site: str,
        what: Text,
        years: Sequence[int],
        change: ChangeJson,
        column: str,
        rows: Sequence[Mapping[str, int]],
    ) -> Live:
        """`rows` give, for each of the two years, the row of `column` that holds each point's density."""
        means = [
            self.statistics.mean([site, fill(_MEAN, what=what, year=year)], ref(column, used.values()), mean)
            for mean, year, used in zip((change["first"], change["second"]), years, rows, strict=True)
        ]
        name, span = (site, fill(_RATE, what=what)), f"({years[1]}-{years[0]})"
        if not change["paired"]:
            terms = [(f"-1/{span}", means[0]), (f"1/{span}", means[1])]
            return replace(self.statistics.combined(name, terms, change["rate"]), rounds=tuple(means))
        start = len(self.pairs)
        for pair in change["point_rates"] or ():
            point, value = str(pair[0]), float(pair[1])
            difference = f"({ref(column, rows[1][point])}-{ref(column, rows[0][point])})/{span}"
            self.pairs.append([site, what, point, Formula(difference, value)])
        cells = ref("pairs.rate", range(start, len(self.pairs)))
        return replace(self.statistics.mean(name, cells, change["rate"]), rounds=tuple(means))

    def soil(self, site: str, years: Sequence[int], soil: SoilComparison, depth: str) -> tuple[Live, Live]:
        """A site's rates at fixed depth and at equal mass. `depth` is the cell that holds the depth."""
        rounds = [{p["point"]: p for p in soil["profiles"] if p["year"] == year} for year in years]
        rows = [
            {point: self.working.add_profile(p, depth) for point, p in profiles.items()}
            for profiles in rounds
        ]
        whole = [rows[0][point] for point, p in rounds[0].items() if p["reaches_depth"]] or rows[0].values()
        for profiles, places in zip(rounds, rows, strict=True):
            for point, profile in profiles.items():
                if not soil["fixed_depth"]["paired"]:
                    mass = f"AVERAGE({ref('profiles.mass', whole)})"
                else:
                    mass = ref("profiles.mass", rows[0][point])
                    if rounds[1][point]["on_bedrock"]:
                        mass = f"MIN({mass},SUM({ref('layers.mass', self.working.spans[rows[1][point]])}))"
                self.working.add_equal_mass(places[point], profile, mass)
        return (
            self.rate(site, FIXED_DEPTH, years, soil["fixed_depth"], "profiles.measured", rows),
            self.rate(site, EQUAL_MASS, years, soil["equal_mass"], "profiles.equal", rows),
        )

    def tables(self, show: Show) -> list[Table]:
        fields = [
            Field("site", SITE),
            Field("what", Text("Quantity", "指标")),
            Field("point", POINT),
            Field("rate", Text("Rate", "速率"), RATE, 4),
        ]
        pairs = Table(
            "pairs", Text("Rates of paired points", "配对样点的速率"), fields, self.pairs, show="workbook"
        )
        group_fields = [
            Field("activity", Text("Activity", "修复措施")),
            fields[1],
            Field("sites", Text("Sites", "样地数")),
            Field("effect", Text("Mean effect", "平均效应"), RATE, 4),
        ]
        title = Text("Independent replicates", "独立重复")
        replicates = Table("replicates", title, group_fields, self.replicates, show="workbook")
        return [
            *self.working.profile_table(_PROFILE_FIELDS, show),
            *self.working.quadrat_table(show),
            *self.working.layer_table("workbook"),
            *([pairs] if self.pairs else []),
            *([replicates] if self.replicates else []),
            *([self.statistics.table()] if self.statistics.rows else []),
        ]
