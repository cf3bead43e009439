"""Accounts whose surveys lose a profile. 0–30 cm at 1.25 g/cm³ holds 3.75 t C/hm² for each g/kg."""

import pytest

from monitoring.core.files import store_file
from monitoring.core.workflow import review
from monitoring.regions.models import Assessment, FactorSet, RasterLayer, RemoteSensing, WeightedRate
from tests.monitoring.regions.steps import approved, enter, result_of, survey_again, surveyed_site
from tests.monitoring.regions.test_rates import BASIS, SITES
from tests.regional import STEPPE, planted, rows


def excluded(result):
    assert not result.stale
    return [w["values"]["point"] for w in result.data["warnings"] if w["code"].endswith("_excluded")]


def test_factors_and_an_assessment_leave_an_excluded_profile_out(cast, banner, overturn):
    """From 20 g/kg to 22.4 in four years is 3% a year. Without P2 it is to 20.8, which is 1%."""
    site = surveyed_site(cast, "A", {2020: (19, 21, 20), 2024: (20, 21.6, 25.6)})
    records = rows("grassland_type group site start_year end_year", (STEPPE, "禁牧", "A", 2020, 2024))
    factors = enter(cast, FactorSet(region=banner), records=records)
    assessment = enter(
        cast,
        Assessment(region=banner, year=2025, factor_set=factors),
        types=rows("grassland_type area_hm2 density_t_c_ha", (STEPPE, 1000, 50)),
        activities=rows("year activity area_hm2", (2005, "禁牧", 100), (2025, "禁牧", 400)),
    )
    assert approved(cast, assessment).data["sink_t_c_a"] == pytest.approx(300 * 50 * 0.03)
    assert result_of(factors).data["groups"][0]["factor"] == pytest.approx(1.6)

    overturn(site.profiles.get(year=2024, point="P2"))
    assert result_of(assessment).data["sink_t_c_a"] == pytest.approx(300 * 50 * 0.01)
    assert result_of(factors).data["groups"][0]["factor"] == pytest.approx(1.2)
    assert excluded(result_of(assessment)) == excluded(result_of(factors)) == ["P2"]


def test_a_map_is_trained_again_without_an_excluded_profile(cast, banner, overturn, tmp_path):
    tables, files, _ = planted(tmp_path, lambda name, ndvi: 2 * ndvi)
    first, *typed = tables["sites"]
    site = surveyed_site(cast, first["site"], {2020: (19, 21, 20), 2025: (20.1, 21.9, 24)})
    sites = [first | {"rate_t_c_ha_a": None}, *(row | {"source": "文献"} for row in typed)]
    account = enter(cast, RemoteSensing(region=banner, **BASIS), sites=sites, classes=tables["classes"])
    for role, name in (("type_map", "map"), ("predictor", "ndvi")):
        with files[name].open("rb") as content:
            upload = store_file(cast.programme, cast.field, f"{name}.tif", content)
        RasterLayer(account=account, role=role, name=name, upload=upload).save_as(cast.field)
    before = approved(cast, account)
    assert before.inputs["tables"]["sites"][0]["rate_t_c_ha_a"] == pytest.approx(2 * 3.75 / 5)

    overturn(site.profiles.get(year=2025, point="P2"))
    after = result_of(account)
    assert after.inputs["tables"]["sites"][0]["rate_t_c_ha_a"] == pytest.approx(1 * 3.75 / 5)
    assert after.data["rate_t_c_ha_a"] < before.data["rate_t_c_ha_a"]
    assert excluded(after) == ["P2"]


def test_an_account_whose_last_year_turns_out_too_shallow_waits_and_says_how_to_go_on(cast, officer, banner):
    site = surveyed_site(cast, "A", {2020: (19, 21), 2022: (20.1, 21.9)})
    survey_again(cast, site, 2025, 30)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES[:1])
    approved(cast, account)
    review.reopen(profile := site.profiles.get(year=2025), cast.access("supervisor"), "更正")
    profile.layers.update(bottom_cm=10)
    cast.approve(profile)
    assert result_of(account).stale
    assert "不再等待时" in officer.get(account.get_absolute_url()).text

    review.reopen(account := cast.reload(account), cast.access("supervisor"), "更正")
    assert approved(cast, account).data["rate_t_c_ha_a"] == pytest.approx(1 * 3.75 / 2)
