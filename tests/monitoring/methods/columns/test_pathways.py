import random
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from monitoring.methods.columns.bayes import posterior_fraction
from monitoring.methods.columns.design import Design, departures, growing_days, per_year
from monitoring.methods.columns.mixing import Sample, source_of
from monitoring.methods.columns.pathways import plant_input
from monitoring.methods.notes import Refusal


def columns(kind, deltas, top=0, bottom=30, **values):
    values = {"soc_percent": 1.0, "bulk_density_g_cm3": 1.2, "d13c_root": -26, "d13c_litter": -26} | values
    return [Sample(f"{kind}{n}", kind, top, bottom, delta, **values) for n, delta in enumerate(deltas, 1)]


CONTROLS = columns("control", [-15.9, -16, -16.1])
ROOTS = columns("root", [-16.9, -17, -17.1])


def codes(notes):
    return [note.code.removeprefix("columns.") for note in notes]


def test_the_check_value():
    (root,) = plant_input(CONTROLS + ROOTS).pathways
    assert (root.fraction, root.input_g_m2.value) == pytest.approx((0.1, 360))
    # v1 = 36² / 3; v2 = (3600 × 0.9 / 10)² × 0.01 / 3
    assert (root.v1, root.v2) == pytest.approx((432, 349.92))
    assert root.warnings == ()


def test_the_source_of_a_combined_column():
    sample = Sample("RL", "root+litter", 0, 30, d13c_root=-24, d13c_litter=-28)
    assert (source_of(sample).d13c, source_of(sample).basis) == (-26, "mean")
    # 1.5708 g over a 10 cm circle is 200 g/m²; 25 g over 0.25 m² is 100 g/m².
    weighed = replace(sample, root_mass_g=1.5708, litter_mass_g=25, diameter_cm=10)
    assert source_of(weighed).d13c == pytest.approx(-25.3333, abs=1e-4)
    assert source_of(replace(weighed, d13c_mixed=-27)).d13c == -27


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        (ROOTS, "no_control"),
        (CONTROLS, "nothing_to_compute"),
        (CONTROLS + columns("root", [-16.5], 0, 15), "no_control"),
        (CONTROLS + columns("root", [-16.5], d13c_root=-17.9), "no_contrast"),
        (CONTROLS + ROOTS + columns("root", [-17], 20, 40), "overlap"),
    ],
)
def test_refusals(samples, code):
    with pytest.raises(Refusal) as refused:
        plant_input(samples)
    assert codes(refused.value.notes)[0] == code


def test_a_fraction_outside_0_to_1_is_kept():
    (root,) = plant_input(CONTROLS + columns("root", [-15.8, -16.1, -16.1])).pathways
    assert root.input_g_m2.value == pytest.approx(0, abs=1e-9)
    assert codes(root.warnings) == ["fraction_outside", "includes_zero"]


def test_one_column_has_no_interval():
    (root,) = plant_input(CONTROLS + columns("root", [-16.4], d13c_root=-20)).pathways
    assert root.input_g_m2.ci95 is None
    assert codes(root.warnings) == ["few_columns", "weak_contrast", "interval_unknown"]


def test_a_missing_value_leaves_the_column_out_by_name():
    found = plant_input([*CONTROLS, *ROOTS[:2], replace(ROOTS[2], soc_percent=None)])
    assert found.pathways[0].input_g_m2.value == pytest.approx(342)
    assert dict(found.warnings[0].values) == {"column": "root3", "top": 0, "bottom": 30, "missing": ["soc"]}


@pytest.mark.parametrize(("together", "warned"), [(-18, False), (-20, True)])
def test_root_plus_litter_is_compared_with_the_combined_columns(together, warned):
    both = columns("root+litter", [together - 0.1, together, together + 0.1], d13c_mixed=-26)
    found = plant_input(CONTROLS + ROOTS + columns("litter", [-16.9, -17, -17.1]) + both)
    assert ("not_additive" in codes(found.pathways[2].warnings)) is warned


def test_cutting_a_uniform_column_in_two_does_not_narrow_its_interval():
    halves = [replace(s, top_cm=top, bottom_cm=top + 15) for s in CONTROLS + ROOTS for top in (0, 15)]
    (whole,), (total,) = plant_input(CONTROLS + ROOTS).pathways, plant_input(halves).totals
    assert (total.input_g_m2.value, *total.input_g_m2.ci95) == pytest.approx((360, *whole.input_g_m2.ci95))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(-5, 5), st.floats(0.5, 2), st.permutations(CONTROLS + ROOTS))
def test_the_result_ignores_order_and_the_zero_of_the_scale_and_follows_density(shift, factor, samples):
    moved = [
        replace(
            s, d13c_soil=s.d13c_soil + shift, d13c_root=s.d13c_root + shift, bulk_density_g_cm3=1.2 * factor
        )
        for s in samples
    ]
    assert plant_input(moved).pathways[0].input_g_m2.value == pytest.approx(360 * factor)


def simulate(chance, share, n=3):
    """n columns a type, with a δ¹³C scatter of 0.1‰ in soil and 0.4‰ in roots."""
    controls = [chance.gauss(-16, 0.1) for _ in range(n)]
    mixtures = [chance.gauss(-16 - 10 * share, 0.1) for _ in range(n)]
    return mixtures, controls, [chance.gauss(-26, 0.4) for _ in range(n)]


def test_the_linear_interval_covers_the_truth():
    chance, covered = random.Random(1), 0
    for _ in range(2000):
        mixtures, controls, sources = simulate(chance, 0.05)
        roots = [replace(s, d13c_root=d) for s, d in zip(columns("root", mixtures), sources, strict=True)]
        low, high = plant_input(columns("control", controls) + roots).pathways[0].input_g_m2.ci95
        covered += low <= 180 <= high
    assert 0.945 <= covered / 2000 <= 0.975


@pytest.mark.parametrize(("n", "at_most"), [(3, 1), (10, 0.975)])
def test_the_posterior_is_calibrated_and_errs_wide_with_few_columns(n, at_most):
    chance, covered, below = random.Random(2), 0, 0
    for seed in range(1000):
        share = chance.random()
        posterior = posterior_fraction(*simulate(chance, share, n), seed)
        covered += posterior.ci95[0] <= share <= posterior.ci95[1]
        below += posterior.median < share
    assert 0.945 <= covered / 1000 <= at_most
    assert 0.45 <= below / 1000 <= 0.55


def test_the_posterior_is_a_t_interval_when_only_the_columns_scatter():
    posterior = posterior_fraction([-20.9, -21, -21.1, -21], [-16, -16], [-26, -26], seed=1)
    # 0.5 ± t(3) 3.182 × (0.08165 / 2) / 10
    assert (posterior.median, *posterior.ci95) == pytest.approx((0.5, 0.48701, 0.51299), abs=1e-3)


def test_there_is_no_posterior_without_replicates_or_far_outside_the_prior():
    assert posterior_fraction([-17], [-16, -16.1], [-26, -26.1], seed=1) is None
    assert posterior_fraction([-12, -12.01, -12.02], [-16, -16.01, -16.02], [-26, -26.1, -26], seed=1) is None


def test_the_standards_own_limits_raise_no_warning():
    design = Design(
        "C3",
        "C4",
        21,
        date(2024, 5, 6),
        date(2024, 9, 18),
        20,
        3,
        True,
        {"a": 30, "b": 50},
        {"a": 5, "b": 10},
    )
    assert departures(design) == []
    beyond = replace(design, fill_years=20, heights_cm={"a": 29}, diameters_cm={"b": 11})
    assert codes(departures(beyond)) == ["young_fill", "height", "diameter"]


def test_a_winter_is_no_growing_season_and_a_summer_is_no_year():
    assert growing_days(date(2024, 9, 21), date(2025, 5, 11)) == 20
    assert per_year(100, date(2024, 5, 1), date(2024, 10, 1)) is None
    assert per_year(100, date(2020, 5, 1), date(2024, 5, 1)) == 25


@pytest.mark.parametrize(("roots", "controls"), [(2, 2), (3, 2), (2, 3)])
def test_the_degrees_of_freedom_join_those_of_columns_and_controls(roots, controls):
    """Two values 0.2‰ apart have twice the variance of three that are 0.1‰ apart."""
    chosen = {2: slice(None, None, 2), 3: slice(None)}
    (root,) = plant_input(CONTROLS[chosen[controls]] + ROOTS[chosen[roots]]).pathways
    variance_of_mean = {2: 0.02 / 2, 3: 0.01 / 3}
    v1, v2 = 360**2 * variance_of_mean[roots], 324**2 * variance_of_mean[controls]
    df = (v1 + v2) ** 2 / (v1**2 / (roots - 1) + v2**2 / (controls - 1))
    assert root.input_g_m2.ci95 == pytest.approx(stats.t.interval(0.95, df, 360, (v1 + v2) ** 0.5))


@pytest.mark.parametrize(("source", "weak"), [(-18, True), (-21, False)])
def test_a_contrast_of_2_is_traced_and_one_of_5_is_not_weak(source, weak):
    (root,) = plant_input(CONTROLS + columns("root", [-16.9, -17, -17.1], d13c_root=source)).pathways
    assert ("weak_contrast" in codes(root.warnings)) is weak


def test_half_of_a_combined_source_is_no_source_and_half_of_its_masses_give_the_plain_mean():
    sample = Sample("RL", "root+litter", 0, 30, d13c_root=-24, root_mass_g=1, diameter_cm=10)
    assert source_of(sample) is None
    assert source_of(replace(sample, d13c_litter=-28)).d13c == -26


def test_litter_entered_once_serves_the_whole_column():
    deltas = [-16.9, -17, -17.1]
    samples = columns("litter", deltas, 0, 15) + columns("litter", deltas, 15, 30, d13c_litter=None)
    samples += columns("control", [-16, -16], 0, 15) + columns("control", [-16, -16], 15, 30)
    assert plant_input(samples).totals[0].input_g_m2.value == pytest.approx(360)


def test_the_posterior_of_an_uncertain_source_against_numerical_integration():
    """With exact columns and controls, the source's mean is −16 − 3 / F, and F has its density over F."""
    sources = [-22, -24, -26, -28, -30]
    shares = [step / 2000 for step in range(1, 2001)]
    density = stats.t.pdf([-16 - 3 / share for share in shares], 4, -26, 2**0.5) / shares
    below = density.cumsum() / density.sum()
    posterior = posterior_fraction([-19, -19], [-16, -16], sources, seed=1)
    assert posterior.median == pytest.approx(shares[below.searchsorted(0.5)], abs=0.002)
    assert posterior.ci95[0] == pytest.approx(shares[below.searchsorted(0.025)], abs=0.004)


def test_a_season_ends_with_september_and_a_year_has_365_days():
    assert growing_days(date(2023, 11, 1), date(2025, 3, 1)) == 153
    assert per_year(365, date(2022, 5, 1), date(2023, 5, 1)) == pytest.approx(365.25)
    assert departures(Design(installed=date(2024, 5, 1), retrieved=date(2024, 8, 29))) == []


def test_a_whole_column_spans_its_ranges_and_needs_them_to_meet():
    def cut(*ranges):
        return [replace(s, top_cm=top, bottom_cm=bottom) for s in CONTROLS + ROOTS for top, bottom in ranges]

    (total,) = plant_input(cut((0, 5), (5, 15), (15, 30))).totals
    assert (total.top_cm, total.bottom_cm, total.fraction) == (0, 30, pytest.approx(0.1))
    assert plant_input(cut((0, 5), (5, 15), (20, 30))).totals == ()
