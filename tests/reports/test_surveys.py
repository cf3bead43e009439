"""The survey reports, on data that takes every branch of their working."""

import random

import pytest

from monitoring.calculations import Inputs
from reports.content import build, survey_words
from reports.document import Figures, Notes, Verdict
from reports.words import say
from tests.reports.helpers import formula_cells, pdf_text, report_of, snapshot_of
from tests.soils import codes, graded, rows, topsoil


def awkward_tables():
    """Rings, organic matter, bedrock, unmeasured gravel, one-layer pits, and paired and unpaired sites."""
    draw, layers, quadrats = random.Random(1), [], []
    for site, gain in (("A", 4), ("B", 3), ("C", 5), ("R", 0), ("S", 0)):
        for year in (2020, 2024):
            for number in range(4):
                soil = graded(
                    draw.gauss(22 + gain * (year > 2020), 0.5), draw.gauss(1.25, 0.04), (10, 20, 40)
                )
                soil = [(0, 30, *soil[1][2:])] if number == 3 else soil[:2] if number == 2 else soil
                more = {"permanent": site in "AR", "bedrock": number == 2, "gravel_unmeasured": True}
                for row in rows(soil, site, f"P{number}", year, **more):
                    ring = {
                        "ring_dry_mass_g": 131 + number,
                        "ring_volume_cm3": 100,
                        "ring_gravel_g": number or None,
                    }
                    parallel = {
                        "soc_g_kg": None,
                        "som_g_kg": row["soc_g_kg"] * 1.7,
                        "bulk_density_g_cm3": None,
                    }
                    layers += [
                        row | {"gravel_percent": number or None},
                        row | ring | parallel | {"gravel_percent": None},
                    ]
                plants = {
                    "shoot_g_m2": draw.gauss(150, 20),
                    "root_g_m2": draw.gauss(900, 90),
                    "root_depth_cm": 30,
                }
                name = {"site": site, "point": f"P{number}", "year": year, "permanent": site == "A"}
                quadrats.append(name | plants | {"root_carbon_percent": 41})
    return {"sites": [{"site": "A", "area_hm2": 80}], "layers": layers, "quadrats": quadrats}


def inputs_of(kind, sites="ABCRS", **settings):
    tables = {key: [row for row in found if row["site"] in sites] for key, found in awkward_tables().items()}
    if kind == "restoration":
        link = {"activity": "禁牧", "depth_cm": 30, "target_t_c_ha_a": 0.3}
        links = [link | {"site": a, "reference": b} for a, b in ("AR", "BR", "CS") if a in sites]
        return Inputs({"links": links, "layers": tables["layers"]})
    return Inputs(tables, {"depth_cm": 30, "plant_carbon_share": 0.45} | settings)


CASES = [
    ("soil_stock", "A", {"depth_cm": 100, "extend": True}, "估算值"),
    ("soil_stock", "AB", {}, "生态系统各碳库的碳密度"),
    ("soil_stock", "A", {"depth_cm": 100}, "剖面只到 40 cm"),
    ("soil_change", "A", {"design": "marked"}, "土壤碳显著增加"),
    ("soil_change", "AB", {"design": "marked"}, "独立样本"),
    ("soil_change", "A", {"design": "marked", "to_year": 2023}, "尚无法计算速率"),
    ("restoration", "AR", {}, "土壤碳较对照显著增加"),
    ("restoration", "ABCRS", {}, "3 块样地构成 2 个独立重复"),
    ("restoration", "A", {}, "尚无法判定修复效应"),
]


@pytest.mark.parametrize(("kind", "sites", "settings", "phrase"), CASES)
def test_report_says_what_was_found(kind, sites, settings, phrase):
    text = pdf_text(report_of(kind, inputs_of(kind, sites, **settings)).render("pdf"))
    assert phrase.replace(" ", "") in "".join(text.split())
    assert "Text(" not in text


def test_the_effect_is_live_down_to_the_samples():
    inputs = inputs_of("restoration", "AR")
    verdict, figures = build(snapshot_of("restoration", inputs), "en").blocks[1:3]
    assert (type(verdict), verdict.tone, type(figures)) == (Verdict, "good", Figures)
    cells = formula_cells(report_of("restoration", inputs, "en").render("xlsx"))
    assert figures.items[0].value.value in [pytest.approx(value) for *_, value in cells]
    assert any("/1.724" in formula and "Soil layers" in formula for _, _, formula, _ in cells)


def test_a_sites_warnings_are_kept_when_it_is_the_only_one_of_an_activity_that_can_be_judged():
    carbon = {"A": (19, 19.2, 18.9), "R": (15, 15.3, 14.8)}  # both lose carbon, the treated site less
    layers = [
        row
        for site, later in carbon.items()
        for row in (*topsoil(site, 2020, (20, 20.1, 20)), *topsoil(site, 2024, later))
    ]
    link = {"reference": "R", "activity": "禁牧", "depth_cm": 30, "target_t_c_ha_a": 0.3}
    links = [link | {"site": site} for site in ("A", "never surveyed")]
    snapshot = snapshot_of("restoration", Inputs({"links": links, "layers": layers}))
    (judged,) = snapshot.output["links"]
    assert codes(judged) == ["slower_loss"]
    notes = [block for block in build(snapshot, "en").blocks if isinstance(block, Notes)]
    said = [say(item, "en") for block in notes for item in block.items]
    assert f"A: {say(judged['warnings'][0], 'en')}" in said


def test_a_site_keeps_its_colour_in_both_charts():
    layers = [{"top_cm": 0, "bottom_cm": 10, "soc_g_kg": 12}]
    years = [{"year": year, "value": 30, "ci95": None} for year in (2017, 2025)]
    over_time = survey_words.over_time({"A": years, "R": years}, 30)
    by_depth = survey_words.depth_profiles(
        [(name, layers) for name in ("A1", "A2", "R1", "R2")], in_pairs=True
    )
    assert [(s.name, s.colour) for s in over_time.series if s.name] == [("A", 0), ("R", 1)]
    assert [(s.colour, s.style) for s in by_depth.series if s.name] == [
        (0, "dashed"),
        (0, "line"),
        (1, "dashed"),
        (1, "line"),
    ]
    assert over_time.x.ticks == [2017, 2025]
