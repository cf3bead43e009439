"""Copy the figures of new results into the tables that lists and other apps read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from monitoring.core.models import Result
from monitoring.surveys.completeness import Completeness
from monitoring.surveys.models import Outcome, ProvisionalRate, SiteRate, SiteStock, Span
from monitoring.surveys.tasks import is_standard, renew_borrowed_rates, request_listed

_OUTCOME_KEYS = (
    "effect",
    "fixed_depth_effect",
    "density_artefact",
    "detectable_t_c_ha_a",
    "points_needed",
    "warnings",
)


def _standard(results: Sequence[Result], model: Any) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """For sites' results with default settings: clear their old rows, then (what the new share, a site's data)."""
    standard = [result for result in results if is_standard(result.params)]
    sites_at_depth = defaultdict(list)
    for result in standard:
        sites_at_depth[result.params["depth_cm"]].append(result.params["site"])
    for depth_cm, sites in sites_at_depth.items():
        model.objects.filter(depth_cm=depth_cm, site__in=sites).delete()
    for result in standard:
        place = {"site_id": result.params["site"], "depth_cm": result.params["depth_cm"]}
        for site in result.data["sites"]:
            yield place | {"programme_id": result.programme_id, "result": result}, site


def _note_spans(results: Sequence[Result], part: str, key: str) -> None:
    years = ((result, [row[key] for row in result.data[part]]) for result in results)
    Span.objects.bulk_create(
        Span(result=result, last_year=max(surveyed)) for result, surveyed in years if surveyed
    )


def index_stocks(*results: Result) -> None:
    _note_spans(results, "sites", "year")
    SiteStock.objects.bulk_create(
        SiteStock(
            **shared,
            year=site["year"],
            soil_t_c_ha=soil["value"],
            **{key: soil[key] for key in ("n", "se", "df")},
            pool_t_c=site["soil_pool_t_c"] and site["soil_pool_t_c"]["value"],
        )
        for shared, site in _standard(results, SiteStock)
        if (soil := site["pools"].get("soil"))
    )
    for result in results:
        if not result.params.get("extend"):
            request_listed(result)


def _rate(shared: dict[str, Any], site: dict[str, Any]) -> SiteRate:
    soil = site["soil"]
    fixed, equal = soil["fixed_depth"]["rate"], soil["equal_mass"]["rate"]
    return SiteRate(
        **shared,
        **{key: site[key] for key in ("from_year", "to_year")},
        **{key: soil[key] for key in ("verdict", "density_artefact")},
        **{key: fixed[key] for key in ("n", "se", "df")},
        provisional=any(
            each["code"] == "surveys.provisional_year" for each in shared["result"].data["warnings"]
        ),
        paired=soil["fixed_depth"]["paired"],
        rate_t_c_ha_a=fixed["value"],
        esm_rate_t_c_ha_a=equal["value"],
        esm_se=equal["se"],
        esm_df=equal["df"],
        pool_change_t_c_a=site["soil_pool_t_c_a"] and site["soil_pool_t_c_a"]["value"],
    )


def _index_provisional(result: Result) -> None:
    place = {"site_id": result.params["site"], "depth_cm": result.params["depth_cm"]}
    ProvisionalRate.objects.filter(**place).delete()
    if not Completeness([place["site_id"]]).years(place["site_id"]).held:  # it was completed meanwhile
        Result.objects.filter(pk=result.pk).update(current=False)
        return
    for site in result.data["sites"]:
        if site["soil"]:
            rate = site["soil"]["equal_mass"]["rate"]
            ProvisionalRate.objects.create(
                programme_id=result.programme_id,
                result=result,
                **place,
                from_year=site["from_year"],
                to_year=site["to_year"],
                n=rate["n"],
                esm_rate_t_c_ha_a=rate["value"],
            )


def index_rates(*results: Result) -> None:
    _note_spans(results, "sites", "to_year")
    SiteRate.objects.bulk_create(
        _rate(shared, site) for shared, site in _standard(results, SiteRate) if site["soil"]
    )
    for result in results:
        if result.params.get("provisional"):
            _index_provisional(result)
        else:
            request_listed(result)
    renew_borrowed_rates(results)


def _outcome(result: Result) -> Outcome:
    outcome = Outcome(programme_id=result.programme_id, result=result, link_id=result.params["link"])
    for skipped in result.data["skipped"]:
        outcome.summary = {"warnings": [skipped["reason"], *result.data["warnings"]]}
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
        outcome.summary["own_rate_t_c_ha_a"] = link["treated"]["equal_mass"]["rate"]["value"]
        outcome.summary["warnings"] = link["warnings"] + result.data["warnings"]
    return outcome


def index_outcomes(*results: Result) -> None:
    _note_spans(results, "links", "to_year")
    outcomes = [_outcome(result) for result in results if "link" in result.params]
    Outcome.objects.filter(link__in=[outcome.link_id for outcome in outcomes]).delete()
    Outcome.objects.bulk_create(outcomes)
