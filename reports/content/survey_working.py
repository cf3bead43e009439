"""From the measured samples to each profile and quadrat, as live tables."""

from collections.abc import Sequence
from typing import Any, Literal, cast

from monitoring.calculations.schemas.surveys import (
    ComparedProfile,
    LayerStock,
    MeasuredProfile,
    QuadratCarbon,
    QuadratRow,
    SoilTables,
    SurveyTables,
    VisitName,
)
from monitoring.methods.ecosystem import PLANT_POOLS
from monitoring.methods.soil import ROCK_DENSITY_G_CM3, SOM_PER_SOC
from monitoring.sheets.layouts import surveys
from monitoring.text import Text
from reports.content.quadrat_masses import MassFormulas
from reports.content.survey_words import DENSITY, POINT, SITE, YEAR, year_name
from reports.document import Cell, Deferred, Field, Link, Table
from reports.formulas import Formula, live, ref

Show = Literal["all", "screen", "workbook"]
_NAMES = (Field("site", SITE), Field("year", YEAR), Field("point", POINT))
_MEASURED = (
    *("soc_g_kg", "som_g_kg", "bulk_density_g_cm3", "gravel_percent"),
    *("ring_dry_mass_g", "ring_volume_cm3", "ring_gravel_g"),
)
_LINKED = ("measured", "stock", "equal")  # figures that lead to their profile
_CUBIC = (
    "[mass]*[share]*([soc]*[share]*(3-2*[share])"
    "+(1-[share])*([slope_top]*(1-[share])-[slope_bottom]*[share]))/1000"
)


def _name(item: VisitName) -> dict[str, Cell]:
    return {
        "site": item["site"],
        "year": year_name(item["year"]),
        "point": Link(item["point"], item["record"]),
    }


def _slope(span: range, knot: int) -> str:
    """PCHIP's slope at a boundary of the layers in `span`; the surface is knot 0."""
    if len(span) == 1:
        return "[soc]"
    rows = {0: (span[0], span[1]), len(span): (span[-1], span[-2])}.get(knot) or (span[knot - 1], span[knot])
    (m1, m2), (c1, c2) = ([ref(f"layers.{key}", row) for row in rows] for key in ("mass", "soc"))
    if knot in (0, len(span)):
        return f"MAX(0,((2*{m1}+{m2})*{c1}-{m1}*{c2})/({m1}+{m2}))"
    return f"IF({c1}*{c2}=0,0,3*({m1}+{m2})/((2*{m2}+{m1})/{c1}+({m2}+2*{m1})/{c2}))"


class Working:
    """The tables `layers`, `profiles` and `quadrats`."""

    def __init__(self, tables: SoilTables) -> None:
        self.inputs = tables
        self._masses = MassFormulas(tables)
        self.profiles: list[dict[str, Cell]] = []
        self.quadrats: list[dict[str, Cell]] = []
        self.spans: list[range] = []  # each profile's rows in `layers`
        self._added: list[tuple[MeasuredProfile, str]] = []  # each profile, and the cell that holds its depth
        self._at_equal_mass: dict[int, ComparedProfile] = {}  # by the row in `profiles`

    def _averages(self, rows: Sequence[int]) -> list[str]:
        """Carbon, bulk density and gravel of a layer from its parallel samples."""
        carbon, density, gravel = [], [], []
        for row in rows:
            sample = self.inputs["layers"][row]
            given = {key: ref(f"in.layers.{key}", row) for key in _MEASURED if sample.get(key) is not None}
            if "soc_g_kg" in given or "som_g_kg" in given:
                carbon.append(given.get("soc_g_kg") or f"{given['som_g_kg']}/{SOM_PER_SOC}")
            if "bulk_density_g_cm3" in given:
                density.append(given["bulk_density_g_cm3"])
            elif "ring_dry_mass_g" in given and "ring_volume_cm3" in given:
                mass, volume = given["ring_dry_mass_g"], given["ring_volume_cm3"]
                if stones := given.get("ring_gravel_g"):
                    mass, volume = f"({mass}-{stones})", f"({volume}-{stones}/{ROCK_DENSITY_G_CM3})"
                density.append(f"{mass}/{volume}")
            if "gravel_percent" in given:
                gravel.append(given["gravel_percent"])
        return [f"AVERAGE({','.join(cells)})" if cells else "0" for cells in (carbon, density, gravel)]

    def _layer(self, layer: LayerStock, depth: str) -> dict[str, Cell]:
        carbon, density, gravel = self._averages(layer["rows"])
        return {
            "top": Formula(ref("in.layers.top_cm", layer["rows"][0]), layer["top_cm"]),
            "bottom": Formula(ref("in.layers.bottom_cm", layer["rows"][0]), layer["bottom_cm"]),
            "counted": Formula(f"MAX(0,MIN([bottom],{depth})-[top])", layer["counted_cm"]),
            "soc": Formula(carbon, layer["soc_g_kg"]),
            "density": Formula(density, layer["bulk_density_g_cm3"]),
            "gravel": Formula(gravel, layer["gravel_percent"]),
            "stock": Formula("[counted]*[soc]*[density]*(1-[gravel]/100)/10", layer["stock_t_c_ha"]),
        }

    def _segment(self, row: int, knot: int, layer: LayerStock) -> dict[str, Cell]:
        """The monotone cubic across one layer of the profile in `row`, up to the reference mass."""
        span, target = self.spans[row], ref("profiles.reference", row)
        mass, top, bottom, share, carbon = layer["segment"]
        above = f"SUM({ref('layers.mass', span[:knot])})" if knot else "0"
        return {
            "mass": Formula("([bottom]-[top])*[density]*(100-[gravel])", mass),
            "slope_top": Formula(_slope(span, knot), top),
            "slope_bottom": Formula(_slope(span, knot + 1), bottom),
            "share": Formula(f"MAX(0,MIN(1,({target}-{above})/[mass]))", share),
            "equal": Formula(_CUBIC, carbon),
        }

    @property
    def layers(self) -> list[dict[str, Cell]]:
        rows = [
            _name(profile) | self._layer(layer, depth)
            for profile, depth in self._added
            for layer in profile["layers"]
        ]
        for row, profile in self._at_equal_mass.items():
            for knot, layer in enumerate(profile["layers"]):
                rows[self.spans[row][knot]] |= self._segment(row, knot, layer)
        return rows

    def add_profile(self, profile: MeasuredProfile, depth: str) -> int:
        """`depth` is the cell that holds the depth. Returns the row in `profiles`."""
        first = self.spans[-1].stop if self.spans else 0
        span = range(first, first + len(profile["layers"]))
        self._added.append((profile, depth))
        counted, densities, gravels = (ref(f"layers.{key}", span) for key in ("counted", "density", "gravel"))
        self.spans.append(span)
        self.profiles.append(
            {
                **_name(profile),
                "measured": Formula(f"SUM({ref('layers.stock', span)})", profile["measured_t_c_ha"]),
                "mass": Formula(f"SUMPRODUCT({counted}*{densities}*(100-{gravels}))", profile["mass_t_ha"]),
            }
        )
        return len(self.profiles) - 1

    def add_equal_mass(self, row: int, profile: ComparedProfile, reference_mass: str) -> None:
        """The carbon of the profile in `row` down to the reference mass."""
        span = self.spans[row]
        self._at_equal_mass[row] = profile
        total = f"SUM({ref('layers.equal', span)})"
        if not profile["on_bedrock"]:
            total += f"+MAX(0,[reference]-SUM({ref('layers.mass', span)}))*{ref('layers.soc', span[-1])}/1000"
        self.profiles[row] |= {
            "reference": Formula(reference_mass, profile["reference_mass_t_ha"]),
            "equal": Formula(total, profile["equal_mass_t_c_ha"]),
        }

    def add_quadrat(self, quadrat: QuadratCarbon, measured_rows: Sequence[QuadratRow] = ()) -> int:
        measured_rows = measured_rows or cast(SurveyTables, self.inputs)["quadrats"]
        row, cells = quadrat["row"], _name(quadrat)
        for pool in PLANT_POOLS:
            measured = measured_rows[row].get(f"{pool}_carbon_percent") is not None
            percent = ref(f"in.quadrats.{pool}_carbon_percent", row)
            share = f"{percent}/100" if measured else "[settings.plant_carbon_share]"
            mass = self._masses.of_quadrat(row, pool)
            cells[pool] = live(f"{mass}*{share}/100", quadrat["t_c_ha"].get(pool))
        self.quadrats.append(cells)
        return len(self.quadrats) - 1

    def profile_table(self, fields: Sequence[Field], show: Show, **more: Any) -> list[Table]:
        title = Text("Each profile", "各剖面碳密度")
        rows = [
            row
            | {
                key: Link(cell, profile["record"])
                for key in _LINKED
                if isinstance(cell := row.get(key), Formula)
            }
            for row, (profile, _) in zip(self.profiles, self._added, strict=True)
        ]
        table = Table("profiles", title, [*_NAMES, *fields], rows, show=show, **more)
        return [table] if self.profiles else []

    def layer_table(self, show: Show) -> list[Table]:
        fields = [
            *_NAMES,
            Field("top", Text("Top", "上限"), "cm"),
            Field("bottom", Text("Bottom", "下限"), "cm"),
            Field("counted", Text("Counted H", "计入厚度 H"), "cm"),
            Field("soc", Text("Carbon C", "有机碳 C"), "g/kg", 2),
            Field("density", Text("Bulk density γ", "容重 γ"), "g/cm³", 3),
            Field("gravel", Text("Gravel G", "砾石 G"), "%", 1),
            Field("stock", Text("Carbon density", "碳密度"), DENSITY, 3),
        ]
        if self._at_equal_mass:
            fields += [
                Field("mass", Text("Fine earth", "细土质量"), "t/hm²", 1),
                Field("slope_top", Text("Curve's slope at the top", "曲线在上限的斜率"), "g/kg", 3),
                Field("slope_bottom", Text("Curve's slope at the bottom", "曲线在下限的斜率"), "g/kg", 3),
                Field("share", Text("Share within the reference mass", "参考细土质量内的比例"), digits=4),
                Field("equal", Text("Carbon at equal mass", "等质量碳密度"), DENSITY, 3),
            ]
        title, rows = Text("Each layer", "各土层计算"), Deferred(lambda: self.layers)
        return [Table("layers", title, fields, rows, show=show)] if self.profiles else []

    def quadrat_table(self, show: Show) -> list[Table]:
        fields = [*_NAMES[:2], Field("point", surveys.QUADRAT.name)]
        fields += [Field(pool, surveys.POOL_NAMES[pool], DENSITY, 3) for pool in PLANT_POOLS]
        title = Text("Each quadrat", "各样方植被碳密度")
        return [Table("quadrats", title, fields, self.quadrats, show=show)] if self.quadrats else []
