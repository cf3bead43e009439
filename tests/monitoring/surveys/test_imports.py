import io

import pytest

from monitoring.core.imports.exporting import write_export
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.tasks.jobs import run_pending
from monitoring.sheets.table import SheetErrors
from monitoring.surveys.models import Layer, Profile, Quadrat, SiteStock
from tests.monitoring.imports.steps import bring, counts, refusals, send
from tests.monitoring.surveys.steps import enter, layers, site, visit

SHEET = """样地编号,样点编号,采样日期,土层上限(cm),土层下限(cm),有机质(g/kg),容重(g/cm3),基岩,备注
A,1,2020-08-01,0,10,34.48,1.1,否,暗棕色
A,1,2020-08-01,0,10,34.48,1.1,否,暗棕色
A,1,2020-08-01,0,10,34.48,1.4,否,
A,1,2020-08-01,10,25,17.24,1.4,是,多石
"""
QUADRATS = "样地,样方,年份,盖度(%),地上生物量(kg/hm2),固定样方\nA,1,2020,45,1500,是\n"


def test_a_sheet_of_layers_becomes_a_profile_and_then_a_stock(cast):
    assert counts(bring(cast, "soil-layers", SHEET)) == [(1, 0, 0), (1, 0, 0), (4, 0, 0)]
    profile = Profile.objects.get()
    assert (profile.year, profile.bedrock, profile.gravel_unmeasured) == (2020, True, True)
    assert profile.remarks == "暗棕色\n多石"
    assert [layer.sample_code[-4:] for layer in profile.layers.all()] == ["-0-1", "-0-2", "-0-3", "10-1"]
    cast.approve(profile)
    run_pending()
    assert SiteStock.objects.get().soil_t_c_ha == pytest.approx(24 + 21, abs=1e-9)


def test_the_same_sheet_again_adds_no_parallels(cast):
    bring(cast, "soil-layers", SHEET)
    assert counts(bring(cast, "soil-layers", SHEET.replace("17.24", "18")))[-1] == (0, 1, 3)


def test_quadrats_are_converted_to_their_unit(cast):
    bring(cast, "quadrats", QUADRATS)
    assert Quadrat.objects.values_list("shoot_g_m2", "root_g_m2", "permanent").get() == (150, None, True)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
@pytest.mark.parametrize("slug", ["soil-layers", "soil-results", "quadrats"])
def test_an_export_imports_again_unchanged(cast, slug, form):
    bring(cast, "soil-layers", SHEET)
    bring(cast, "quadrats", QUADRATS)
    importer, stream = IMPORTERS[slug], io.BytesIO()
    write_export(stream, importer, cast.access("field"), importer.model.objects.all(), form, "zh")
    again = bring(cast, slug, stream.getvalue())
    assert (again.preview["records"], counts(again)[-1]) == (0, (0, 0, 1 if slug == "quadrats" else 4))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SHEET.replace("采样日期,", "").replace("2020-08-01,", ""), ("no_year_given", 2)),
        (SHEET.replace("有机质(g/kg)", "x"), ("no_column", None)),
        (
            SHEET.replace("备注", "平行样号").replace("暗棕色", "1").replace("多石", "1"),
            ("repeated_replicate", 2),
        ),
        (SHEET.replace("08-01,10", "09-30,10"), ("disagrees", 5)),
    ],
)
def test_a_doubtful_sheet_is_refused_whole(cast, text, expected):
    assert refusals(cast, "soil-layers", text)[0][:2] == expected
    assert not Profile.objects.exists()


def test_unread_columns_that_may_be_carbon_and_density_are_offered(cast, as_user):
    text = "site,point,year,depth,Carbon (%),Carbonate (%),bulk.dens.gcm3\nA,P1,2020,0-30,2.6,9,1.25\n"
    with pytest.raises(SheetErrors) as caught:
        bring(cast, "soil-layers", text)
    offered = [[answer["changes"]["columns"] for answer in each.answers] for each in caught.value.problems]
    assert offered == [[{"Carbon (%)": "soc_g_kg"}], [{"bulk.dens.gcm3": "bulk_density_g_cm3"}]]
    item = send(client := as_user(cast.field), cast, "soil-layers", {"a.csv": text})
    assert "“Carbon (%)”就是有机碳含量" in client.get(item.get_absolute_url()).text


def test_the_laboratory_fills_in_samples_by_their_codes(cast):
    in_the_field = {"top_cm": 0, "bottom_cm": 30, "ring_volume_cm3": 100, "gravel_percent": 5}
    profile = enter(cast, "profile", visit(site(cast, "A"), **layers(in_the_field)))
    answer = "样品编号,有机碳(%),环刀土干重(g)\nA-2020-P1-0-1,2,120\n"
    assert refusals(cast, "soil-results", answer.replace("P1", "P2"))[0][:2] == ("unknown", 2)
    assert refusals(cast, "soil-results", answer.replace("120", "320"))[0][:2] == ("ring_impossible", 2)
    bring(cast, "soil-results", answer)
    cast.approve(profile)
    run_pending()
    assert SiteStock.objects.get().soil_t_c_ha == pytest.approx(68.4, abs=1e-9)
    assert refusals(cast, "soil-results", answer.replace(",2,", ",3,"))[0][0] == "change_approved"
    assert Layer.objects.get().soc_g_kg == 20
