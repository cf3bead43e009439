import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from monitoring.core.workflow import review
from monitoring.regions.importers import TABLE_IMPORTERS
from monitoring.regions.models import ACCOUNTS, Assessment, Estimation, FactorSet, Inventory, Region
from monitoring.surveys.models import Layer, Profile
from tests.monitoring.imports.steps import body, bring, refusals
from tests.monitoring.regions.steps import approved, enter, errors, result_of, save, surveyed_site
from tests.regional import MEADOW, STEPPE, assessment_tables, records_with, refused, rows
from tests.reports import regional_inputs
from tests.shared import EXAMPLES


def suggested(client, account, key):
    return [
        form.initial
        for form in client.get(account.step_url(key)).context["form"].rows[key].suggested.values()
    ]


def test_the_example_workbook_goes_from_import_to_result(cast, officer, banner):
    fields = {"region": banner.pk, "year": 2025, "period_years": 20}
    officer.post(reverse("records:new", args=[cast.programme.pk, "assessment"]), fields)
    account = Assessment.objects.get()
    bring(cast, "assessment", (EXAMPLES / "assessment.xlsx").read_bytes(), into=account)
    assert "17,320 t C/a" in officer.get(account.get_absolute_url()).text
    url = reverse("imports:export", args=[cast.programme.pk, "assessment", "xlsx"])
    exported = body(officer.get(url, {"record": account.pk}))
    assert bring(cast, "assessment", exported, into=cast.reload(account)).preview["records"] == 0
    result = approved(cast, account)
    assert (result.label, result.data["sink_t_c_a"]) == ("示例旗 2025", pytest.approx(17_320))
    assert {source.ref for source in result.sources.all()} == {account.ref, banner.ref}


def test_each_step_starts_from_what_is_known_and_says_what_is_missing(cast, officer, banner):
    account = enter(cast, Assessment(region=banner, year=2025))
    types = suggested(officer, account, "types")
    assert types == rows("grassland_type area_hm2", (STEPPE, 100_000), (MEADOW, 50_000))
    assert "容重" in errors(save(officer, account, "types", rows=types))["types-n0-density_t_c_ha"][0]
    save(officer, account, "types", rows=[row | {"density_t_c_ha": 50} for row in types])
    save(
        officer,
        account,
        "activities",
        rows=rows("year activity area_hm2", (2005, "禁牧", 0), (2025, "禁牧", 3000)),
    )
    with refused("not_ready"):
        cast.submit(account)
    assert "缺少温性草原“禁牧”的变化系数" in officer.get(account.get_absolute_url()).text
    lacking = suggested(officer, account, "factors")
    assert lacking == rows("grassland_type group", (STEPPE, "禁牧"), (MEADOW, "禁牧"))
    save(officer, account, "factors", rows=[row | {"factor": 1.1} for row in lacking])
    assert approved(cast, account).data["sink_t_c_a"] == pytest.approx(3000 * 5 / 20)


def test_a_shared_set_of_factors_carries_its_corrections_along(cast, officer, banner):
    factors = enter(cast, FactorSet(region=banner), records=records_with([0.5]))
    tables = assessment_tables()
    account = enter(
        cast,
        Assessment(region=banner, year=2025, factor_set=factors),
        **tables | {"factors": tables["factors"][1:]},
    )
    assert approved(cast, account).data["sink_t_c_a"] == pytest.approx(17_320)
    review.reopen(cast.reload(factors), cast.access("supervisor"), "漏了一条")
    assert result_of(account).stale
    save(officer, factors, "records", rows=records_with([1.5]))
    cast.approve(factors)
    assert result_of(account).data["sink_t_c_a"] == pytest.approx(17_320 + 30_000 * 46.25 * 0.1 / 20)


def test_factors_and_densities_come_from_approved_profiles(cast, officer, banner):
    site = surveyed_site(cast, "A", {2020: (19, 21), 2024: (20, 21.6)}, activity="禁牧", region="示例旗")
    factors = enter(cast, FactorSet(region=banner))
    save(officer, factors, "records", rows=suggested(officer, factors, "records"))
    assert approved(cast, factors).data["groups"][0]["factor"] == pytest.approx(1.2)
    soils = rows("subgroup area_hm2 sites", ("暗栗钙土", 10, "A"))
    inventory = enter(cast, Inventory(region=banner, depth_cm=30), soils=soils)
    assert approved(cast, inventory).data["total_t_c"] == pytest.approx(780)
    review.reopen(cast.reload(site.profiles.first()), cast.access("supervisor"), "更正")
    assert result_of(factors).stale


def test_an_estimate_from_a_sheet_in_the_standards_words(cast, banner):
    account = enter(cast, Estimation(region=banner, start_year=2005, end_year=2025))
    sheet = (
        "地块,面积(亩),气候类型,土壤矿物类型,期初土地利用,期初耕作方式,期初有机质投入,"
        "期末土地利用,期末耕作方式,期末有机质投入\n"
        "甲,1500,寒温带，干旱,2:1型粘土矿物,一年生牧草,常规耕作,低投入,多年生牧草,免耕,中投入\n"
    )
    bring(cast, "estimation-parcels", sheet, into=account)
    assert approved(cast, account).data["change_t_c_a"] == pytest.approx(86.85)


@pytest.mark.parametrize("model", ACCOUNTS, ids=lambda model: model.slug)
def test_every_table_has_a_form_and_exports_as_it_imports(cast, officer, banner, tmp_path, model):
    inputs = regional_inputs.ACCOUNTS[model.calculation](tmp_path)
    settings = {key: value for key, value in inputs.settings.items() if key not in ("region", "seed")}
    tables = {key: inputs.tables[key] for key in model.tables if key != "rasters"}
    tables |= {"sites": [{"source": "文献"} | row for row in tables["sites"]]} if "sites" in tables else {}
    account = enter(cast, model(region=banner, **settings), **tables)
    for key in tables:
        assert save(officer, account, key).status_code == 302
        slug = TABLE_IMPORTERS[model, key].slug
        url = reverse("imports:export", args=[cast.programme.pk, slug, "csv"])
        exported = body(officer.get(url, {"record": account.pk}))
        assert bring(cast, slug, exported, into=account).preview["records"] == 0


def test_queries_do_not_grow_with_rows(cast, officer, banner):
    def queries(rates):
        account = enter(cast, FactorSet(region=banner), records=records_with(rates))
        with CaptureQueriesContext(connection) as caught:
            assert {
                officer.get(url).status_code
                for url in (account.get_absolute_url(), account.step_url("records"))
            } == {200}
        return len(caught)

    assert queries([0.5]) == queries([0.4, 0.5, 0.6, 0.7, 0.8, 0.9])


def test_a_verifier_sees_nothing_of_a_correction_in_progress(cast, officer, as_user, banner):
    factors = enter(cast, FactorSet(region=banner), records=records_with([0.5]))
    tables = assessment_tables()
    tables["factors"].pop(0)
    account = enter(cast, Assessment(region=banner, year=2025, factor_set=factors), **tables)
    approved(cast, account)
    verifier = as_user(cast.verifier)
    assert "2.05" in verifier.get(account.get_absolute_url()).text
    for record in (factors, banner):
        review.reopen(cast.reload(record), cast.access("supervisor"), "更正")
    factors.records.update(source="未批准的来源")
    banner.grassland_areas.update(area_hm2=4321)
    assert verifier.get(account.get_absolute_url()).status_code == 404
    # For everyone else, too, the approved account shows only what its result used.
    page = officer.get(account.get_absolute_url()).text
    assert "补播" in page
    assert "未批准的来源" not in page
    assert "8,642" not in page


def test_an_approved_account_shows_what_its_result_used_and_that_more_has_come(cast, officer, banner):
    site = surveyed_site(cast, "A", {2020: (19, 21)})
    soils = rows("subgroup area_hm2 sites", ("暗栗钙土", 10, "A"))
    account = enter(cast, Inventory(region=banner, depth_cm=30), soils=soils)
    approved(cast, account)
    assert "又有本核算可用的数据" not in officer.get(account.get_absolute_url()).text
    later = cast.create(Profile(site=site, point="P0", year=2024))
    soil = {"soc_g_kg": 40, "bulk_density_g_cm3": 1.25, "gravel_percent": 0}
    Layer(profile=later, top_cm=0, bottom_cm=30, **soil).save_as(cast.field)
    cast.approve(later)
    assert cast.reload(account).trial.output["total_t_c"] == pytest.approx(750)
    assert "又有本核算可用的数据" in officer.get(account.get_absolute_url()).text


def test_the_review_queue_calculates_only_what_changed_since_submission(cast, officer, as_user, banner):
    account = enter(cast, Assessment(region=banner, year=2025), **assessment_tables())
    cast.submit(account)

    def queue():
        with CaptureQueriesContext(connection) as caught:
            page = as_user(cast.supervisor).get(reverse("queue", args=[cast.programme.pk])).text
        assert "17,320 t C/a" in page
        return "评估按本表面积计算" in page, any("activityarea" in query["sql"] for query in caught)

    assert queue() == (False, False)
    review.withdraw(cast.reload(banner), cast.access("field"))
    save(officer, banner, grid="grassland_areas", rows=rows("grassland_type area_hm2", ("山地草甸", 9000)))
    cast.submit(banner)
    assert [queue(), queue()] == [(True, True), (True, False)]
    cast.approve(banner)
    assert queue() == (True, False)


def test_a_corrected_file_is_told_of_the_rows_that_it_leaves_behind(cast, officer, banner):
    Region.objects.update(boundary_hm2=100)
    account = enter(cast, Inventory(region=banner))
    head = "subgroup,area_hm2,density_kg_m2\n草甸土,30,9\n"
    assert bring(cast, "inventory-soils", head + "暗粟钙土,70,5\n", into=account).preview["notes"] == []
    assert "大于区域边界" not in officer.get(account.get_absolute_url()).text
    again = bring(cast, "inventory-soils", head + "暗栗钙土,70,5\n", into=cast.reload(account))
    (stays,) = again.preview["notes"]
    assert (stays["code"], stays["values"]["rows"]) == ("regions.rows_stay", ["暗粟钙土"])
    assert "合计 170 hm²，大于区域边界" in officer.get(account.get_absolute_url()).text


def test_a_new_assessment_starts_with_the_only_region_and_speaks_chinese(cast, officer, banner):
    page = officer.get(reverse("records:new", args=[cast.programme.pk, "assessment"]))
    assert page.context["form"]["region"].value() == banner.pk
    assert page.context["form"]["factor_set"].label == "变化系数组"


def test_a_soil_surveys_subtotals_are_refused_rather_than_counted(cast, banner):
    sheet = "亚类,土属,面积(公顷),碳密度(kg/m2)\n暗栗钙土,甲,100,5\n暗栗钙土,小计,100,5\n栗钙土合计,,100,5\n"
    found = refusals(cast, "inventory-soils", sheet, into=enter(cast, Inventory(region=banner)))
    assert found == [("total_row", 3, "土属"), ("total_row", 4, "亚类")]


def test_an_approved_account_shows_its_figure_only_while_the_result_is_valid(cast, officer, banner):
    account = enter(cast, Assessment(region=banner, year=2025), **assessment_tables())
    approved(cast, account)
    page = officer.get(account.get_absolute_url()).text
    assert ("17,320 t C/a" in page, "试算结果" in page) == (True, False)
    review.reopen(cast.reload(banner), cast.access("supervisor"), "更正")
    assert "17,320" not in officer.get(account.get_absolute_url()).text


def test_degradation_shares_of_another_year_are_named_as_unused(cast, officer, banner):
    tables = assessment_tables()
    tables["degradation"] += rows("grassland_type grade share_percent year", (STEPPE, "重度", 100, 2024))
    page = officer.get(enter(cast, Assessment(region=banner, year=2025), **tables).get_absolute_url()).text
    assert ("17,320 t C/a" in page, "2024 年的退化比例未被使用" in page) == (True, True)
