import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from monitoring.regions.models import Region
from tests.monitoring.imports.steps import body, bring, refusals
from tests.monitoring.regions.steps import errors, save
from tests.regional import STEPPE, box, features, rows


def geojson(**shapes):
    return SimpleUploadedFile("边界.geojson", features(**shapes))


def test_a_region_is_entered_with_its_areas_and_boundary(cast, officer):
    fields = {"name": "<b>旗</b>", "level": "banner", "geojson": geojson(a=box(116, 43, 117, 44))}
    areas = {"grassland_areas-a-grassland_type": STEPPE, "grassland_areas-a-area_hm2": "9000000"}
    page = officer.post(
        reverse("records:new", args=[cast.programme.pk, "region"]), fields | areas, follow=True
    )
    region = Region.objects.get()
    assert (region.grassland_hm2, region.shape().bounds) == (9e6, (116, 43, 117, 44))
    assert region.boundary_hm2 == pytest.approx(898_548, rel=0.005)
    assert "误按亩填写" in page.text
    assert '<svg class="boundaries"' in page.text
    assert "<b>旗" not in page.text


def test_a_bad_boundary_or_a_repeated_type_stores_nothing(officer, banner):
    reply = save(officer, banner, geojson=geojson(a=box(43, 116, 44, 117)))
    assert "经度、纬度" in errors(reply)["geojson"][0]
    reply = save(officer, banner, grid="grassland_areas", rows=rows("grassland_type area_hm2", (STEPPE, 1)))
    assert list(errors(reply)) == ["grassland_areas-n0-grassland_type"]
    assert Region.objects.get().grassland_hm2 == 150_000


def test_the_hierarchy_runs_downwards_without_circles(cast, officer, banner):
    league = cast.create(Region(name="盟", level="league"))
    zone = cast.create(Region(name="区", level="ecological", parent=banner))
    assert "级别更高" in errors(save(officer, league, parent=banner.pk))["parent"][0]
    assert "自身" in errors(save(officer, banner, parent=zone.pk))["parent"][0]
    assert save(officer, banner, parent=league.pk).status_code == 302
    assert "级别更高" in errors(save(officer, league, level="banner"))["level"][0]
    assert league.names_within() == {"盟", "示例旗", "区"}


def test_one_file_gives_many_boundaries_or_none(cast, officer, banner):
    def send(east, field="name"):
        file = geojson(新区=box(117, 43, east, 44), 示例旗=box(116, 43, east, 44))
        url = reverse("regions:boundaries", args=[cast.programme.pk])
        return officer.post(
            url, {"geojson": file, "name_field": field, "level": "other", "parent": banner.pk}
        )

    assert "可用的字段：name" in send(118, "NAME").text
    assert send(118).status_code == 302
    cast.approve(banner)
    assert "示例旗" in send(119).context["form"].non_field_errors()[0]
    assert [region.shape().bounds[2] for region in Region.objects.all()] == [118, 118]
    assert Region.objects.get(name="新区").parent == banner


def test_regions_and_their_areas_import_and_export(cast, officer, banner):
    bring(cast, "regions", "名称,级别,上级区域\n保育区,生态功能区,示例旗\n")
    bring(cast, "grassland-areas", "区域,草地类型,面积(万亩)\n保育区,Temperate steppe,3\n")
    zone = Region.objects.get(parent=banner)
    assert [(area.grassland_type, area.area_hm2) for area in zone.grassland_areas.all()] == [
        (STEPPE, pytest.approx(2000))
    ]
    assert refusals(cast, "regions", "名称,级别,上级区域\n某盟,盟,示例旗\n") == [
        ("parent_level", 2, "上级区域")
    ]
    for slug in ("regions", "grassland-areas"):
        exported = body(officer.get(reverse("imports:export", args=[cast.programme.pk, slug, "xlsx"])))
        assert bring(cast, slug, exported).preview["records"] == 0


def test_one_sheet_holds_a_whole_hierarchy_in_any_order(cast, banner):
    head = "名称,级别,上级区域\n"
    assert refusals(cast, "regions", head + "甲,其他,乙\n乙,其他,甲\n")[0][0] == "parent_cycle"
    assert refusals(cast, "regions", head + "甲,旗,无此盟\n") == [("unknown", 2, "上级区域")]
    bring(cast, "regions", head + "东旗,旗,某盟\n示例旗,旗,某盟\n某盟,盟,某省\n某省,省,\n")
    assert set(Region.objects.values_list("name", "level", "parent__name")) == {
        ("东旗", "banner", "某盟"),
        ("示例旗", "banner", "某盟"),
        ("某盟", "league", "某省"),
        ("某省", "province", None),
    }
