"""Intervals, verdicts and power, against SciPy and against seeded simulations with a known truth."""

import random

import pytest
from scipy import stats

from monitoring.methods import outcome
from monitoring.methods.ecosystem import sum_of_means
from monitoring.methods.stats import Estimate, difference, mean_estimate
from monitoring.methods.stock_change import ecosystem_rate, pool_change, soil_change
from tests.soils import graded, profile

RUNS = 1500
FIRST = {"1": 50.0, "2": 56.0, "3": 47.0, "4": 61.0}
SECOND = {"1": 53.0, "2": 57.5, "3": 52.0, "4": 63.0}


def covered(estimate, truth):
    return estimate.ci95[0] <= truth <= estimate.ci95[1]


def test_paired_interval():
    expected = stats.ttest_rel(list(SECOND.values()), list(FIRST.values())).confidence_interval()
    rate = pool_change(FIRST, SECOND | {"5": 99.0}, 4, paired=True).rate
    assert (rate.n, rate.value) == (4, pytest.approx(0.71875, abs=1e-12))
    assert rate.ci95 == pytest.approx((expected.low / 4, expected.high / 4), abs=1e-9)


def test_welch_interval():
    second = SECOND | {"5": 70.0}
    expected = stats.ttest_ind(
        list(second.values()), list(FIRST.values()), equal_var=False
    ).confidence_interval()
    assert pool_change(FIRST, second, 4, paired=False).rate.ci95 == pytest.approx(
        (expected.low / 4, expected.high / 4), abs=1e-9
    )


def test_pools_of_the_same_quadrats_are_added_before_their_scatter_is_taken():
    totals = [FIRST[point] + SECOND[point] for point in FIRST]
    total = sum_of_means([FIRST, SECOND])
    assert (total.value, total.se, total.df) == pytest.approx((109.875, stats.sem(totals), 3), abs=1e-9)


@pytest.mark.parametrize(
    ("effect", "expected"),
    [
        (Estimate(1, 5, 0.3, 4), "gain"),
        (Estimate(-1, 5, 0.3, 4), "loss"),
        (Estimate(1, 5, 0.4, 4), "not_detectable"),
        (Estimate(1, 1), "unknown"),
        (Estimate(1e-15, 5, 1e-17, 4), "unknown"),
    ],
)
def test_verdict(effect, expected):
    assert outcome.verdict(effect) == expected


def test_detectable_change_from_printed_t_values():
    assert outcome.detectable_change(Estimate(0, 10, 0.5, 9)) == pytest.approx((2.262 + 0.883) / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("samples", "effect", "needed"), [(1, 0.5, 34), (2, 0.5, 64), (2, 1, 17), (2, 1e-6, None)]
)
def test_sample_sizes_agree_with_the_usual_power_tables(samples, effect, needed):
    unit_deviation = Estimate(0, 4, 0.5, 3)
    assert outcome.replicates_needed([unit_deviation] * samples, effect) == needed


def test_sites_that_share_a_reference_are_one_replicate():
    pairs = [("A", "R1"), ("B", "R1"), ("C", "R2"), ("D", "C"), ("E", "R3")]
    assert outcome.independent_groups(pairs) == [[0, 1], [2, 3], [4]]
    effect = outcome.activity_effect(pairs, [1, 3, 4, 6, 11])
    assert (effect.value, effect.n) == (6, 3)


def test_repeated_results_of_a_site_are_one_replicate():
    estimate = outcome.treatment_mean({"A": [1, 2, 3], "B": [6]})
    assert (estimate.value, estimate.n) == (4, 2)


def site(draw, paired, gain=0.0, packing=1.0, points=6):
    """Two rounds four years apart. `gain` is in g/kg at the surface; `packing` multiplies bulk density."""

    def measure(surface, density):
        return profile(graded(surface + draw.gauss(0, 0.8), density * draw.gauss(1, 0.02)))

    def spot():
        return draw.gauss(25, 3), draw.gauss(1.2, 0.05)

    first = [spot() for _ in range(points)]
    second = first if paired else [spot() for _ in range(points + 2)]
    return soil_change(
        {str(i): measure(c, d) for i, (c, d) in enumerate(first)},
        {str(i): measure(c + gain, d * packing) for i, (c, d) in enumerate(second)},
        4,
        30,
        paired,
    )


# 2 g/kg more at the surface is 2 × 35 × (1 − e^(−36/35)) / 10 t C/hm² in the top 36 g/cm², over four years.
TRUE_RATE = 1.1243


@pytest.mark.parametrize("paired", [True, False])
def test_intervals_of_rates_and_effects_cover_the_truth(paired):
    draw, hits = random.Random(4), [0, 0, 0]
    for _ in range(RUNS):
        treated, reference = site(draw, paired, gain=2), site(draw, paired, packing=1.06)
        effect = difference(treated.equal_mass.rate, reference.equal_mass.rate)
        for index, estimate in enumerate((treated.fixed_depth.rate, treated.equal_mass.rate, effect)):
            hits[index] += covered(estimate, TRUE_RATE)
    assert all(0.93 <= count / RUNS <= 0.97 for count in hits), hits


def test_pure_compaction_is_not_called_a_gain():
    draw = random.Random(5)
    changes = [site(draw, paired=True, packing=1.15, points=10) for _ in range(600)]
    assert sum(outcome.verdict(c.fixed_depth.rate) == "gain" for c in changes) / 600 > 0.95
    assert sum(outcome.verdict(c.equal_mass.rate) == "gain" for c in changes) / 600 < 0.04  # 2.5% by chance


def test_the_detectable_change_is_detected_four_times_in_five():
    draw = random.Random(6)
    smallest = outcome.detectable_change(Estimate(0, 16, 0.5, 14))
    effects = [
        difference(*(mean_estimate([draw.gauss(centre, 1) for _ in range(8)]) for centre in (smallest, 0)))
        for _ in range(RUNS)
    ]
    assert sum(outcome.verdict(effect) == "gain" for effect in effects) / RUNS == pytest.approx(0.8, abs=0.03)


def test_activity_interval_covers_the_truth_where_references_are_shared():
    draw, hits, naive = random.Random(7), 0, 0
    pairs = [(f"T{r}{t}", f"R{r}") for r in range(3) for t in range(4)]
    for _ in range(RUNS):
        references = {name: draw.gauss(0, 0.3) for name in ("R0", "R1", "R2")}
        effects = [draw.gauss(0.5, 0.2) - references[reference] for _, reference in pairs]
        hits += covered(outcome.activity_effect(pairs, effects), 0.5)
        naive += covered(mean_estimate(effects), 0.5)
    assert 0.93 <= hits / RUNS <= 0.97
    assert naive / RUNS < 0.8


@pytest.mark.parametrize("paired", [True, False])
def test_ecosystem_interval_covers_the_truth_with_correlated_pools(paired):
    draw, hits = random.Random(8), 0
    for _ in range(RUNS):
        vigour = [[draw.gauss(0, 1) for _ in range(8)] for _ in range(2)]
        changes = [
            pool_change(
                *(
                    {str(i): year + v[i] + draw.gauss(0, 0.5) for i in range(n)}
                    for year, v in enumerate(vigour)
                ),
                1,
                paired,
            )
            for n in (8, 8, 6)
        ]
        hits += covered(ecosystem_rate(changes), 3)
    assert 0.93 <= hits / RUNS <= 0.97


def test_pools_of_different_quadrats_are_added_with_welchs_interval():
    roots = {"a": 1.0, "b": 9.0}
    expected = stats.ttest_ind(list(FIRST.values()), [-1, -9], equal_var=False)
    total = sum_of_means([FIRST, roots])
    assert total.ci95 == pytest.approx(tuple(expected.confidence_interval()))
    assert sum_of_means([FIRST, {"a": 1.0}]) == Estimate(54.5, 5)


def test_unpaired_rounds_share_no_quadrat_even_where_their_numbers_are_the_same():
    change = pool_change(FIRST, SECOND, 4, paired=False)
    expected = stats.ttest_ind(list(SECOND.values()), list(FIRST.values()), equal_var=False)
    assert ecosystem_rate([change, change]).se == pytest.approx(2 * 2.875 / expected.statistic / 4)


@pytest.mark.parametrize(
    ("fixed", "equal", "equal_se", "expected"),
    [(4, 1.9, 1, True), (4, 2, 1, False), (4, 1, 0.1, False), (-4, -1, 1, True), (0.1, 0, 1, False)],
)
def test_an_artefact_of_density_loses_its_verdict_and_over_half_its_size(fixed, equal, equal_se, expected):
    assert (
        outcome.is_density_artefact(Estimate(fixed, 5, 0.1, 4), Estimate(equal, 5, equal_se, 4)) is expected
    )


def test_copies_and_single_values_have_no_detectable_change():
    assert outcome.detectable_change(Estimate(1, 3, 0, 2)) is None
    assert outcome.detectable_change(Estimate(1, 1)) is None


def test_a_sample_without_scatter_needs_no_more_replicates_and_two_are_the_fewest():
    unit_deviation = Estimate(0, 4, 0.5, 3)
    assert outcome.replicates_needed([unit_deviation, Estimate(0, 4, 0, 3)], 0.5) == 34
    assert outcome.replicates_needed([unit_deviation], 100) == 2
