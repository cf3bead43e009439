import numpy as np
import pytest

from monitoring.methods.regions.regression import fit
from tests.regional import refused


def test_a_line_worked_by_hand():
    model = fit("t", [[1], [2], [3], [4], [5], [6]], [1, 3, 2, 5, 4, 6])
    assert (model.intercept, model.slopes[0]) == pytest.approx((0.4, 15.5 / 17.5))
    assert model.validation.p_value == pytest.approx(0.018845, abs=1e-6)
    assert model.mean_rate([3.5]).ci95 == pytest.approx((2.39938, 4.60062), abs=1e-4)


def test_validation_equals_refitting_without_each_site():
    generator = np.random.RandomState(3)
    x = generator.uniform(0, 1, (14, 2)) * [1, 500] + [0, 1e6]
    y = x[:, 0] + generator.normal(0, 0.1, 14)
    design = np.column_stack([np.ones(14), x - [0, 1e6]])
    refitted = [
        design[i] @ np.linalg.lstsq(np.delete(design, i, 0), np.delete(y, i), rcond=None)[0]
        for i in range(14)
    ]
    checked = fit("t", x, y).validation
    errors = refitted - y
    assert checked.predicted == pytest.approx(refitted, abs=1e-9)
    assert (checked.bias, checked.rmse) == pytest.approx((errors.mean(), np.sqrt((errors**2).mean())))
    assert checked.r2 == pytest.approx(1 - (errors**2).mean() / y.var())


def test_noise_is_seldom_called_skill_and_the_interval_covers():
    generator = np.random.RandomState(4)
    models = [fit("t", generator.uniform(size=(12, 1)), generator.normal(size=12)) for _ in range(600)]
    assert np.mean([model.validation.has_skill for model in models]) < 0.06
    intervals = np.array([model.mean_rate([0.6]).ci95 for model in models])
    assert np.mean((intervals[:, 0] < 0) & (intervals[:, 1] > 0)) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("code", "x", "y"),
    [
        ("too_few_sites", [[i, i * i] for i in range(8)], range(8)),
        ("collinear", [[i, 2 * i] for i in range(9)], range(9)),
        ("collinear", [[1]] * 6, range(6)),
        ("collinear", [[1]] * 5 + [[2]], range(6)),
        ("equal_rates", [[i] for i in range(6)], [1] * 6),
    ],
)
def test_models_that_cannot_be_checked_are_refused(code, x, y):
    with refused(code, "温性草原"):
        fit("温性草原", x, list(y))


def test_only_predictors_beyond_the_sites_range_are_outside_it():
    model = fit("t", [[1], [2], [3], [4], [5], [6]], [1, 3, 2, 5, 4, 6])
    assert model.outside([np.array([0.9, 1, 6, 6.1])]).tolist() == [True, False, False, True]


def test_the_errors_of_two_predictors_and_of_the_plain_mean_agree_with_the_normal_equations():
    generator = np.random.RandomState(5)
    x, y = generator.uniform(0, 1, (10, 2)) * [1, 500], generator.normal(size=10)
    design, at = np.column_stack([np.ones(10), x]), np.array([1, 0.9, 30])
    variance = np.linalg.lstsq(design, y, rcond=None)[1][0] / 7
    model = fit("t", x, y)
    assert model.mean_rate(at[1:]).se ** 2 == pytest.approx(
        variance * at @ np.linalg.inv(design.T @ design) @ at
    )
    errors = np.array([np.delete(y, i).mean() - y[i] for i in range(10)])
    assert model.validation.rmse_of_mean == pytest.approx(np.sqrt((errors**2).mean()))
