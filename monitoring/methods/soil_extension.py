"""Extending a short profile with the best of seven curves: Jin et al. (2001) §2.3.

y is depth in metres. Each form is a straight line v = A + B·u after a change of variables.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from monitoring.methods.notes import Refusal, note
from monitoring.methods.soil import Profile, layer_density_t_c_ha
from monitoring.methods.stats import mean

FEWEST_LAYERS = 3
DENSITY_CEILING_G_CM3 = 2.0
_SIMPSON_STEPS = 64

Change = Callable[[float], float]


def _same(value: float) -> float:
    return value


def _reciprocal(value: float) -> float:
    return 1 / value


@dataclass(frozen=True)
class Form:
    equation: str
    u: Change  # of depth
    v: Change  # of the measured value
    back: Change  # from v to the measured value


FORMS = {
    1: Form("c = a + b·y", _same, _same, _same),
    2: Form("1/c = a + b/y", _reciprocal, _reciprocal, _reciprocal),
    3: Form("c = a·y^b", math.log, math.log, math.exp),
    4: Form("c = a·e^(b·y)", _same, math.log, math.exp),
    5: Form("c = a·e^(b/y)", _reciprocal, math.log, math.exp),
    6: Form("c = a + b·lg y", math.log10, _same, _same),
    7: Form("c = 1/(a + b·e^(−y))", lambda y: math.exp(-y), _reciprocal, _reciprocal),
}


@dataclass(frozen=True)
class Curve:
    """`r` and `s` are the correlation index and residual standard deviation, in the original units."""

    form: int
    a: float
    b: float
    r: float | None
    s: float

    def at(self, depth_cm: float) -> float:
        form = FORMS[self.form]
        intercept = math.log(self.a) if form.back is math.exp else self.a
        return form.back(intercept + self.b * form.u(depth_cm / 100))

    def admissible(self, top_cm: float, bottom_cm: float, ceiling: float) -> bool:
        """Each form is monotone and changes sign at any pole, so the two ends decide."""
        try:
            return all(0 < self.at(end) <= ceiling * (1 + 1e-12) for end in (top_cm, bottom_cm))
        except ArithmeticError:
            return False


def _fit(number: int, depths_cm: Sequence[float], values: Sequence[float]) -> Curve:
    form = FORMS[number]
    u, v = [form.u(depth / 100) for depth in depths_cm], [form.v(value) for value in values]
    u_mean, v_mean = mean(u), mean(v)
    b = math.fsum((x - u_mean) * (y - v_mean) for x, y in zip(u, v, strict=True))
    b /= math.fsum((x - u_mean) ** 2 for x in u)
    intercept = v_mean - b * u_mean
    residual = math.fsum((c - form.back(intercept + b * x)) ** 2 for x, c in zip(u, values, strict=True))
    total = math.fsum((value - mean(values)) ** 2 for value in values)
    a = math.exp(intercept) if form.back is math.exp else intercept
    if not math.isfinite(a + b + residual) or (form.back is math.exp and a == 0):
        raise OverflowError
    r = math.sqrt(1 - residual / total) if total > 0 and residual <= total else None
    return Curve(number, a, b, r, math.sqrt(residual / (len(values) - 2)))


def fit_curves(depths_cm: Sequence[float], values: Sequence[float]) -> list[Curve]:
    """Every form that the values allow (a zero has no logarithm), smallest residual first.

    Each of the seven `FORMS`, such as c = a + b·lg y with y in metres, is fitted by least squares as a
    straight line. They are ranked by s = √(Σ(c − fitted)² / (n − 2)), in the values' own unit.

    Source: Jin et al. (2001) §2.3, forms 1–7.

    Args:
        depths_cm: the middle of each of at least three layers, cm.
        values: c of each layer: carbon in g/kg, or bulk density in g/cm³.
    """
    curves = []
    for number in FORMS:
        try:
            curves.append(_fit(number, depths_cm, values))
        except (ArithmeticError, ValueError):
            continue
    return sorted(curves, key=lambda curve: (round(curve.s, 10), curve.form))


@dataclass(frozen=True)
class Extension:
    """`density` is None where no form is admissible, and the last layer's bulk density is carried down."""

    added_t_c_ha: float
    carbon: Curve
    density: Curve | None
    candidates: tuple[tuple[Curve, bool], ...]  # each carbon curve, and whether it is admissible


def extend_profile(profile: Profile, depth_cm: float) -> Extension:
    """An estimate of the carbon between a short profile's bottom and a depth, in t C/hm².

    added = ∫ C(y) × γ(y) × (1 − G) / 10 dy, by Simpson's rule over depth in cm. C is the best curve of
    `fit_curves` that stays above 0 and no higher than the profile's highest carbon. γ is chosen likewise with
    a ceiling of 2.0 g/cm³, or else is the last layer's. G is the last layer's.

    Source: Jin et al. (2001) §2.3, the integral in T₁ₘ. The limits on the curves are this application's.

    Args:
        profile: of three layers or more.
        depth_cm: the depth to reach, below the profile's bottom, cm.
    """
    layers, last, top_cm = profile.layers, profile.layers[-1], profile.bottom_cm
    if len(layers) < FEWEST_LAYERS:
        raise Refusal(note("surveys.too_few_layers", count=len(layers), bottom=top_cm))
    middles = [(layer.top_cm + layer.bottom_cm) / 2 for layer in layers]
    carbon_values = [layer.soc_g_kg for layer in layers]
    candidates = tuple(
        (curve, curve.admissible(top_cm, depth_cm, max(carbon_values)))
        for curve in fit_curves(middles, carbon_values)
    )
    carbon = next((curve for curve, admissible in candidates if admissible), None)
    if carbon is None:
        raise Refusal(note("surveys.no_curve", bottom=top_cm, depth=depth_cm))
    densities = fit_curves(middles, [layer.bulk_density_g_cm3 for layer in layers])
    density = next((c for c in densities if c.admissible(top_cm, depth_cm, DENSITY_CEILING_G_CM3)), None)

    step_cm = (depth_cm - top_cm) / _SIMPSON_STEPS
    added = 0.0
    for index in range(_SIMPSON_STEPS + 1):
        at_cm = top_cm + index * step_cm
        weight = 1 if index in (0, _SIMPSON_STEPS) else 4 if index % 2 else 2
        bulk_density = density.at(at_cm) if density else last.bulk_density_g_cm3
        added += layer_density_t_c_ha(
            weight * step_cm / 3, carbon.at(at_cm), bulk_density, last.gravel_percent / 100
        )
    return Extension(added, carbon, density, candidates)
