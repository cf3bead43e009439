"""Feed the survey calculations from approved records, and index what they find.

Parameters name a `site` or a `round`, and `depth_cm`; for restoration a `link`, or an `activity` and
`depth_cm`. Any other setting appears only where it is not the default, so one question has one result.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db.models import Q, QuerySet

from monitoring.core.models import Programme, Record, Result, State
from monitoring.core.results import Gathered
from monitoring.core.staleness import batches
from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE
from monitoring.methods.notes import Refusal, note
from monitoring.sites.models import Site
from monitoring.surveys.models import (
    Layer,
    Outcome,
    Profile,
    Quadrat,
    ReferenceLink,
    Round,
    SiteRate,
    SiteStock,
)

Params = Mapping[str, Any]
DEFAULTS: dict[str, dict[str, Any]] = {
    "soil_stock": {"extend": False, "plant_carbon_share": ASSUMED_CARBON_SHARE},
    "soil_change": {
        "from_year": None,
        "to_year": None,
        "design": "marked",
        "plant_carbon_share": ASSUMED_CARBON_SHARE,
    },
}
_OUTCOME_KEYS = (
    "effect",
    "fixed_depth_effect",
    "density_artefact",
    "detectable_t_c_ha_a",
    "points_needed",
    "warnings",
)


def _visits(model: Any, sites: Sequence[Site], when: Q) -> tuple[list[Any], int]:
    """The approved profiles or quadrats of these sites, and how many more their years have."""
    by_id = {site.pk: site for site in sites}
    found = [visit for ids in batches(by_id) for visit in model.objects.filter(when, site__in=ids)]
    for visit in found:
        visit.site = by_id[visit.site_id]
    approved = sorted(
        (v for v in found if v.state == State.APPROVED),
        key=lambda v: (v.site.code, v.year, len(v.point), v.point),
    )
    latest = max((visit.year for visit in approved), default=0)
    return approved, sum(visit.state != State.APPROVED and visit.year <= latest for visit in found)


def layer_rows(profiles: Sequence[Profile]) -> list[dict[str, Any]]:
    """A calculation's table of layers."""
    layers: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for ids in batches(profile.pk for profile in profiles):
        for values in Layer.objects.filter(profile__in=ids).values("profile_id", *Layer.sheet.by_key):
            layers[values.pop("profile_id")].append(values)
    return [row for profile in profiles for row in profile.layer_rows(layers[profile.pk])]


def approved_profiles(sites: Sequence[Site]) -> list[Profile]:
    """With `layer_rows`, what another app needs to compute from these sites' soil."""
    return _visits(Profile, sites, Q())[0]


def _label(name: str, depth_cm: float, *more: object) -> str:
    return " · ".join(str(part) for part in (name, f"0–{depth_cm:g} cm", *more) if part)


def _gather_sites(kind: str, programme: Programme, params: Params) -> Gathered:
    settings = {
        "depth_cm": params["depth_cm"],
        **{key: params.get(key, v) for key, v in DEFAULTS[kind].items()},
    }
    plan: list[Record] = []
    when = Q()
    if "site" in params:
        sites = [Site.objects.get(programme=programme, pk=params["site"])]
        name = sites[0].code
    else:
        if not (survey := Round.objects.filter(programme=programme, pk=params["round"]).first()):
            raise Refusal(note("surveys.nothing_measured"))
        plan, sites, name = [survey], list(survey.sites.all()), survey.name
        when = (
            Q(year=survey.year) if kind == "soil_stock" else Q(year__lte=settings["to_year"] or survey.year)
        )
        if kind == "soil_change":
            settings["to_year"] = settings["to_year"] or survey.year
    (profiles, waiting), (quadrats, more) = _visits(Profile, sites, when), _visits(Quadrat, sites, when)
    if not profiles and not quadrats:
        raise Refusal(note("surveys.nothing_measured"))
    surveyed = {visit.site.code: visit.site for visit in (*profiles, *quadrats)}
    tables = {
        "sites": [
            {"site": code, "area_hm2": site.area_hm2, "record": site.ref} for code, site in surveyed.items()
        ],
        "layers": layer_rows(profiles),
        "quadrats": [quadrat.input_row() for quadrat in quadrats],
    }
    settings |= {"unapproved": waiting + more, "unsurveyed": len(sites) - len(surveyed)}
    return Gathered(
        _label(name, params["depth_cm"], *_chosen(params)), [*plan, *profiles, *quadrats], tables, settings
    )


def _chosen(params: Params) -> Iterator[str]:
    """The settings that set a result apart from the site's standard one, alike in both languages."""
    if "from_year" in params or "to_year" in params:
        yield f"{params.get('from_year', '…')}–{params.get('to_year', '…')}"
    if params.get("extend"):
        yield "Jin 2001"
    if "design" in params:
        yield "Δ t" if params["design"] == "paired" else "Welch"
    if "plant_carbon_share" in params:
        yield f"C {params['plant_carbon_share']:g}"


def gather_stock(programme: Programme, params: Params) -> Gathered:
    return _gather_sites("soil_stock", programme, params)


def gather_change(programme: Programme, params: Params) -> Gathered:
    return _gather_sites("soil_change", programme, params)


def links_of(programme: Programme, params: Params) -> QuerySet[ReferenceLink]:
    links = ReferenceLink.objects.filter(programme=programme).select_related("site", "reference")
    if "link" in params:
        return links.filter(pk=params["link"])
    return links.filter(activity=params["activity"], depth_cm=params["depth_cm"], retired=False)


def gather_restoration(programme: Programme, params: Params) -> Gathered:
    if not (links := sorted(links_of(programme, params), key=lambda link: link.site.code)):
        raise Refusal(note("surveys.nothing_measured"))
    profiles, waiting = _visits(
        Profile, [site for link in links for site in (link.site, link.reference)], Q()
    )
    tables = {"links": [link.input_row() for link in links], "layers": layer_rows(profiles)}
    label = _label(params.get("activity") or str(links[0]), links[0].depth_cm)
    return Gathered(label, [*links, *profiles], tables, {"unapproved": waiting, "unsurveyed": 0})


def _standard(result: Result, model: Any) -> dict[str, Any] | None:
    """For a site's result with default settings: clear its old rows, and return what the new ones share."""
    if set(result.params) != {"site", "depth_cm"}:
        return None
    place = {"site_id": result.params["site"], "depth_cm": result.params["depth_cm"]}
    model.objects.filter(**place).delete()
    return place | {"programme_id": result.programme_id, "result": result}


def index_stocks(result: Result) -> None:
    if shared := _standard(result, SiteStock):
        SiteStock.objects.bulk_create(
            SiteStock(
                **shared,
                year=site["year"],
                soil_t_c_ha=soil["value"],
                **{key: soil[key] for key in ("n", "se", "df")},
                pool_t_c=site["soil_pool_t_c"] and site["soil_pool_t_c"]["value"],
            )
            for site in result.data["sites"]
            if (soil := site["pools"].get("soil"))
        )


def index_rate(result: Result) -> None:
    if not (shared := _standard(result, SiteRate)):
        return
    for site in result.data["sites"]:
        if soil := site["soil"]:
            fixed, equal = soil["fixed_depth"]["rate"], soil["equal_mass"]["rate"]
            SiteRate.objects.create(
                **shared,
                **{key: site[key] for key in ("from_year", "to_year")},
                **{key: soil[key] for key in ("verdict", "density_artefact")},
                **{key: fixed[key] for key in ("n", "se", "df")},
                paired=soil["fixed_depth"]["paired"],
                rate_t_c_ha_a=fixed["value"],
                esm_rate_t_c_ha_a=equal["value"],
                esm_se=equal["se"],
                esm_df=equal["df"],
                pool_change_t_c_a=site["soil_pool_t_c_a"] and site["soil_pool_t_c_a"]["value"],
            )


def index_outcome(result: Result) -> None:
    if "link" not in result.params:
        return
    outcome = Outcome(programme_id=result.programme_id, result=result, link_id=result.params["link"])
    for skipped in result.data["skipped"]:
        outcome.summary = {"warnings": [skipped["reason"]]}
    for link in result.data["links"]:
        outcome.verdict, outcome.from_year, outcome.to_year = (
            link["verdict"],
            link["from_year"],
            link["to_year"],
        )
        outcome.effect_t_c_ha_a = link["effect"]["value"]
        outcome.fixed_depth_effect_t_c_ha_a = link["fixed_depth_effect"]["value"]
        outcome.confounded = any(warning["code"] == "surveys.confounded" for warning in link["warnings"])
        outcome.summary = {key: link[key] for key in _OUTCOME_KEYS}
        outcome.summary["points"] = [
            link[side]["equal_mass"]["second"]["n"] for side in ("treated", "control")
        ]
        outcome.summary["warnings"] = link["warnings"] + result.data["warnings"]
    Outcome.objects.filter(link_id=outcome.link_id).delete()
    outcome.save()
