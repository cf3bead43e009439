import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.wording import explain
from tests.regional import MEADOW, STEPPE, assessment_tables, calculate, codes, records_with, refused, rows

FENCED = "围栏封育"
STATISTICS = "year activity area_hm2 reported_grassland_hm2 parent_area_hm2"


def assess(**changes):
    return calculate("assessment", assessment_tables(**changes), {"year": 2025, "period_years": 20})


def simple(**changes):
    """1,000 hm² at 50 t/hm² ± 10%, of which 100 and then 400 hm² are fenced with a factor of 1.2 ± 0.1."""
    return assess(
        **{
            "types": rows(
                "grassland_type area_hm2 density_t_c_ha uncertainty_percent", (STEPPE, 1000, 50, 10)
            ),
            "factors": rows(
                "grassland_type group factor factor_low factor_high", (STEPPE, FENCED, 1.2, 1.1, 1.3)
            ),
            "activities": rows(STATISTICS, (2005, FENCED, 100), (2025, FENCED, 400)),
            "degradation": [],
        }
        | changes
    )


def area_in(output, year):
    return next(area for area in output["areas"] if area["year"] == year)


def test_worked_example():
    found = assess()
    assert (found["stock_start_t_c"], found["stock_end_t_c"]) == pytest.approx(
        (9_152_980, 9_499_380), abs=1e-6
    )
    assert (found["sink_t_c_a"], found["listed_only_sink_t_c_a"]) == pytest.approx(
        (17_320, 198_920), abs=1e-6
    )
    assert (found["verdict"], found["ci95_t_c_a"], found["uncertainty"]["as_standard"]) == (
        "sink",
        None,
        None,
    )


@pytest.mark.parametrize(
    ("given_values", "density"),
    [
        ({"soc_percent": 2}, 68.4),
        ({"som_percent": 4}, 79.344),
        ({"som_percent": 4, "carbon_in_som_percent": 50}, 68.4),
        ({"soc_percent": 2, "density_t_c_ha": 61}, 61),
    ],
)
def test_background_density(given_values, density):
    row = {"grassland_type": STEPPE, "area_hm2": 1000, "bulk_density_g_cm3": 1.2, "gravel_percent": 5}
    assert simple(types=[row | given_values])["types"][0]["density_t_c_ha"] == pytest.approx(density)


def test_typed_factors_over_an_unusual_period_are_noted():
    assert "factor_period" in codes(
        calculate("assessment", assessment_tables(), {"year": 2025, "period_years": 10})
    )
    assert "factor_period" not in codes(assess())


def test_measured_density_takes_precedence_and_needs_no_factor():
    found = simple(factors=[], densities=rows("grassland_type activity density_t_c_ha", (STEPPE, FENCED, 70)))
    assert found["sink_t_c_a"] == pytest.approx(300 * 20 / 20)


def test_density_measured_in_one_year_or_never_used_is_noted():
    measured = rows(
        "grassland_type activity density_t_c_ha year", (STEPPE, FENCED, 70, 2025), (STEPPE, "禁牧", 9)
    )
    assert {"measured_one_year", "measured_unused"} <= set(codes(simple(densities=measured)))


def test_worsening_degradation_makes_a_source():
    shares = rows(
        "grassland_type grade share_percent year",
        (STEPPE, "未退化", 100, 2005),
        (STEPPE, "未退化", 50),
        (STEPPE, "重度", 50),
    )
    found = simple(activities=[], degradation=shares, factors=assessment_tables()["factors"])
    assert (found["verdict"], found["sink_t_c_a"]) == ("source", pytest.approx(-50_000 * 0.15 / 20))


def test_rounded_shares_invent_no_change():
    shares = rows(
        "grassland_type grade share_percent year", (STEPPE, "未退化", 99.9, 2005), (STEPPE, "未退化", 100)
    )
    found = simple(activities=[], degradation=shares)
    assert found["verdict"] == "neutral"
    assert "shares_rescaled" in codes(found)


@pytest.mark.parametrize(("area", "reported", "expected"), [(400, 2000, 200), (1600, 1250, 1000)])
def test_eq_6_scales_by_the_larger_of_grassland_and_activities(area, reported, expected):
    found = simple(activities=rows(STATISTICS, (2005, FENCED, 100), (2025, FENCED, area, reported)))
    assert area_in(found, 2025)["area_hm2"] == pytest.approx(expected)
    assert area_in(found, 2005)["area_hm2"] == pytest.approx(100 * 1000 / reported)
    assert "reported_grassland_borrowed" in codes(found)


def test_eq_7_takes_the_start_from_the_parent_unit():
    statistics = rows(STATISTICS, (2005, FENCED, None, None, 1500), (2025, FENCED, 400, None, 8000))
    start = area_in(simple(activities=statistics), 2005)
    assert (start["source"], start["area_hm2"]) == ("downscaled", pytest.approx(75))


def test_a_missing_year_is_read_off_a_line():
    statistics = rows(
        STATISTICS, (2010, FENCED, 200), (2015, FENCED, 260), (2020, FENCED, 340), (2025, FENCED, 400)
    )
    start = area_in(simple(activities=statistics), 2005)
    half = 4.302653 * math.sqrt(40 * (1 / 4 + 12.5**2 / 125))
    assert start["area_hm2"] == pytest.approx(130)
    assert start["ci95_hm2"] == pytest.approx([130 - half, 130 + half])


def test_a_line_never_gives_a_negative_area_and_two_years_give_no_interval():
    found = simple(activities=rows(STATISTICS, (2020, FENCED, 100), (2025, FENCED, 400)))
    assert (area_in(found, 2005)["area_hm2"], area_in(found, 2005)["ci95_hm2"]) == (0, None)
    assert {"negative_area", "extrapolated"} <= set(codes(found))


def test_a_line_cut_off_at_zero_still_leaves_the_interval_unknown():
    assert simple(activities=rows(STATISTICS, (2020, FENCED, 100), (2025, FENCED, 400)))["ci95_t_c_a"] is None


def test_areas_given_by_type_stay_on_that_type():
    statistics = rows(
        "year activity area_hm2 grassland_type", (2005, FENCED, 0, MEADOW), (2025, FENCED, 1000, MEADOW)
    )
    sinks = [each["sink_t_c_a"] for each in assess(activities=statistics)["types"]]
    assert sinks == pytest.approx([0, 1000 * 89.1 * 0.06 / 20])


def test_both_uncertainties():
    found = simple()
    managed = math.hypot(0.1, 0.5)  # the factor's U is that of its rate: 0.1 / 0.2
    half = math.hypot(6000 * managed, 45_000 * 0.1, 24_000 * managed, 30_000 * 0.1) / 20
    assert found["uncertainty"]["as_standard"]["ci95_t_c_a"] == pytest.approx([150 - half, 150 + half])
    assert found["uncertainty"]["as_standard"]["percent"] == pytest.approx([half / 1.5] * 2)
    assert found["ci95_t_c_a"] == pytest.approx([150 - 150 * managed, 150 + 150 * managed], abs=3.5)
    assert simple() == found


def test_an_error_shared_by_both_years_cancels():
    found = simple(activities=rows(STATISTICS, (2005, FENCED, 400), (2025, FENCED, 400)))
    assert found["ci95_t_c_a"] == [0, 0]
    assert found["uncertainty"]["as_standard"]["percent"] is None


def test_a_rate_of_zero_leaves_the_standards_figure_undefined():
    found = simple(
        factors=rows("grassland_type group factor factor_low factor_high", (STEPPE, FENCED, 1, 0.9, 1.1))
    )
    assert (found["verdict"], found["uncertainty"]["as_standard"]) == ("neutral", None)
    assert {"standard_undefined", "includes_zero"} <= set(codes(found))


def test_one_input_without_an_interval_makes_the_interval_unknown():
    found = simple(factors=assessment_tables()["factors"])
    assert (found["ci95_t_c_a"], found["uncertainty"]["complete"]) == (None, False)
    assert found["uncertainty"]["shared_errors"]["ci95_t_c_a"] == pytest.approx([67.5, 82.5], abs=0.3)


def test_records_give_the_factor_unless_one_is_typed():
    records = records_with([0.42, 0.55, 0.48, 0.51, 0.46, 2.9])
    assert simple(factors=[], records=records)["sink_t_c_a"] == pytest.approx(300 * 50 * 0.00484)
    assert "typed_factor_wins" in codes(simple(records=records))


@pytest.mark.parametrize(
    ("code", "word", "changes"),
    [
        (
            "shares_sum",
            "90%",
            {"degradation": rows("grassland_type grade share_percent", (STEPPE, "未退化", 90))},
        ),
        (
            "shares_missing",
            "2005",
            {"degradation": rows("grassland_type grade share_percent year", (STEPPE, "未退化", 100, 2025))},
        ),
        (
            "unknown_type",
            "温带",
            {"degradation": rows("grassland_type grade share_percent", ("温带", "轻度", 100))},
        ),
        (
            "beyond_grassland",
            "1,001",
            {"activities": rows(STATISTICS, (2005, FENCED, 0), (2025, FENCED, 1001))},
        ),
        (
            "beyond_grassland",
            "1,400",
            {"activities": rows(STATISTICS, (2005, FENCED, 200, 2000), (2010, FENCED, 850, 2000))},
        ),
        ("no_area", "2005", {"activities": rows(STATISTICS, (2025, FENCED, 400))}),
        (
            "cannot_downscale",
            "2025",
            {"activities": rows(STATISTICS, (2005, FENCED, None, None, 9), (2025, FENCED, 400))},
        ),
        ("no_factor", FENCED, {"factors": []}),
        ("nothing_to_compare", "管理活动面积", {"activities": []}),
        ("no_types", "草地类型", {"types": []}),
        (
            "mixed_depths",
            "100",
            {"densities": rows("grassland_type density_t_c_ha depth_cm", (STEPPE, 90, 100))},
        ),
    ],
)
def test_refusals_name_the_cause(code, word, changes):
    with refused(code, word):
        simple(**changes)


SHARES = st.lists(st.floats(0, 0.5), min_size=4, max_size=4)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(SHARES, st.lists(st.floats(1, 1e7), min_size=2, max_size=2), st.floats(1, 300))
def test_with_all_factors_at_one_no_change_of_areas_makes_a_sink(shares, areas, density):
    tables = assessment_tables()
    found = assess(
        types=rows(
            "grassland_type area_hm2 density_t_c_ha", (STEPPE, areas[0], density), (MEADOW, areas[1], 90)
        ),
        factors=[row | {"factor": 1} for row in tables["factors"]],
        activities=[
            row | {"area_hm2": s * sum(areas)} for row, s in zip(tables["activities"], shares, strict=True)
        ],
    )
    assert (found["sink_t_c_a"], found["verdict"]) == (0, "neutral")


def test_an_unlikely_input_is_named_in_the_result_itself():
    tables = assessment_tables()
    tables["factors"][1]["factor"] = 6
    found = calculate("assessment", tables, {"year": 2025, "period_years": 20})
    (said,) = (explain(why, "zh") for why in found["warnings"] if why["code"] == "regions.unusual_row")
    assert said.startswith("变化系数第 2 行（温性草原 · 补播）：变化系数 6")
