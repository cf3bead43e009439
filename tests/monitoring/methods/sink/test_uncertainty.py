"""QX/T 810 eq. 8, 10 and 11, worked by hand."""

import pytest

from monitoring.methods.notes import Refusal
from monitoring.methods.sink.areas import Area
from monitoring.methods.sink.stock import Cell, Land, Quantity, Unit, cells, sink_t_c_a, stock_t_c, verdict
from monitoring.methods.sink.uncertainty import as_standard, cell_spread, of_product, of_sum, shared_errors


def fenced(start_hm2, end_hm2, density_ci95=None, factor_ci95=None):
    """100 hm² at 50 t C/hm², of which the fenced part holds a fifth more."""
    land = Land("草原", 100, Quantity("background", ("草原",), 50, density_ci95))
    areas = [
        Area(year, "围封", None, "reported", area, ()) for year, area in ((2005, start_hm2), (2025, end_hm2))
    ]
    factors = {("草原", "围封"): Quantity("factor", ("草原", "围封"), 1.2, factor_ci95)}
    return cells(Unit(2005, 2025, [land], areas, factors))


def test_sums_and_products():
    assert of_sum([(0.1, 30), (0.2, 20)]) == pytest.approx(0.1)
    assert of_sum([(0.1, 30), (0.1, -30)]) is None
    assert of_product([0.3, 0.4]) == pytest.approx(0.5)


def test_land_that_is_wholly_managed_leaves_no_remainder_and_none_managed_has_no_term():
    terms = fenced(0, 100)
    assert [(cell.year, cell.activity) for cell in terms] == [(2005, None), (2025, "围封"), (2025, None)]
    assert (stock_t_c(terms, 2005), stock_t_c(terms, 2025)) == pytest.approx((5000, 6000))
    assert sink_t_c_a(5000, 6000, 20) == 50


def test_the_verdict_follows_the_sign_however_small():
    assert [verdict(sink) for sink in (0.1, 0, -0.1)] == ["sink", "neutral", "source"]


def test_each_side_of_the_standards_interval_has_its_own_limits():
    """The factor's rate is 0.2, less a quarter or more by half. The density is 10% lower or 20% higher."""
    below, above = as_standard(fenced(0, 100, (45, 60), (1.15, 1.3)), 20)
    assert below == pytest.approx((500**2 + 600**2 + 1500**2) ** 0.5 / 20)
    assert above == pytest.approx((1000**2 + 1200**2 + 3000**2) ** 0.5 / 20)


def test_shared_errors_carry_one_inputs_interval_through():
    """The sink is 100 hm² × 50 t C/hm² × (F − 1) / 20 years."""
    interval = shared_errors(fenced(0, 100, factor_ci95=(1.15, 1.3)), 2005, 2025, seed=1)
    assert interval == pytest.approx((37.5, 75), abs=0.5)


def test_a_terms_spread_joins_those_of_its_grades_and_its_area():
    """F_D = 0.6 + 0.4 × 0.75 = 0.9, and the grade's rate is uncertain by a fifth. The area is 40 ± 4 hm²."""
    land = Land("草原", 100, Quantity("background", ("草原",), 50))
    area = Area(2025, "围封", None, "interpolated", 80, (), line_errors=(4.8, 6.4), fitted_hm2=80)
    grades = [(0.6, None), (0.4, Quantity("factor", ("草原", "重度"), 0.75, (0.7, 0.8)))]
    cell = Cell(2025, land, "围封", [(area, 0.5)], None, None, grades)
    assert cell.stock_t_c == pytest.approx(1800)
    assert cell_spread(cell, 0) == pytest.approx(((1800 * 0.06 / 0.9) ** 2 + (4 * 45) ** 2) ** 0.5)


def test_an_activity_may_not_exceed_its_own_types_land():
    lands = [Land(name, 100, Quantity("background", (name,), 50)) for name in ("草原", "草甸")]
    areas = [Area(2025, "围封", "草原", "reported", 101, ())]
    with pytest.raises(Refusal, match="beyond_type"):
        cells(Unit(2005, 2025, lands, areas, {}))


def test_shared_errors_carry_an_interpolated_areas_interval_through():
    """Each fenced hectare adds 10 t C in 20 years, and there are 40 ± 10 of them."""
    land = Land("草原", 100, Quantity("background", ("草原",), 50))
    area = Area(2025, "围封", None, "interpolated", 40, (), line_errors=(6, 8), fitted_hm2=40)
    terms = cells(Unit(2005, 2025, [land], [area], {("草原", "围封"): Quantity("factor", ("围封",), 1.2)}))
    assert shared_errors(terms, 2005, 2025, seed=1) == pytest.approx((15, 25), abs=0.15)
