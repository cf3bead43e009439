"""One profile as a result counted it: each layer's stock, and their sum."""

from collections.abc import Iterator
from pathlib import Path
from typing import cast

from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.calculations.schemas.restoration import Restoration
from monitoring.calculations.schemas.soil_change import SoilChange
from monitoring.calculations.schemas.soil_stock import ProfileStock, SoilStock
from monitoring.calculations.schemas.surveys import ComparedProfile
from monitoring.text import Text
from reports.content.survey_words import DENSITY
from reports.content.terms import TOTAL, down_to
from reports.document import Block, Cell, Field, Figure, Figures, Snapshot, Table
from reports.words import fill, number

KINDS = ("soil_stock", "soil_change", "restoration", "inventory")
Counted = ProfileStock | ComparedProfile
_FORMULA = Text(
    "Carbon density = H × C × γ × (1 − G / 100) / 10. Parallel samples are averaged first. "
    "Soil below the depth has H = 0.",
    "碳密度 = H × C × γ × (1 − G / 100) / 10。平行样先取平均；核算深度以下的土层 H = 0。",
)
_FIELDS = (
    Field("layer", Text("Layer", "土层")),
    Field("stock", Text("Carbon density", "碳密度"), DENSITY, 3),
    Field("counted", Text("Counted H", "计入厚度 H"), "cm"),
    Field("soc", Text("Carbon C", "有机碳 C"), "g/kg", 2),
    Field("density", Text("Bulk density γ", "容重 γ"), "g/cm³", 3),
    Field("gravel", Text("Gravel G", "砾石 G"), "%", 1),
)


def _profiles(snapshot: Snapshot, record: str) -> Iterator[tuple[Counted, float]]:
    """Each with the depth that it was counted to."""
    output = snapshot.output
    if snapshot.kind == "inventory":  # its result keeps only each profile's sum
        rows = [row for row in snapshot.inputs.tables.get("layers", ()) if row.get("record") == record]
        if not any(profile["record"] == record for profile in output["profiles"]):
            return
        settings = {"depth_cm": output["depth_cm"], "extend": snapshot.inputs.settings.get("extend")}
        output = calculation("soil_stock").run(Inputs({"layers": rows}, settings), Workspace(Path()))
    if snapshot.kind == "restoration":
        for link in cast(Restoration, output)["links"]:
            for side in (link["treated"], link["control"]):
                yield from ((profile, link["depth_cm"]) for profile in side["profiles"])
    elif snapshot.kind == "soil_change":
        for site in cast(SoilChange, output)["sites"]:
            if site["soil"]:
                yield from ((profile, output["depth_cm"]) for profile in site["soil"]["profiles"])
    else:
        yield from ((profile, output["depth_cm"]) for profile in cast(SoilStock, output)["profiles"])


def counted_in(snapshot: Snapshot, record: str) -> tuple[Counted, float] | None:
    """The profile with this reference and its depth, if the result counted it."""
    counted = _profiles(snapshot, record) if snapshot.kind in KINDS else ()
    return next((pair for pair in counted if pair[0]["record"] == record), None)


def blocks(profile: Counted, depth_cm: float) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            f"{number(layer['top_cm'])}–{number(layer['bottom_cm'])} cm",
            *(layer["stock_t_c_ha"], layer["counted_cm"], layer["soc_g_kg"]),
            *(layer["bulk_density_g_cm3"], layer["gravel_percent"]),
        ]
        for layer in profile["layers"]
    ]
    total = profile["measured_t_c_ha"]
    if extension := cast(ProfileStock, profile).get("extension"):
        below = fill(
            Text("Below {x} cm, extrapolated", "{x} cm 以下（推算）"), x=number(extension["from_cm"])
        )
        rows.append([below, extension["added_t_c_ha"], "", "", "", ""])
        total = cast(ProfileStock, profile)["stock_t_c_ha"]
    rows.append([TOTAL, total, "", "", "", ""])
    label = fill(Text("Soil carbon density, {depth}", "土壤有机碳密度（{depth}）"), depth=down_to(depth_cm))
    bedrock = profile["on_bedrock"] and not profile["reaches_depth"]
    figures = [Figure(label, total, DENSITY, detail=Text("ends on bedrock", "到达基岩") if bedrock else "")]
    if "equal_mass_t_c_ha" in profile:
        compared = cast(ComparedProfile, profile)
        mass = fill(
            Text("in the upper {x} t/hm² of fine earth", "细土质量 {x} t/hm² 以内"),
            x=number(compared["reference_mass_t_ha"], 0),
        )
        figures.append(
            Figure(Text("At equal mass", "等质量碳密度"), compared["equal_mass_t_c_ha"], DENSITY, detail=mass)
        )
    return [
        Figures(figures),
        Table("layers", Text("Each layer", "各土层计算"), _FIELDS, rows, _FORMULA, total=True),
    ]
