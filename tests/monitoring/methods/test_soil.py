import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from monitoring.methods.notes import Refusal
from monitoring.methods.soil import (
    Sample,
    build_profile,
    layer_density_t_c_ha,
    pool_t_c,
    profile_density_t_c_ha,
    ring_density_g_cm3,
)
from monitoring.methods.soil_extension import extend_profile, fit_curves
from monitoring.methods.soil_mass import carbon_at_mass_t_c_ha, is_extrapolated, round_mass_t_ha
from monitoring.methods.stock_change import soil_change
from monitoring.sheets.layouts.surveys import carbon_g_kg
from tests.soils import CHECK, profile

quick = settings(derandomize=True, max_examples=60, deadline=None)


@st.composite
def layers(draw, fewest=1):
    drawn, top = [], 0
    for _ in range(draw(st.integers(fewest, 6))):
        bottom = top + draw(st.integers(2, 30))
        carbon, density = draw(st.integers(0, 900)) / 10, draw(st.floats(0.4, 2.2))
        drawn.append((top, bottom, carbon, density, draw(st.integers(0, 80))))
        top = bottom
    return drawn


def density(samples, depth_cm, on_bedrock=False):
    return profile_density_t_c_ha(
        build_profile([Sample(*s) for s in samples], depth_cm, on_bedrock), depth_cm
    )


@pytest.mark.parametrize(("depth_cm", "expected"), [(30, 61.4545), (60, 93.0229)])
def test_density_of_the_worked_profile(depth_cm, expected):
    assert density(CHECK, depth_cm) == pytest.approx(expected, abs=5e-5)


def test_one_layer_after_qxt_810():
    assert layer_density_t_c_ha(30, 20, 1.2, 0.05) == pytest.approx(68.4, abs=1e-9)


def test_each_quantity_is_averaged_over_the_parallels_that_have_it():
    samples = [(0, 10, 20, 1.1, 0), (0, 10, None, 1.2, None), (0, 10, None, 1.6, None)]
    assert density(samples, 10) == pytest.approx(26, abs=1e-9)


def test_gravel_comes_off_the_mass_and_volume_of_a_ring():
    assert ring_density_g_cm3(130, 100) == pytest.approx(1.3, abs=1e-12)
    assert ring_density_g_cm3(134.5, 100, 26.5) == pytest.approx(1.2, abs=1e-12)
    assert ring_density_g_cm3(130, 100, 130) is None


@pytest.mark.parametrize(
    ("samples", "code", "values"),
    [
        (CHECK[1:], "gap", {"top": 0, "bottom": 10}),
        ([CHECK[0], *CHECK[2:]], "gap", {"top": 10, "bottom": 20}),
        ([*CHECK, (15, 25, 9, 1.3, 0)], "overlap", {"top": 15, "bottom": 20}),
        ([(0, 30, 9, 1.3, 0), (20, 40, 9, 1.3, 0)], "overlap", {"top": 20, "bottom": 30}),
        ([(0, 30, None, 1.3, None)], "missing_value", {"quantities": ["carbon", "gravel"]}),
        (CHECK[:2], "too_short", {"bottom": 20, "depth": 30}),
    ],
)
def test_an_incomplete_profile_is_refused_with_its_reason(samples, code, values):
    with pytest.raises(Refusal) as refusal:
        density(samples, 30)
    (reason,) = refusal.value.notes
    assert reason.code == f"surveys.{code}"
    assert values.items() <= reason.values.items()


def test_a_fault_below_the_depth_does_not_matter():
    assert density([*CHECK[:3], (45, 60, None, 1.4, 0)], 30) == pytest.approx(61.4545, abs=5e-5)


def test_a_profile_on_bedrock_counts_at_its_real_depth():
    assert density(CHECK, 100, on_bedrock=True) == pytest.approx(93.0229, abs=5e-5)


def test_bedrock_does_not_excuse_a_missing_value():
    with pytest.raises(Refusal):
        density([*CHECK[:3], (40, 60, None, 1.4, 0)], 100, on_bedrock=True)


@quick
@given(layers(), st.floats(0.05, 1))
def test_density_ignores_row_order_and_the_splitting_of_a_layer(drawn, share):
    depth_cm = drawn[-1][1] * share
    top, bottom, *values = drawn[0]
    split = [(top, top + 1, *values), (top + 1, bottom, *values), *drawn[1:]]
    assert density(split[::-1], depth_cm) == pytest.approx(density(drawn, depth_cm), abs=1e-9)


def test_extension_of_the_worked_profile():
    extension = extend_profile(profile(CHECK), 100)
    assert 93.0229 + extension.added_t_c_ha == pytest.approx(113.392, abs=5e-4)
    assert (extension.carbon.form, extension.density.form) == (6, 3)


@pytest.mark.parametrize(
    ("form", "a", "b", "curve"),
    [
        (1, 20, -12, lambda y: 20 - 12 * y),
        (2, 0.2, -0.006, lambda y: 1 / (0.2 - 0.006 / y)),
        (3, 5, -0.5, lambda y: 5 * y**-0.5),
        (4, 25, -2, lambda y: 25 * math.exp(-2 * y)),
        (5, 6, 0.07, lambda y: 6 * math.exp(0.07 / y)),
        (6, 3, -15, lambda y: 3 - 15 * math.log10(y)),
        (7, 0.3, -0.27, lambda y: 1 / (0.3 - 0.27 * math.exp(-y))),
    ],
)
def test_each_form_is_recovered_from_its_own_values(form, a, b, curve):
    best = fit_curves([5, 15, 30, 50], [curve(y) for y in (0.05, 0.15, 0.3, 0.5)])[0]
    assert (best.form, best.a, best.b, best.r, best.s) == pytest.approx((form, a, b, 1, 0), abs=1e-9)


def test_a_curve_that_goes_below_zero_is_passed_over():
    extension = extend_profile(
        profile([(0, 10, 30, 1.2, 0), (10, 20, 20, 1.2, 0), (20, 30, 10, 1.2, 0)]), 100
    )
    best, admissible = extension.candidates[0]
    assert (best.form, admissible, extension.carbon.form) == (1, False, 4)


def test_bulk_density_over_the_ceiling_is_carried_down():
    extension = extend_profile(profile([(0, 10, 5, 2.1, 0), (10, 20, 5, 2.2, 0), (20, 30, 5, 2.3, 50)]), 50)
    assert extension.density is None
    assert extension.added_t_c_ha == pytest.approx(11.5, abs=1e-9)


def test_two_layers_are_not_extended():
    with pytest.raises(Refusal, match="too_few_layers"):
        extend_profile(profile(CHECK[:2]), 100)


@quick
@given(layers(fewest=3))
def test_an_extension_is_refused_or_stays_within_its_bounds(drawn):
    try:
        added = extend_profile(profile(drawn), drawn[-1][1] + 40).added_t_c_ha
    except Refusal as refusal:
        assert refusal.notes[0].code == "surveys.no_curve"
    else:
        assert 0 < added <= 40 * max(layer[2] for layer in drawn) * 2.2 / 10 + 1e-9


@quick
@given(layers(), st.floats(0, 1))
def test_interpolation_over_mass_agrees_with_scipy(drawn, share):
    masses, carbon = [0], [0]
    for top, bottom, soc, bulk_density, gravel in drawn:
        mass = (bottom - top) * bulk_density * (100 - gravel)
        masses.append(masses[-1] + mass)
        carbon.append(carbon[-1] + mass * soc / 1000)
    expected = PchipInterpolator(masses, carbon)(masses[-1] * share)
    assert carbon_at_mass_t_c_ha(profile(drawn), masses[-1] * share) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize(("before", "after", "fixed"), [(1.20, 1.32, 1.8), (1.32, 1.20, -1.8)])
def test_packing_changes_the_fixed_depth_rate_alone(before, after, fixed, paired):
    first, second = ({"P": profile([(0, 30, 20, value, 0)])} for value in (before, after))
    change = soil_change(first, second, 4, 30, paired)
    assert change.fixed_depth.rate.value == pytest.approx(fixed, abs=1e-9)
    assert change.equal_mass.rate.value == pytest.approx(0, abs=1e-9)


@quick
@given(layers(), st.floats(0.05, 1), st.booleans())
def test_an_unchanged_soil_has_no_rate_even_where_the_depth_cuts_a_layer(drawn, share, paired):
    same = {"P": profile(drawn)}
    assert soil_change(same, same, 4, drawn[-1][1] * share, paired).equal_mass.rate.value == 0


def test_no_soil_is_invented_below_bedrock():
    first, second = profile([(0, 25, 20, 1.2, 0)], True), profile([(0, 20, 20, 1.2, 0)], True)
    assert carbon_at_mass_t_c_ha(second, 9000) == pytest.approx(48, abs=1e-9)
    change = soil_change({"P": first}, {"P": second}, 4, 30, paired=True)
    assert change.masses_t_ha == {"P": pytest.approx(2400, abs=1e-9)}
    assert change.equal_mass.rate.value == pytest.approx(0, abs=1e-9)


def test_beyond_the_sampled_mass_the_last_layers_carbon_continues():
    """1,000 t/hm² at 30 g/kg over 3,000 at 10 g/kg hold 60 t. Another 500 t/hm² at 10 g/kg add 5."""
    loosened = profile([(0, 10, 30, 1.0, 0), (10, 30, 10, 1.5, 0)])
    assert carbon_at_mass_t_c_ha(loosened, 4500) == pytest.approx(65, abs=1e-9)


def test_only_a_mass_beyond_the_sample_and_above_bedrock_is_extrapolated():
    layers = [(0, 30, 20, 1.0, 0)]
    assert [is_extrapolated(profile(layers), mass) for mass in (2999, 3000, 3001)] == [False, False, True]
    assert not is_extrapolated(profile(layers, on_bedrock=True), 3001)


def test_a_pit_on_bedrock_lowers_the_rounds_mass_only_if_all_are_so():
    shallow = profile([(0, 10, 20, 1.0, 0)], on_bedrock=True)
    deep = [profile([(0, 40, 20, bulk_density, 0)]) for bulk_density in (1.0, 1.2)]
    assert round_mass_t_ha([shallow, *deep], 30) == pytest.approx(3300)
    assert round_mass_t_ha([shallow], 30) == pytest.approx(1000)


@pytest.mark.parametrize("carbon", [(9, 0, 4), (9, 1, 4), (0, 0, 4)])
def test_interpolation_beside_a_layer_with_little_or_no_carbon_agrees_with_scipy(carbon):
    soil = profile([(10 * i, 10 * i + 10, value, 1.0, 0) for i, value in enumerate(carbon)])
    curve = PchipInterpolator([0, 1000, 2000, 3000], [sum(carbon[:i]) for i in range(4)])
    masses = [400, 1300, 2600]
    assert [carbon_at_mass_t_c_ha(soil, mass) for mass in masses] == pytest.approx(curve(masses))


def test_a_pool_is_density_times_area():
    assert pool_t_c(68.4, 250) == pytest.approx(17_100)


def test_organic_matter_is_1_724_times_carbon():
    assert carbon_g_kg({"som_g_kg": 34.48}) == pytest.approx(20)


def test_a_fault_that_begins_at_the_depth_does_not_matter():
    assert density([(0, 30, 20, 1.2, 0), (30, 50, None, 1.4, 0)], 30) == pytest.approx(72)
    assert [layer.bottom_cm for layer in profile(CHECK).above(20)] == [10, 20]


def test_depths_converted_from_metres_still_meet():
    assert density([(0, 0.07 * 100, 20, 1.0, 0), (7, 10, 10, 1.0, 0)], 10) == pytest.approx(17)


def test_r_and_s_of_a_line_worked_by_hand():
    """The line 0.45 − 0.8 y leaves squares of 0.018, out of 0.05 about the mean."""
    (line,) = [curve for curve in fit_curves([10, 20, 30, 40], [0.4, 0.2, 0.3, 0.1]) if curve.form == 1]
    assert (line.a, line.b, line.r, line.s) == pytest.approx((0.45, -0.8, 0.8, math.sqrt(0.018 / 2)))


def test_carbon_may_be_extended_above_the_lowest_layers_but_not_above_the_highest():
    def admissible(*values):
        layers = [(10 * i, 10 * i + 10, value, 1.2, 0) for i, value in enumerate(values)]
        return {curve.form: allowed for curve, allowed in extend_profile(profile(layers), 40).candidates}

    assert admissible(20, 10, 19)[1]  # a line that is nearly level, at about 16
    assert not admissible(10, 20, 30)[1]  # a line that reaches 45


def test_a_uniform_soil_is_extended_unchanged_and_has_no_r():
    extension = extend_profile(profile([(top, top + 10, 1, 1.0, 0) for top in (0, 10, 20)]), 50)
    assert (extension.added_t_c_ha, extension.carbon.r) == (pytest.approx(2), None)
    assert len(extension.candidates) == 7


def test_gravel_is_no_part_of_the_fine_earths_mass():
    assert profile([(0, 30, 20, 1.2, 25)]).mass_t_ha() == pytest.approx(2700)
