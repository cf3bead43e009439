import pytest

from monitoring.wording import explain
from tests.regional import STEPPE, calculate, codes, layers, records_with, refused, rows

SURVEYED = rows("grassland_type group site start_year end_year", (STEPPE, "禁牧", "A", 2020, 2024))


def derive(records, period=20, **tables):
    return calculate("factors", {"records": records, **tables}, {"period_years": period})


def test_factor_its_interval_and_the_removal():
    found = derive(records_with([0.42, 0.55, 0.48, 0.51, 0.46, 2.9]))
    (group,) = found["groups"]
    assert (group["factor"], group["removed"]) == (pytest.approx(1.0968), [pytest.approx(2.9)])
    assert group["factor_ci95"] == pytest.approx([1.08456, 1.10904], abs=1e-5)
    assert group["standard_uncertainty_percent"] == pytest.approx([12.65, 12.65], abs=0.01)
    assert codes(found) == ["outlier_removed"]


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"end_year": 2017}, "2 年"),
        ({"bottom_cm": 20}, "0–20 cm"),
        ({"top_cm": 10}, "10–30 cm"),
        ({"soc_end_percent": None}, "不全"),
        ({"group": "未退化"}, "基准"),
    ],
)
def test_inadmissible_records_are_listed_and_the_rest_used(change, word):
    good, bad = records_with([0.5, 9])
    found = derive([good, bad | change])
    assert found["groups"][0]["rate_percent_a"] == pytest.approx(0.5)
    assert word in explain(found["left_out"][0], "zh")


def test_a_factor_of_zero_or_less_is_refused():
    with refused("factor_not_positive", "-0.20"):
        derive(records_with([-6]))


def test_carbon_comes_from_the_programmes_own_rounds():
    found = derive(SURVEYED, layers=layers("A", 2020, 19, 21) + layers("A", 2024, 20, 21.6))
    assert found["groups"][0]["records"][0]["soc_percent"] == pytest.approx([2.0, 2.08])
    assert found["groups"][0]["factor"] == pytest.approx(1.2)


def test_rounds_that_stop_short_of_30_cm_give_no_record():
    with refused("no_records"):
        derive(SURVEYED, layers=layers("A", 2020, 20, bottom_cm=20) + layers("A", 2024, 21))


def test_overlapping_records_of_one_site_are_noted():
    assert "repeated_record" in codes(derive([row | {"site": "A"} for row in records_with([0.4, 0.5, 0.6])]))
