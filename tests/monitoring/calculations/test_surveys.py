"""What the survey calculations compare, leave out and warn of."""

import json

import pytest

from monitoring.methods.notes import Refusal
from monitoring.wording import explain
from tests.soils import CHECK, calculate, codes, graded, rows, topsoil

BEFORE, AFTER = [20, 22, 18, 21], [21, 23.2, 18.9, 22.1]  # 1.05 g/kg more: 0.945 t C/hm²/a over four years
STEADY = [20.1, 21.9, 18.1, 20.9]
AREA = [{"site": "A", "area_hm2": 50}]


def quadrats(year, shoots, **more):
    return [
        {"site": "A", "point": f"Q{i}", "year": year, "shoot_g_m2": s, **more} for i, s in enumerate(shoots)
    ]


def change(layers, design="marked", **tables):
    return calculate("soil_change", {"depth_cm": 30, "design": design}, layers=layers, **tables)


def link(site="A", reference="R", **more):
    return {
        "site": site,
        "reference": reference,
        "activity": "禁牧",
        "depth_cm": 30,
        "target_t_c_ha_a": 0.1,
    } | more


def two_rounds(site, after=AFTER, **more):
    return topsoil(site, 2020, BEFORE) + topsoil(site, 2024, after, **more)


def test_ecosystem_density_by_pool_and_the_pool_of_the_site():
    plants = quadrats(
        2020, [100, 300], root_g_m2=1000, root_carbon_percent=40, root_depth_cm=30, litter_g_m2=0
    )
    output = calculate(
        "soil_stock", {"depth_cm": 30}, layers=topsoil("A", 2020, [19, 21]), quadrats=plants, sites=AREA
    )
    (site,) = output["sites"]
    values = {pool: found["value"] for pool, found in site["pools"].items()}
    assert values == pytest.approx({"shoot": 0.9, "root": 4, "litter": 0, "soil": 72}, abs=1e-9)
    assert site["ecosystem"]["value"] == pytest.approx(76.9, abs=1e-9)
    assert site["soil_pool_t_c"]["ci95"] == pytest.approx(
        [3600 - 12.7062 * 180, 3600 + 12.7062 * 180], abs=0.01
    )
    assumed = next(w for w in site["warnings"] if w["code"] == "surveys.share_assumed")
    assert assumed["values"] == {"year": 2020, "pools": ["shoot", "litter"], "share": 0.45}


def test_departures_from_the_survey_design_are_warned_of():
    plants = quadrats(2020, [100, 120], date="2020-09-03", latitude=43.5, longitude=116.6)
    plants[1]["latitude"] += 0.00005
    layers, small = topsoil("A", 2020, [19, 21], date="2020-10-01"), [{"site": "A", "area_hm2": 0.5}]
    (site,) = calculate("soil_stock", {"depth_cm": 30}, layers=layers, quadrats=plants, sites=small)["sites"]
    expected = {
        "few_parallels",
        "soil_season",
        "quadrat_count",
        "quadrats_close",
        "vegetation_season",
        "small_plot",
    }
    assert set(codes(site)) == expected | {"share_assumed"}
    assert "5.6 m" in explain(site["warnings"][codes(site).index("quadrats_close")], "zh")


def test_an_extended_stock_marks_its_site_as_an_estimate():
    output = calculate("soil_stock", {"depth_cm": 100, "extend": True}, layers=rows(CHECK))
    assert output["profiles"][0]["extension"]["share"] == pytest.approx(1 - 93.0229 / 113.392, abs=1e-5)
    assert output["sites"][0]["estimated"]
    assert codes(output["sites"][0])[0] == "extended"


@pytest.mark.parametrize(
    ("layers", "code"),
    [
        (rows(CHECK, date="2020-06-01") + rows(CHECK, date="2020-09-20"), "several_visits"),
        (rows(CHECK + CHECK[:1], replicate=1), "repeated_replicate"),
        (rows(CHECK, gravel_percent=None), "missing_value"),
    ],
)
def test_a_doubtful_profile_is_left_out_and_the_others_are_computed(layers, code):
    output = calculate("soil_stock", {"depth_cm": 30}, layers=layers + rows(CHECK, point="P2"))
    assert [item["reason"]["code"] for item in output["skipped"]] == [f"surveys.{code}"]
    assert [profile["point"] for profile in output["profiles"]] == ["P2"]


def test_a_quadrat_entered_twice_is_refused():
    with pytest.raises(Refusal, match="repeated_quadrat"):
        calculate("soil_stock", {"depth_cm": 30}, layers=[], quadrats=quadrats(2020, [1]) * 2)


def test_permanent_points_are_paired_and_the_rest_listed():
    output = change(two_rounds("A", [*AFTER, 90]), sites=AREA)
    (site,) = output["sites"]
    assert site["soil"]["fixed_depth"]["rate"]["value"] == pytest.approx(0.945, abs=1e-9)
    assert site["soil_pool_t_c_a"]["value"] == pytest.approx(47.25, abs=1e-9)
    assert site["soil"]["verdict"] == "gain"
    assert [(item["point"], item["reason"]["code"]) for item in output["skipped"]] == [
        ("P5", "surveys.unpaired")
    ]


def test_points_that_only_share_a_number_are_not_paired():
    soil = change(two_rounds("A", permanent=False))["sites"][0]["soil"]
    assert (soil["fixed_depth"]["paired"], soil["verdict"]) == (False, "not_detectable")


def test_only_pools_measured_alike_in_both_years_are_differenced():
    plants = quadrats(2020, [100, 120], root_g_m2=900, root_depth_cm=20)
    plants += quadrats(2024, [180, 200], root_g_m2=1500, root_depth_cm=40, litter_g_m2=300)
    (site,) = change(two_rounds("A"), quadrats=plants)["sites"]
    assert list(site["pools"]) == ["shoot", "soil"]
    assert site["ecosystem"]["value"] == pytest.approx(0.945 + 0.09, abs=1e-9)
    assert {"root_depths", "pool_in_one_year"} <= set(codes(site))


def test_vegetation_alone_gives_no_soil_rate():
    (site,) = change(topsoil("A", 2020, BEFORE), quadrats=quadrats(2020, [100]) + quadrats(2021, [200]))[
        "sites"
    ]
    assert (site["soil"], codes(site)[0]) == (None, "soil_not_compared")
    assert site["ecosystem"] == {"value": pytest.approx(0.45), "n": 2, "se": None, "df": None, "ci95": None}


def test_a_shallower_round_is_never_differenced_with_a_deeper_one():
    output = change(rows(CHECK) + rows(CHECK[:2], year=2024))
    assert output["sites"] == []
    assert output["skipped_sites"][0]["reason"]["code"] == "surveys.not_two_years"
    assert output["skipped"][0]["reason"]["code"] == "surveys.too_short"


@pytest.mark.parametrize(
    ("first", "second", "code"),
    [
        ({"lab_method": "dichromate"}, {"lab_method": "elemental"}, "method_changed"),
        ({"soc_g_kg": None, "som_g_kg": 30}, {}, "basis_changed"),
        ({"gravel_percent": 20}, {"gravel_percent": None, "gravel_unmeasured": True}, "gravel_changed"),
    ],
)
def test_a_change_in_measuring_is_named_beside_the_verdict(first, second, code):
    layers = (
        topsoil("A", 2020, BEFORE, **first) + topsoil("A", 2024, AFTER, **second) + two_rounds("R", STEADY)
    )
    output = calculate("restoration", layers=layers, links=[link()])
    assert code in codes(output["links"][0]["treated"])
    assert "confounded" in codes(output["links"][0])
    assert "confounded" in codes(output["activities"][0])


def test_effect_is_the_treated_rate_less_the_reference_rate():
    output = calculate("restoration", layers=two_rounds("A") + two_rounds("R", STEADY), links=[link()])
    (found,) = output["links"]
    # scipy.stats.ttest_ind of the eight point rates, with equal_var=False
    assert found["effect"]["ci95"] == pytest.approx([0.753710, 1.136290], abs=1e-6)
    assert (found["verdict"], found["points_needed"]) == ("gain", 21)
    (activity,) = output["activities"]
    assert (activity["verdict"], codes(activity)) == ("unknown", ["one_replicate"])
    json.dumps(output, allow_nan=False)


@pytest.mark.parametrize(("packed", "apparent"), [("A", "gain"), ("R", "loss")])
def test_compaction_of_either_site_gives_no_verdict_of_change(packed, apparent):
    layers = [
        row
        for site in ("A", "R")
        for year, values in ((2020, BEFORE), (2024, STEADY))
        for number, carbon in enumerate(values)
        for row in rows(
            graded(carbon, 1.35 if (site, year) == (packed, 2024) else 1.2), site, str(number), year
        )
    ]
    (found,) = calculate("restoration", layers=[r | {"permanent": True} for r in layers], links=[link()])[
        "links"
    ]
    assert (found["verdict"], found["fixed_depth_verdict"]) == ("not_detectable", apparent)
    assert codes(found) == ["effect_artefact"]


def test_a_gain_over_a_reference_that_loses_faster_says_so():
    layers = two_rounds("A", [19.5, 21.4, 17.6, 20.5]) + two_rounds("R", [18, 20.1, 15.8, 19])
    (found,) = calculate("restoration", layers=layers, links=[link()])["links"]
    assert (found["verdict"], codes(found)) == ("gain", ["slower_loss"])


def test_an_effect_that_rests_on_unsampled_soil_says_so():
    layers = two_rounds("A", density=1.1) + two_rounds("R", STEADY)
    assert "effect_extrapolated" in codes(calculate("restoration", layers=layers, links=[link()])["links"][0])


def test_sites_surveyed_in_different_years_are_not_compared():
    layers = two_rounds("A") + topsoil("R", 2020, BEFORE) + topsoil("R", 2023, STEADY)
    output = calculate("restoration", layers=layers, links=[link()])
    assert (output["links"], output["activities"]) == ([], [])
    assert output["skipped"][0]["reason"]["values"]["reference"] == [2020, 2023]


def test_an_activity_counts_references_and_keeps_depths_apart():
    layers = [row for site in "ABC" for row in two_rounds(site)] + two_rounds("R", STEADY)
    links = [link("A"), link("B"), link("C", depth_cm=20)]
    shallow, deep = calculate("restoration", layers=layers, links=links)["activities"]
    assert [(a["depth_cm"], a["sites"], a["effect"]["n"]) for a in (shallow, deep)] == [
        (20, 1, 1),
        (30, 2, 1),
    ]
    assert (deep["verdict"], codes(deep)) == ("unknown", ["shared_reference", "one_replicate"])


def test_the_standards_interval_is_that_between_successive_surveys():
    ends = topsoil("A", 2016, BEFORE) + topsoil("A", 2024, AFTER)
    assert "soil_interval" in codes(change(ends)["sites"][0])
    assert "soil_interval" not in codes(change(ends + topsoil("A", 2020, STEADY))["sites"][0])
