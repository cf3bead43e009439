"""Published check values, and seeded simulations of the interval and the deduction."""

import math
import random

import pytest

from monitoring.methods.notes import Refusal
from monitoring.methods.projects import emissions
from monitoring.methods.projects.net import deduction, net_benefit
from monitoring.methods.projects.soil_gain import Sampled, reference_mass_t_ha, soil_gain
from monitoring.methods.soil import Layer, Profile
from monitoring.methods.soil_mass import carbon_at_mass_t_c_ha

CO2 = 44 / 12


def test_the_methods_own_figure_of_equal_soil_mass():
    cores_cm2 = 4 * math.pi * (2.15 / 2) ** 2
    samples = [(283.2, 24.29, 189.2, 12.68), (222.7, 28.77, 144.3, 10.65), (217.5, 20.68, 143.5, 11.28)]
    profiles = [
        Profile((Layer(0, 30, upper, top_g / cores_cm2 / 30), Layer(30, 50, lower, deep_g / cores_cm2 / 20)))
        for top_g, upper, deep_g, lower in samples
    ]
    mass = reference_mass_t_ha(profiles, 30)
    assert mass == pytest.approx(1950, abs=0.5)
    assert [carbon_at_mass_t_c_ha(p, mass) for p in profiles] == pytest.approx([47.36, 49.9, 36.8], abs=0.15)


def with_moments(n, mean, variance):
    steps = [i - (n - 1) / 2 for i in range(n)]
    scale = math.sqrt(variance * (n - 1) / sum(step**2 for step in steps))
    return [mean + step * scale for step in steps]


def test_the_stratified_mean_of_brus_table_4_1():
    table = [
        (2371, 12, 91.1, 946.3),
        (1442, 8, 58.3, 555.5),
        (1710, 9, 59.4, 214.7),
        (659, 4, 103.2, 2528.8),
        (1346, 7, 133.9, 3807.3),
    ]
    samples = [
        Sampled(str(size), "project", size, {(size, i): d for i, d in enumerate(with_moments(*moments))})
        for size, *moments in table
    ]
    gain, whole = soil_gain(samples, 1).gain, CO2 * sum(row[0] for row in table)
    assert (gain.value / whole, gain.se / whole) == pytest.approx((86.3, 5.8), abs=0.05)


def test_shared_controls_add_their_areas_before_squaring():
    controls = {"a": -1.0, "b": 0.0, "c": 1.0}
    gain = soil_gain([Sampled("A", "baseline", 60, controls), Sampled("B", "baseline", 40, controls)], 5).gain
    assert (gain.se**2, gain.df, gain.n) == pytest.approx(((CO2 * 100 / 5) ** 2 / 3, 2, 3))


def test_one_replicate_is_refused():
    with pytest.raises(Refusal, match="few_baseline"):
        soil_gain([Sampled("A", "baseline", 60, {"a": 1.0})], 5)


@pytest.mark.parametrize(
    ("item", "climate", "kg_co2e"),
    [
        ("sheep", "dry", 147.68),
        # By hand: 1512 + 17.968 + 41.4713 × (0.006 + 0.00294 + 0.00264) × 416.4286
        ("cattle", "wet", 1729.95),
        ("synthetic_n_t", "wet", 8403.53),  # (0.016 + 0.00154 + 0.00264) × 416.4286 t
        ("organic_n_t", "dry", 2519.39),  # (0.005 + 0.00105) × 416.4286 t
        ("fire_kg", "dry", 0.12005),
        ("petrol_l", "dry", 2.81),
    ],
)
def test_emission_of_one_unit(item, climate, kg_co2e):
    factors = emissions.chosen_factors(item, climate, [], "high")
    assert 1000 * emissions.emission_per_unit(item, factors) == pytest.approx(kg_co2e, rel=4e-5)


def test_a_loss_is_deepened_and_a_doubtful_gain_is_only_cancelled():
    assert deduction(1, 100, 10) == 1
    share = deduction(-10, 100, 10)  # t(2/3, 10) = 0.4438
    assert share == pytest.approx(4.438, abs=1e-3)
    net = net_benefit(-4, 6, share, emission_reduction=0, leakage=0, risk=0.2, stock_has_risen=False)
    assert (net.net, net.buffer, net.removals) == pytest.approx((-54.38, 0, 0), abs=0.01)


CONTROLS = {
    "own": (range(6), range(6, 11)),
    "shared": (range(6), range(6)),
    "partly shared": (range(8), range(4, 12)),
}


@pytest.mark.parametrize("sharing", CONTROLS)
def test_the_interval_covers_and_the_deducted_gain_is_under_the_truth_two_times_in_three(sharing):
    chance, runs = random.Random(17), 3000
    truth = CO2 / 5 * (6000 * (2.0 + 0.5) + 4000 * (1.0 + 0.5))
    covered = under = 0
    for _ in range(runs):
        controls = [chance.gauss(-0.5, 1.3) for _ in range(12)]
        samples = []
        for name, area, mean, sd, n, own in zip(
            "AB", (6000, 4000), (2, 1), (1, 1.6), (10, 7), CONTROLS[sharing], strict=True
        ):
            samples.append(
                Sampled(name, "project", area, {(name, i): chance.gauss(mean, sd) for i in range(n)})
            )
            samples.append(Sampled(name, "baseline", area, {i: controls[i] for i in own}))
        gain = soil_gain(samples, 5).gain
        covered += gain.ci95[0] <= truth <= gain.ci95[1]
        under += gain.value * (1 - deduction(gain.value, gain.se, gain.df)) < truth
    assert 0.93 <= covered / runs <= 0.97
    assert 0.64 <= under / runs <= 0.70


@pytest.mark.parametrize(
    ("animal", "printed", "wet_ef3"),
    [
        ("sheep", [5, 31, 0.32, 8.3, 0.003], 0.003),
        ("goats", [5, 24, 0.34, 10.4, 0.003], 0.003),
        ("cattle", [54, 299, 0.38, 9.8, 0.002], 0.006),
        ("dairy_cattle", [78, 386, 0.44, 9.0, 0.002], 0.006),
        ("horses", [18, 238, 0.46, 7.2, 0.003], 0.003),
    ],
)
def test_the_tier_1_factors_of_each_animal(animal, printed, wet_ef3):
    assert list(emissions.default_factors(animal, "dry").values()) == [*printed, 0.005, 0]
    assert list(emissions.default_factors(animal, "wet").values()) == [*printed[:4], wet_ef3, 0.014, 0.24]


def test_the_factors_of_diesel_and_of_organic_nitrogen_in_a_wet_climate():
    assert emissions.default_factors("diesel_l", "dry") == {"fuel": 0.002886}
    assert emissions.default_factors("organic_n_t", "wet") == {"ef1": 0.006, "ef4": 0.014, "leached": 0.24}


def test_quantities_are_animal_years_and_the_mass_that_burnt():
    assert emissions.quantity("sheep", 1000, 73, None) == pytest.approx(200)
    assert emissions.quantity("fire_kg", 5000, None, 80) == pytest.approx(4000)


@pytest.mark.parametrize(
    ("project", "baseline", "removals", "avoided", "buffer", "net"),
    [(100, -50, 90, 45, 27, 111), (100, 40, 54, 0, 10.8, 46.2), (-10, -60, 0, 45, 9, 39)],
)
def test_removals_avoided_loss_and_buffer_by_hand(project, baseline, removals, avoided, buffer, net):
    result = net_benefit(
        project, baseline, 0.1, emission_reduction=5, leakage=2, risk=0.2, stock_has_risen=True
    )
    assert (result.removals, result.avoided_loss, result.buffer, result.net) == pytest.approx(
        (removals, avoided, buffer, net)
    )


def test_no_gain_is_deducted_whole_unless_it_is_exact():
    assert (deduction(0, 1, 10), deduction(0, 0, 10)) == (1, 0)


def test_an_items_own_factor_comes_before_a_general_one_and_takes_the_end_asked_for():
    own = [
        emissions.OwnFactor("sheep", "enteric", 6, 8),
        emissions.OwnFactor(None, "enteric", 20, 20),
        emissions.OwnFactor("goats", "weight", 40, 40),
        emissions.OwnFactor(None, "fuel", 1, 1),
    ]
    assert emissions.replacing("sheep", own) == {"enteric": 0}
    assert emissions.replacing("goats", own) == {"enteric": 1, "weight": 2}
    ends = [emissions.chosen_factors("sheep", "dry", own, end)["enteric"] for end in ("low", "high")]
    assert ends == [6, 8]


def test_a_smaller_herd_counts_only_with_evidence():
    assert emissions.counted_quantity("sheep", 100, 60, herd_evidence=False) == 100
    assert emissions.counted_quantity("sheep", 100, 60, herd_evidence=True) == 60
    assert emissions.counted_quantity("diesel_l", 100, 60, herd_evidence=False) == 60


def test_the_gain_of_two_replicates_over_two_controls_by_hand():
    """Each t C/hm² on 30 hm² in 5 years is 22 t CO₂e/a. Both means have a standard error of 1."""
    samples = [Sampled("A", "project", 30, {"a": 2, "b": 4}), Sampled("A", "baseline", 30, {"c": 0, "d": 2})]
    result = soil_gain(samples, 5)
    assert (result.project, result.baseline) == pytest.approx((66, 22))
    assert (result.gain.value, result.gain.se, result.gain.df) == pytest.approx((44, 22 * 2**0.5, 2))


def test_samples_that_share_controls_have_the_degrees_of_freedom_of_the_smaller():
    few, more = {"a": 0, "b": 1, "c": 3}, {"a": 0, "b": 1, "c": 3, "d": 7}
    assert soil_gain([Sampled("A", "baseline", 1, few), Sampled("B", "baseline", 1, more)], 5).gain.df == 2
