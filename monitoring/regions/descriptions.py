"""What each kind of account answers and needs, and its headline figures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.i18n import say
from monitoring.core.templatetags.pages import fixed, interval
from monitoring.regions import models
from monitoring.sheets.layouts.sink import VERDICTS

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Output = Mapping[str, Any]
Figures = list[tuple[str, str]]


@dataclass(frozen=True)
class Guide:
    question: "StrOrPromise"
    needs: "StrOrPromise"
    figures: Callable[[Output], Figures]
    optional: tuple[str, ...] = ()  # tables that may stay empty


def _measure(label: str, value: float, unit: str, ends: Any, digits: int) -> Figures:
    return [(label, f"{fixed(value, digits)} {unit}"), (_("95% interval"), interval(ends, digits))]


def _rate(output: Output) -> Figures:
    return _measure(_("Regional rate"), output["rate_t_c_ha_a"], "t C/hm²/a", output["ci95_t_c_ha_a"], 3)


def _weighted(output: Output) -> Figures:
    share = output["represented_share"]
    unknown = _("Unknown: the region's page has no grassland areas")
    return [*_rate(output), (_("Grassland represented"), unknown if share is None else f"{share:.1%}")]


def _models(output: Output) -> Figures:
    """A trial makes no map, and so has no rate."""

    def judged(model: Output) -> str:
        verdict = _("predicts better than the mean") if model["has_skill"] else _("has no skill")
        return f"{verdict}\nR² {model['r2']:.2f} · n = {model['n']}"

    rate = _rate(output) if "rate_t_c_ha_a" in output else []
    return rate + [(model["grassland_type"], judged(model)) for model in output["models"]]


def _inventory(output: Output) -> Figures:
    return _measure(_("Carbon stock"), output["total_t_c"], "t C", output["ci95_t_c"], 0)


def _estimation(output: Output) -> Figures:
    return _measure(_("Annual change"), output["change_t_c_a"], "t C/a", output["ci95_t_c_a"], 2)


def _assessment(output: Output) -> Figures:
    sink = _measure(_("Soil carbon sink"), output["sink_t_c_a"], "t C/a", output["ci95_t_c_a"], 0)
    return [*sink, (_("Verdict"), say(VERDICTS[output["verdict"]]))]


def _factors(output: Output) -> Figures:
    return [
        (f"{g['grassland_type']} · {g['group']}", f"{g['factor']:.3f} ({interval(g['factor_ci95'], 3)})")
        for g in output["groups"]
    ]


GUIDES: dict[type[models.Account], Guide] = {
    models.WeightedRate: Guide(
        gettext_lazy("How much carbon does a hectare of the region's grassland gain each year?"),
        gettext_lazy(
            "You need sites with approved rates from one method, and the area that each stands for."
        ),
        _weighted,
    ),
    models.RemoteSensing: Guide(
        gettext_lazy("Where in the region is carbon being gained, and how fast?"),
        gettext_lazy(
            "You need a map of grassland types, a raster such as NDVI, and at least 6 sites with rates on each type."
        ),
        _models,
    ),
    models.Inventory: Guide(
        gettext_lazy("How much organic carbon do the region's soils hold?"),
        gettext_lazy("You need the area of each soil type, and its carbon density or surveyed profiles."),
        _inventory,
    ),
    models.Estimation: Guide(
        gettext_lazy(
            "What does a change in managing sown grassland do to its soil, where nothing was measured?"
        ),
        gettext_lazy("You need each parcel's area, climate and soil, and its management before and after."),
        _estimation,
        ("overrides",),
    ),
    models.Assessment: Guide(
        gettext_lazy("Is the grassland soil of an administrative unit a sink or a source, after QX/T 810?"),
        gettext_lazy(
            "You need each grassland type's area and carbon density, the areas under each activity, and "
            "change factors or monitoring records."
        ),
        _assessment,
        ("degradation", "records", "factors", "densities"),
    ),
    models.FactorSet: Guide(
        gettext_lazy("How much does each activity or degradation grade change soil carbon?"),
        gettext_lazy(
            "You need sites followed for 3 years or more. Several assessments can share one set of factors."
        ),
        _factors,
    ),
}
