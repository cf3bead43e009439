"""What a bureau and a verifier expect to find in the soil reports, at any size."""

import pytest

from grassland.calc.output import interval
from monitoring.calculations import Inputs
from monitoring.core.computation.results import request_result
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow.changes import create
from monitoring.methods.notes import Refusal
from monitoring.regions.models import Inventory, Region
from monitoring.surveys.models import ReferenceLink
from reports import changes, issuing, provenance
from reports.content import distributions, survey_words
from reports.frame import compose
from reports.render import Report
from reports.render.layout import for_print, lay_out
from tests.monitoring.regions.steps import approved, enter, surveyed_site
from tests.reports.helpers import DRAFT, snapshot_of
from tests.soils import topsoil


def laid_out(kind, tables, tmp_path, **settings):
    return lay_out(compose(snapshot_of(kind, Inputs(tables, settings), tmp_path), "zh").blocks, "zh", True)


def steps_of(laid):
    return {
        step["label"]: " = ".join(
            [*("".join(text for text, _ in line) for line in step["lines"][1:]), step["result"]]
        )
        for block in laid
        if block["type"] == "working"
        for step in block["steps"]
    }


def test_a_soil_report_says_how_and_how_deep_the_soil_was_sampled(tmp_path):
    layers = topsoil("A", 2024, (10, 12, 14), pattern="five_point", date="2024-07-03")
    layers[1] |= {"date": "2024-07-09", "lab_method": "elemental"}
    laid = laid_out("soil_stock", {"layers": layers}, tmp_path, depth_cm=30)
    assert laid[1]["text"].startswith("0–30 cm 土壤有机碳密度为 43.20 t C/hm²")
    assert "（草案）规定的 0–100 cm" in laid[3]["text"]
    facts = next(block["items"] for block in laid if block["type"] == "facts")
    assert [fact["value"] for fact in facts] == [
        "2024-07-03 至 2024-07-09（3 个剖面）",
        "五点法",
        "未记录（2 个剖面）、元素分析仪法（1 个剖面）",
    ]


def test_a_rate_report_names_the_years_without_a_vegetation_survey(tmp_path):
    layers = topsoil("A", 2020, (10, 12, 14)) + topsoil("A", 2024, (11, 13, 16))
    quadrats = [{"site": "A", "point": "1", "year": year, "shoot_g_m2": 99} for year in (2020, 2022, 2024)]
    tables = {"layers": layers, "quadrats": quadrats}
    assert "没有 2021、2023 年的植被调查" in str(
        laid_out("soil_change", tables, tmp_path, depth_cm=30, design="marked")
    )


def test_the_command_line_writes_intervals_as_reports_do():
    assert [interval((-0.125, 1850), language) for language in ("zh", "en")] == [
        "−0.13～1,850.00",
        "−0.13 to 1,850.00",
    ]


def test_at_500_points_the_body_names_few_and_the_annexes_all(tmp_path):
    inputs = Inputs({"layers": topsoil("A", 2024, [10 + n % 7 for n in range(500)])}, {"depth_cm": 30})
    laid = for_print(Report(compose(snapshot_of("soil_stock", inputs, tmp_path), "zh"), DRAFT))
    assert "P250" not in str(laid["blocks"])
    assert "等 500 个" in str(laid["blocks"])
    assert [len(block["rows"]) for block in laid["annexes"] if block["type"] == "table"] == [500]


def test_profiles_cut_at_different_depths_are_drawn_in_even_slices():
    keys = ("top_cm", "bottom_cm", "n", "soc_g_kg")
    layers = [dict(zip(keys, row, strict=True)) for row in ((0, 5, 1, 30), (0, 20, 3, 10), (5, 20, 1, 6))]
    line = survey_words.depth_profiles([("2024", layers)]).series[0]
    assert (line.x, line.y) == ([5, 15], [(5 * 30 + 30 * 10 + 5 * 6) / 40, (30 * 10 + 10 * 6) / 40])


def test_a_histogram_counts_each_value_once():
    (bars,) = distributions.histogram("", [-0.3, 1.2, 1.4, 17.9], "", "").series
    assert {x: y for x, y in zip(bars.x, bars.y, strict=True) if y} == {-0.5: 1, 1.5: 2, 17.5: 1}


def test_the_ecosystem_rate_and_an_outcomes_subtraction_are_worked(tmp_path):
    layers = topsoil("A", 2020, (10, 12)) + topsoil("A", 2024, (12, 15))
    quadrats = [
        {"site": "A", "point": f"Q{n}", "year": year, "shoot_g_m2": grams + n}
        for year, grams in ((2020, 100), (2024, 180))
        for n in (1, 2)
    ]
    tables = {"layers": layers, "quadrats": quadrats}
    laid = laid_out("soil_change", tables, tmp_path, depth_cm=30, design="marked", plant_carbon_share=0.5)
    assert steps_of(laid)["生态系统固碳速率"] == "0.100 + 2.250 = 2.350 t C/hm²/a"
    layers += topsoil("R", 2020, (10, 12)) + topsoil("R", 2024, (9, 12))
    link = {"site": "A", "reference": "R", "activity": "禁牧", "depth_cm": 30, "target_t_c_ha_a": 0.3}
    laid = laid_out("restoration", {"layers": layers, "links": [link]}, tmp_path)
    assert steps_of(laid)["效应（等质量法）"] == "2.250 − (−0.450) = 2.700 t C/hm²/a"


def test_the_list_of_changes_keeps_each_interval_with_its_own_rate(tmp_path):
    def rate(carbon):
        layers = topsoil("A", 2020, (10, 12, 11)) + topsoil("A", 2024, carbon, density=1.3)
        return snapshot_of(
            "soil_change", Inputs({"layers": layers}, {"depth_cm": 30, "design": "marked"}), tmp_path
        )

    listed = {
        each["what"]["en"]: each["after"]["en"]
        for each in changes.between(rate((12, 15, 12)), rate((12, 15, 13)))
    }
    # Rates of 2.7, 3.825 and 2.775 at fixed depth, and 1.8, 2.7 and 1.8 at equal mass; t is 4.303.
    for method, ends in (("Fixed depth", "1.538 to 4.662"), ("Equal soil mass", "0.809 to 3.391")):
        assert listed[f"Result · A 2020–2024 · {method} · 95% interval (t C/hm²/a)"] == ends


@pytest.fixture
def site(cast):
    surveyed = surveyed_site(cast, "A", {2020: (19, 21), 2025: (20, 22)})
    run_pending()
    return surveyed


def test_a_figure_leads_to_its_profile_at_the_reports_depth(cast, site, as_user):
    result, client = Result.objects.valid().get(kind="soil_stock"), as_user(cast.verifier)
    url = f"{result.get_absolute_url()}profiles/{site.profiles.get(year=2020, point='P0').pk}/"
    assert f'<a href="{url}">71.25</a>' in client.get(result.get_absolute_url()).text  # 30 × 19 × 1.25 / 10
    page = client.get(url).text
    assert ("土壤有机碳密度（0–30 cm）" in page, page.count("71.250")) == (True, 2)


def outcome(cast, site, years):
    other = surveyed_site(cast, "R", dict.fromkeys(years, (19, 21)))
    link = ReferenceLink(site=site, reference=other, activity="禁牧", depth_cm=30)
    create(link, cast.programme, cast.manager)
    request_result("restoration", cast.programme, cast.manager, {"link": link.pk}, subject=link.ref)
    run_pending()
    return Result.objects.valid().get(kind="restoration", subject=link.ref)


def test_whoever_only_linked_two_sites_entered_no_data(cast, site):
    assert provenance.draft_frame(outcome(cast, site, (2020, 2025))).entered_by == [str(cast.field)]


def test_a_result_without_a_figure_cannot_be_issued(cast, site):
    with pytest.raises(Refusal) as refused:
        issuing.request_issue(outcome(cast, site, (2020,)), cast.access("supervisor"), "zh")
    assert refused.value.notes[0].code == "reports.no_figure"


@pytest.mark.parametrize(("area", "warned"), [(1040, []), (1500, [(1500, 1000)])])
def test_accounts_of_one_region_that_disagree_on_its_area_say_so(cast, area, warned, tmp_path):
    region = cast.create(Region(name="示例旗", level="banner"))

    def inventory(name, area_hm2):
        soils = [{"soil_group": "栗钙土", "subgroup": "暗栗钙土", "area_hm2": area_hm2, "density_kg_m2": 6}]
        return enter(cast, Inventory(name=name, region=region), soils=soils)

    approved(cast, inventory("甲", 1000))
    notes = [
        each.values for each in inventory("乙", area).warnings() if each.code == "regions.areas_disagree"
    ]
    assert [(values["own"], values["other"]) for values in notes] == warned
    second = Inventory.objects.latest("pk")
    approved(cast, second)
    result = Result.objects.valid().get(subject=second.ref)
    report = compose(snapshot_of("inventory", Inputs(**result.inputs), tmp_path), "zh")
    assert ("面积为 1,500 hm²，而同一区域的" in str(lay_out(report.blocks, "zh", True))) == bool(warned)
    on_page = [each.code for each in Inventory.objects.get(pk=second.pk).warnings()]
    assert on_page.count("regions.areas_disagree") == len(warned)
    assert "regions.newer_data" not in on_page
