"""Means, rates and their intervals as one live table, `estimates`, to which headline figures refer."""

from collections.abc import Sequence
from dataclasses import dataclass

from monitoring.calculations.schemas.common import EstimateJson
from monitoring.text import Text
from reports.document import Cell, Field, Number, Table
from reports.formulas import Formula, interval_ref, live, live_ends, live_interval, ref, t975
from reports.words import CI95, Words


@dataclass(frozen=True)
class Live:
    """A row of `estimates`, and the application's numbers for it."""

    row: int
    estimate: EstimateJson
    rounds: tuple["Live", ...] = ()  # of a rate: the two years' means

    def at(self, key: str) -> str:
        return ref(f"estimates.{key}", self.row)

    @property
    def value(self) -> Formula:
        return Formula(self.at("value"), self.estimate["value"])

    @property
    def ends(self) -> tuple[Formula, Formula] | None:
        return live_ends(interval_ref("estimates.ci95", self.row), self.estimate["ci95"])


class Statistics:
    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []

    def _add(
        self, name: Sequence[Words], estimate: EstimateJson, value: str, n: Number, se: Number, df: Number
    ) -> Live:
        ends = live_interval("[value]", f"[se]*{t975('[df]')}", estimate["ci95"])
        self.rows.append([*name, n, Formula(value, estimate["value"]), se, df, ends])
        return Live(len(self.rows) - 1, estimate)

    def mean(self, name: Sequence[Words], cells: str, estimate: EstimateJson) -> Live:
        """`name` is the place and the quantity."""
        n, se = Formula(f"COUNT({cells})", estimate["n"]), live(f"STDEV({cells})/SQRT([n])", estimate["se"])
        return self._add(name, estimate, f"AVERAGE({cells})", n, se, live("[n]-1", estimate["df"]))

    def combined(
        self,
        name: Sequence[Words],
        terms: Sequence[tuple[str, Live]],
        estimate: EstimateJson,
        count: bool = True,
    ) -> Live:
        """Σ weight × independent estimate, with Welch–Satterthwaite's degrees of freedom."""
        value = "+".join(f"({weight})*{term.at('value')}" for weight, term in terms)
        variances = [f"(({weight})*{term.at('se')})^2" for weight, term in terms]
        degrees = [term.at("df") for _, term in terms]
        shares = "+".join(f"({variance})^2/{df}" for variance, df in zip(variances, degrees, strict=True))
        se = live(f"SQRT({'+'.join(variances)})", estimate["se"])
        df = live(f"IF([se]=0,MIN({','.join(degrees)}),[se]^4/({shares}))", estimate["df"])
        n = Formula("+".join(term.at("n") for _, term in terms), estimate["n"]) if count else None
        return self._add(name, estimate, value, n, se, df)

    def converted(
        self, name: Sequence[Words], table: str, row: int, factor: float, estimate: EstimateJson
    ) -> Live:
        """A row of another table with the columns n, input, se and df, times a constant."""
        n, value, se, df = (ref(f"{table}.{key}", row) for key in ("n", "input", "se", "df"))
        errors = live(f"{se}*{factor!r}", estimate["se"]), live(df, estimate["df"])
        return self._add(name, estimate, f"{value}*{factor!r}", Formula(n, estimate["n"]), *errors)

    def total(self, name: Sequence[Words], pools: Sequence[Live], estimate: EstimateJson) -> Live:
        """Pools added up. They share sampling points, so the error does not follow from the rows above."""
        if len(pools) == 1:
            return pools[0]
        value = "+".join(pool.at("value") for pool in pools)
        return self._add(name, estimate, value, estimate["n"], estimate["se"], estimate["df"])

    def table(self) -> Table:
        return Table(
            "estimates",
            Text("Means and intervals", "均值与置信区间"),
            [
                Field("place", Text("Place", "对象")),
                Field("quantity", Text("Quantity", "指标")),
                Field("n", "n"),
                Field("value", Text("Value", "数值"), digits=4),
                Field("se", Text("Standard error", "标准误"), digits=4),
                Field("df", Text("Degrees of freedom", "自由度"), digits=2),
                Field("ci95", CI95, digits=4, interval=True),
            ],
            self.rows,
            values_note=Text(
                "the error of an ecosystem total allows for pools measured at the same points.",
                "生态系统合计的误差计入了同一样点上各碳库之间的相关。",
            ),
            show="workbook",
        )
