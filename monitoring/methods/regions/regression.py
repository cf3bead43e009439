"""Site rates regressed on raster predictors (草地固碳速率监测技术规程 §5.2), judged on sites left out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from monitoring.methods.notes import Refusal, note
from monitoring.methods.stats import Estimate

SITES_PER_COEFFICIENT = 3
SIGNIFICANCE = 0.05
_SINGULAR = 1e-8

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Validation:
    """Each site predicted by the model fitted without it. `bias` is predicted − observed."""

    predicted: Floats
    r2: float
    rmse: float
    bias: float
    rmse_of_mean: float  # the same test for the plain mean of the other sites
    p_value: float  # F test of the whole regression

    @property
    def has_skill(self) -> bool:
        """Noise beats the plain mean about one time in six, so the regression must be significant too."""
        return self.r2 > 0 and self.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class Model:
    """rate = intercept + Σ slope × predictor. `low` and `high` bound the sites' predictors."""

    n: int
    intercept: float
    slopes: Floats
    centre: Floats
    slope_covariance: Floats
    residual_variance: float
    low: Floats
    high: Floats
    validation: Validation

    def predict(self, predictors: Sequence[Any]) -> Any:
        """One number or array per predictor."""
        return self.intercept + sum(b * x for b, x in zip(self.slopes, predictors, strict=True))

    def outside(self, predictors: Sequence[Floats]) -> NDArray[np.bool_]:
        """Where any predictor lies beyond the range that the sites cover."""
        beyond = np.zeros(predictors[0].shape, bool)
        for values, low, high in zip(predictors, self.low, self.high, strict=True):
            beyond |= (values < low) | (values > high)
        return beyond

    def mean_rate(self, mean_predictors: ArrayLike) -> Estimate:
        """The mean over an area, which for a linear model is the prediction at its mean predictors."""
        at = np.asarray(mean_predictors, float)
        offset = at - self.centre
        spread = self.residual_variance / self.n + float(offset @ self.slope_covariance @ offset)
        return Estimate(float(self.predict(list(at))), self.n, math.sqrt(spread), self.n - len(at) - 1)


def sites_needed(predictors: int) -> int:
    return SITES_PER_COEFFICIENT * (predictors + 1)


def fit(grassland_type: str, predictors: ArrayLike, rates: ArrayLike) -> Model:
    """One grassland type's model of the rate, with its validation. Refuses too few or collinear sites.

    rate = intercept + Σ slope × predictor, by ordinary least squares. Each coefficient needs three sites. R²,
    RMSE and bias come from leaving out one site at a time.

    Source: 草地固碳速率监测技术规程 §5.2. That defers to DB15/T 3763, which is not implemented, so the form of the model
    is this application's.

    Args:
        grassland_type: its name, for refusals.
        predictors: a row for each site and a column for each predictor, each in its raster's unit.
        rates: each site's rate, t C/hm²/a.
    """
    x, y = np.asarray(predictors, float), np.asarray(rates, float)
    n, p = x.shape
    if n < sites_needed(p):
        raise Refusal(
            note("regions.too_few_sites", type=grassland_type, n=n, predictors=p, needed=sites_needed(p))
        )
    if np.ptp(y) == 0:
        raise Refusal(note("regions.equal_rates", type=grassland_type))
    degenerate = Refusal(note("regions.collinear", type=grassland_type))
    centre, scale = x.mean(axis=0), np.ptp(x, axis=0)
    if not scale.all():
        raise degenerate
    # Centred and scaled, so that NDVI beside rainfall in mm loses no precision.
    u, singular, vt = np.linalg.svd((x - centre) / scale, full_matrices=False)
    leverage = 1 / n + (u**2).sum(axis=1)
    if singular[-1] < _SINGULAR * singular[0] or leverage.max() > 1 - _SINGULAR:
        raise degenerate
    solve = vt.T / singular / scale[:, None]
    slopes = solve @ (u.T @ (y - y.mean()))
    residuals = y - y.mean() - (x - centre) @ slopes
    residual_variance = float(residuals @ residuals) / (n - p - 1)
    return Model(
        n=n,
        intercept=float(y.mean() - centre @ slopes),
        slopes=slopes,
        centre=centre,
        slope_covariance=residual_variance * solve @ solve.T,
        residual_variance=residual_variance,
        low=x.min(axis=0),
        high=x.max(axis=0),
        validation=leave_one_out(y, residuals, leverage, p),
    )


def leave_one_out(rates: Floats, residuals: Floats, leverage: Floats, predictors: int) -> Validation:
    """A left-out site's error is exactly residual / (1 − leverage), so nothing is refitted."""
    from scipy.special import betainc

    n = len(rates)
    errors = -residuals / (1 - leverage)
    total = float(((rates - rates.mean()) ** 2).sum())
    unexplained = min(1.0, float(residuals @ residuals) / total)
    return Validation(
        predicted=rates + errors,
        r2=1 - float(errors @ errors) / total,
        rmse=math.sqrt(float(errors @ errors) / n),
        bias=float(errors.mean()),
        rmse_of_mean=math.sqrt(total / n) * n / (n - 1),
        p_value=float(betainc((n - predictors - 1) / 2, predictors / 2, unexplained)),
    )
