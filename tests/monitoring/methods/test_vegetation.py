"""Seeded simulations of the effect's interval and verdict, with known truths."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from monitoring.methods.comparability import Place, distance_km
from monitoring.methods.stats import difference, mean_estimate
from monitoring.methods.vegetation import Effect, SiteChange, cored_area_m2, shannon

RUNS = 2000


def site_change(draw, first, last, n, permanent, scatter=0.25):
    """Skewed masses, as clipping gives. A permanent quadrat keeps its own richness of soil."""

    def factors(spread):
        return draw.gamma(1 / spread**2, spread**2, n)

    spot = factors(scatter) if permanent else 1
    noise = scatter / 2 if permanent else scatter
    before, after = (dict(enumerate(mean * spot * factors(noise))) for mean in (first, last))
    return SiteChange(before, after, list(before) if permanent else None)


def effects(seed, treated, reference, n=6, permanent=False):
    draw = np.random.default_rng(seed)
    return [
        Effect(site_change(draw, *treated, n, permanent), site_change(draw, *reference, n, permanent))
        for _run in range(RUNS)
    ]


def share(outcomes):
    return np.mean(list(outcomes))


@pytest.mark.parametrize("permanent", [False, True])
@pytest.mark.parametrize("n", [5, 10])
def test_the_effects_interval_holds_the_truth_95_times_in_100(n, permanent):
    intervals = [effect.estimate.ci95 for effect in effects(n, (100, 190), (100, 130), n, permanent)]
    assert 0.93 <= share(low <= 60 <= high for low, high in intervals) <= 0.97


def test_so_do_those_of_a_mean_and_a_contrast():
    runs = effects(3, (100, 190), (100, 130))
    means = [run.treated.end.ci95 for run in runs]
    contrasts = [difference(run.treated.end, run.reference.end).ci95 for run in runs]
    assert 0.93 <= share(low <= 190 <= high for low, high in means) <= 0.97
    assert 0.93 <= share(low <= 60 <= high for low, high in contrasts) <= 0.97


@pytest.mark.parametrize("permanent", [False, True])
@pytest.mark.parametrize("start", [100, 120, 150, 200])
def test_a_wet_year_alone_is_not_called_recovery(start, permanent):
    """Rain raises both sites by 60%. The one that began with more gains more grams."""
    runs = effects(start, (start, start * 1.6), (100, 160), permanent=permanent)
    assert share(run.treated.beyond(1).ci95[0] > 0 for run in runs) > 0.7  # its own change would mislead
    assert share(run.verdict == "gain" for run in runs) <= 0.035  # 2.5%, and the error of 2,000 runs


@pytest.mark.parametrize("permanent", [False, True])
def test_recovery_in_a_wet_year_is_still_seen(permanent):
    runs = effects(7, (100, 320), (100, 160), permanent=permanent)
    assert share(run.verdict == "gain" for run in runs) > 0.8


def test_a_contrast_is_welchs():
    one, other = [31, 45, 38, 52], [20, 22, 29, 18, 24, 21]
    expected = stats.ttest_ind(one, other, equal_var=False).confidence_interval()
    assert difference(mean_estimate(one), mean_estimate(other)).ci95 == pytest.approx(tuple(expected))


@given(st.lists(st.floats(0.01, 1e4), min_size=1, max_size=30))
def test_shannon_is_the_entropy_of_the_shares(amounts):
    assert shannon([*amounts, 0]) == pytest.approx(stats.entropy(amounts), abs=1e-9)
    assert -1e-12 <= shannon(amounts) <= math.log(len(amounts)) + 1e-9


def test_areas_and_distances():
    assert cored_area_m2(7, 3) == pytest.approx(0.011545, abs=1e-6)  # 3 × 38.485 cm²
    assert distance_km(Place(None, 43, 116), Place(None, 44, 116)) == pytest.approx(111.19, abs=0.01)
