import io

import numpy as np
import pytest
import rasterio
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from monitoring.core.computation import results
from monitoring.core.computation.staleness import outdate_results
from monitoring.core.models import Job, Result
from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.flux.invented import chamber_file, invent, tower_file
from monitoring.flux.models import AnnualRate, Dataset, Processing, Station
from monitoring.flux.uploads import add_file
from monitoring.regions.models import Region, RemoteSensing, WeightedRate
from monitoring.sheets.geo.boundaries import read_boundaries
from monitoring.sites.models import Site
from tests.monitoring.regions.steps import (
    approved,
    enter,
    errors,
    result_of,
    save,
    survey_again,
    surveyed_site,
)
from tests.regional import box, features, planted, rows, write_raster

BASIS = {"method": "stock_difference", "depth_cm": 30, "pools": "soil", "start_year": 2020, "end_year": 2025}
SITES = rows("site area_hm2", ("A", 3000), ("B", 1000))


def two_sites(cast):
    """Rates of 0.75 and 1.5 t C/hm²/a."""
    surveyed_site(cast, "A", {2020: (19, 21), 2025: (20.1, 21.9)}, region="示例旗")
    return surveyed_site(cast, "B", {2020: (19, 21), 2025: (21.2, 22.8)})


def test_approved_site_rates_are_taken_and_followed(cast, officer, banner):
    site = two_sites(cast)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    result = approved(cast, account)
    assert result.data["rate_t_c_ha_a"] == pytest.approx(0.9375)
    assert result.inputs["tables"]["sites"][1]["record"].startswith("result:")
    profile = site.profiles.get(year=2025, point="P0")
    review.reopen(cast.reload(profile), cast.access("supervisor"), "更正")
    assert result_of(account).stale
    profile.layers.update(soc_g_kg=23.2)
    cast.approve(profile)
    assert (result_of(account).stale, result_of(account).data["rate_t_c_ha_a"]) == (
        False,
        pytest.approx(1.125),
    )


def test_a_later_survey_leaves_an_account_alone_and_corrections_still_reach_it(cast, banner):
    site = two_sites(cast)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    first = approved(cast, account)
    survey_again(cast, site, 2026, 40)
    assert (result_of(account), result_of(account).stale) == (first, False)
    assert not cast.reload(account).trial.superseded

    for carbon, rate in ((23.2, 1.125), (21.2, 0.9375)):
        profile = site.profiles.get(year=2025, point="P0")
        review.reopen(profile, cast.access("supervisor"), "更正")
        assert result_of(account).stale
        profile.layers.update(soc_g_kg=carbon)
        cast.approve(profile)
        assert not result_of(account).stale
        assert result_of(account).data["rate_t_c_ha_a"] == pytest.approx(rate)
    assert not Job.objects.filter(state="failed").exists()


def test_only_rates_on_the_accounts_basis_are_taken(cast, other_cast, officer, banner):
    two_sites(cast)
    for other in (
        {"depth_cm": 20},
        {"pools": "ecosystem"},
        {"end_year": 2024},
        {"method": "eddy_covariance"},
    ):
        (why,) = enter(cast, WeightedRate(region=banner, **BASIS | other), sites=SITES).blockers()
        assert (why.code, why.values["sites"]) == ("regions.no_rate", ["A", "B"])
    elsewhere = other_cast.create(Region(name="别处", level="banner"))
    assert enter(other_cast, WeightedRate(region=elsewhere, **BASIS), sites=SITES).blockers()
    form = officer.get(enter(cast, WeightedRate(region=banner, **BASIS)).step_url("sites")).context["form"]
    assert [row.initial for row in form.rows["sites"].suggested.values()] == [{"site": "A"}]


def test_a_stock_difference_needs_its_depth_and_a_typed_rate_its_source(cast, officer, banner):
    account = enter(cast, WeightedRate(region=banner, **BASIS))
    assert list(errors(save(officer, account, depth_cm=""))) == ["depth_cm"]
    typed = rows("site area_hm2 rate_t_c_ha_a", ("C", 10, 0.4))
    assert list(errors(save(officer, account, "sites", rows=typed))) == ["sites-n0-source"]
    save(officer, account, end_year=2026, method="chamber")
    account.refresh_from_db()
    assert (account.name, account.depth_cm, account.pools) == ("示例旗 2020–2026", None, "")


def test_rasters_are_checked_on_upload_and_give_a_map(cast, officer, as_user, banner, tmp_path):
    tables, files, _ = planted(tmp_path, lambda name, ndvi: 2 * ndvi)
    west = Region(programme=cast.programme, name="西部", level="other", parent=banner)
    west.set_shape(read_boundaries(features(a=box(116, 43, 116.25, 44)), "a").shapes[""], cast.field)
    cast.approve(cast.create(west))
    sites = [row | {"source": "文献"} for row in tables["sites"]]
    account = enter(cast, RemoteSensing(region=banner, **BASIS), sites=sites)

    def upload(role, content):
        return save(officer, account, "rasters", role=role, upload=SimpleUploadedFile("图层.tif", content))

    assert "不是 GeoTIFF" in errors(upload("predictor", b"<VRTDataset/>"))["upload"][0]
    assert "不是分类图" in errors(upload("type_map", files["ndvi"].read_bytes()))["upload"][0]
    for role, name in (("type_map", "map"), ("predictor", "ndvi"), ("type_map", "map")):
        assert upload(role, files[name].read_bytes()).status_code == 302
    assert [(layer.role, layer.codes) for layer in account.rasters.all()] == [
        ("predictor", []),
        ("type_map", [1, 2]),
    ]
    save(officer, account, "classes", rows=tables["classes"])
    assert "R² 1.00" in officer.get(account.get_absolute_url()).text
    download = reverse("regions:raster", args=[cast.programme.pk, account.rasters.first().pk])
    assert as_user(cast.verifier).get(download).status_code == 404
    result = approved(cast, account)
    assert f"{result.data['rate_t_c_ha_a']:.3f} t C/hm²/a" in officer.get(account.get_absolute_url()).text
    assert result.data["zones"][0]["area_hm2"] == pytest.approx(898_548 / 4, rel=1e-5)
    assert {file.name for file in result.files.filter(purpose="output")} == {"rates.tif", "preview.npy"}


def test_a_rasters_no_data_value_and_scale_can_be_stated_after_its_upload(cast, officer, banner, tmp_path):
    tables, files, _ = planted(tmp_path, lambda name, ndvi: 2 * ndvi)
    with rasterio.open(files["ndvi"]) as ndvi:
        stored = np.nan_to_num(ndvi.read(1) * 10_000).round().astype("int16")
        stored[0, 0] = -3000
        packed = write_raster(tmp_path / "packed.tif", stored, ndvi.transform, ndvi.crs)
    sites = [row | {"source": "文献"} for row in tables["sites"]]
    account = enter(cast, RemoteSensing(region=banner, **BASIS), sites=sites, classes=tables["classes"])
    for role, path in (("type_map", files["map"]), ("predictor", packed)):
        save(officer, account, "rasters", role=role, upload=SimpleUploadedFile("NDVI.tif", path.read_bytes()))
    assert "请填写比例系数" in officer.get(account.get_absolute_url()).text

    layer = account.rasters.get(role="predictor")
    save(officer, account, "rasters", **{f"nodata_{layer.pk}": "-3000", f"scale_{layer.pk}": "0.0001"})
    output = approved(cast, account).data
    assert [model["slopes"][0] for model in output["models"]] == pytest.approx([2, 2], abs=1e-2)
    assert not [each for each in output["warnings"] if each["code"].startswith("geo.likely")]


def test_a_boundary_is_compared_with_the_map_before_approval(cast, officer, banner, tmp_path):
    tables, files, _ = planted(tmp_path, lambda name, ndvi: 2 * ndvi)
    sites = [row | {"source": "文献", "margin_t_c_ha_a": 0.1} for row in tables["sites"]]
    account = enter(cast, RemoteSensing(region=banner, **BASIS), sites=sites, classes=tables["classes"])
    for role, name in (("type_map", "map"), ("predictor", "ndvi")):
        save(
            officer,
            account,
            "rasters",
            role=role,
            upload=SimpleUploadedFile("a.tif", files[name].read_bytes()),
        )

    def bounded(region, *bounds):
        region.set_shape(read_boundaries(features(a=box(*bounds)), "a").shapes[""], cast.field)
        return region

    def said():
        fresh = cast.reload(account)
        return {found.code.split(".")[1] for found in fresh.blockers() + fresh.warnings()} - {"all_typed"}

    assert said() == {"no_boundary"}
    bounded(banner, 100, 30, 101, 31).save()
    assert said() == {"nothing_predicted"}
    bounded(banner, 115, 43, 117, 44).save()
    cast.create(
        bounded(Region(programme=cast.programme, name="西", level="other", parent=banner), 116, 43, 116.5, 44)
    )
    assert said() == {"zone_beyond", "parts_unapproved"}


@pytest.mark.parametrize(
    ("system", "method", "other"),
    [("tower", "eddy_covariance", "chamber"), ("transparent", "chamber", "eddy_covariance")],
)
def test_a_stations_approved_year_is_taken(cast, banner, system, method, other):
    site = cast.create(Site(code="A", latitude=43.55, longitude=116.67))
    station = cast.create(Station(site=site, code="T", system=system))
    year = cast.create(Dataset(station=station, year=2024, bootstrap=0))
    Processing.objects.create(dataset=year)
    series = invent("2024-01-01", "2025-01-01", 60)
    add_file(station, cast.field, "a.csv", tower_file(series) if system == "tower" else chamber_file(series))
    jobs.run_pending()
    (annual,) = approved(cast, year).data["years"]
    basis = {"region": banner, "start_year": 2020, "end_year": 2025}
    result = approved(cast, enter(cast, WeightedRate(method=method, **basis), sites=SITES[:1]))
    assert result.data["rate_t_c_ha_a"] == pytest.approx(annual["csr_g_c_m2"] / 100)
    assert result.data["measurement_ci95_t_c_ha_a"] == pytest.approx(
        [end / 100 for end in annual["ci95_g_c_m2"]]
    )
    assert enter(cast, WeightedRate(method=other, **basis), sites=SITES[:1]).blockers()


def test_a_stations_year_under_correction_does_not_drop_out_of_an_account(cast, banner):
    """Two survey results stand in for those of the station's years, which take seconds to compute."""
    site = surveyed_site(cast, "A", {2020: (19, 21), 2025: (20, 22)})
    station = cast.create(Station(site=site, code="T", system="transparent"))
    for year, result in zip((2023, 2024), Result.objects.valid(), strict=True):
        dataset = cast.create(Dataset(station=station, year=year))
        place = {"dataset": dataset, "station": station, "site": site, "year": year}
        AnnualRate.objects.create(result=result, csr_g_c_m2=year - 2000, measured_share=1, **place)
    basis = {"region": banner, "method": "chamber", "start_year": 2020, "end_year": 2025}
    account = enter(cast, WeightedRate(**basis), sites=SITES[:1])
    first = approved(cast, account)
    assert first.data["rate_t_c_ha_a"] == pytest.approx(0.235)
    outdate_results(Result.objects.filter(pk=result.pk))
    results.recompute(first, cast.supervisor)
    assert result_of(account).stale

    review.reopen(account := cast.reload(account), cast.access("supervisor"), "更正")
    without = approved(cast, account).data
    assert without["rate_t_c_ha_a"] == pytest.approx(0.23)
    assert {"code": "regions.years_unused", "values": {"sites": ["A 2024"]}} in without["warnings"]


@pytest.mark.parametrize("waiting_for", ["the approval", "the job"])
def test_an_account_waits_for_a_rate_under_correction_and_takes_no_shorter_one(cast, banner, waiting_for):
    """B's rate for 2020–2022 is still valid, but the account was approved on that for 2020–2025."""
    first = surveyed_site(cast, "A", {2020: (19, 21), 2025: (20.1, 21.9)})
    second = surveyed_site(cast, "B", {2020: (19, 21), 2022: (29, 31)})
    survey_again(cast, second, 2025, 21.2, 22.8)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    approved(cast, account)
    one, other = (site.profiles.get(year=2025, point="P0") for site in (first, second))
    for profile in (one, other):
        review.reopen(profile, cast.access("supervisor"), "更正")
    other.layers.update(soc_g_kg=23.2)

    def submit_and_approve(profile):
        review.submit(profile, cast.access("field"))
        review.approve(profile, cast.access("supervisor"))

    submit_and_approve(one)
    if waiting_for == "the job":
        submit_and_approve(other)
        Job.objects.filter(subject=second.ref, state="queued").update(state="running")
    assert result_of(account).stale

    if waiting_for == "the job":
        Job.objects.filter(state="running").update(state="queued")
    else:
        submit_and_approve(other)
    result = result_of(account)
    assert (result.stale, result.data["rate_t_c_ha_a"]) == (False, pytest.approx(1.125))


@pytest.mark.parametrize("way_out", ["the year was a slip", "the account is reopened"])
def test_an_account_takes_a_shorter_rate_once_there_is_none_to_wait_for(cast, banner, way_out):
    site = surveyed_site(cast, "A", {2020: (19, 21), 2022: (20.1, 21.9)})
    survey_again(cast, site, 2025, 30)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES[:1])
    approved(cast, account)
    profile = site.profiles.get(year=2025)
    review.reopen(profile, cast.access("supervisor"), "更正")
    if way_out == "the year was a slip":
        site.profiles.filter(year=2025).update(year=2026)
        cast.approve(cast.reload(profile))
    else:
        review.reopen(account := cast.reload(account), cast.access("supervisor"), "更正")
        cast.approve(account)
    result = result_of(account)
    assert (result.stale, result.data["rate_t_c_ha_a"]) == (False, pytest.approx(1.875))


@pytest.mark.parametrize("differs", [True, False])
def test_recomputing_after_an_upgrade_reaches_a_rate_that_a_later_survey_replaced(cast, banner, differs):
    site = two_sites(cast)
    old = Result.objects.filter(pk=Result.objects.get(kind="soil_change", subject=site.ref, current=True).pk)
    old.update(software="0.9")
    if differs:
        data = old.get().data
        data["sites"][0]["soil"]["fixed_depth"]["rate"]["value"] = 9
        old.update(data_json=results.as_stored(data))
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    approved(cast, account)
    survey_again(cast, site, 2026, 40)
    call_command("recompute", stdout=io.StringIO())
    assert old.get().stale == differs
    result = Result.objects.valid().get(subject=account.ref)
    assert result.data["rate_t_c_ha_a"] == pytest.approx(0.9375)
