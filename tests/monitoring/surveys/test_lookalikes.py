"""Sites and points that an import has added under another spelling."""

import pytest
from django.urls import reverse

from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.methods.notes import Refusal
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile, Quadrat, SiteStock
from tests.monitoring.imports.steps import bring
from tests.monitoring.surveys.steps import enter

HEAD = (
    "样地编号,样点编号,调查年份,土层上限(cm),土层下限(cm),有机碳(g/kg),容重(g/cm3),砾石体积比(%),固定样点\n"
)


def imported(cast, site, year, permanent="是", **carbon):
    lines = (f"{site},{point},{year},0,30,{value},1.2,0,{permanent}\n" for point, value in carbon.items())
    bring(cast, "soil-layers", HEAD + "".join(lines))
    return [Profile.objects.get(site__code=site, year=year, point=point) for point in carbon]


def refused(cast, record):
    with pytest.raises(Refusal) as caught:
        cast.approve(record)
    return caught.value.notes[-1]


def test_a_profile_imported_twice_under_two_spellings_counts_once(cast):
    for profile in imported(cast, "A", 2020, P1=10, P2=30):
        cast.approve(profile)
    (again,) = imported(cast, "A", 2020, p2=30)
    why = refused(cast, again)
    assert (why.code, why.values) == ("surveys.twin_point", {"point": "P2", "year": 2020})
    jobs.run_pending()
    assert SiteStock.objects.values_list("n", "soil_t_c_ha").get() == (2, pytest.approx(72))
    cast.approve(enter(cast, "profile", {"point": "P3"}, instance=cast.reload(again)))


def test_of_two_drafts_the_first_to_be_submitted_goes_through(cast):
    bring(cast, "quadrats", "样地,年份,样方,地上生物量(g/m²)\nS,2024,Q1,90\nS,2024,Q 1,90\n")
    first, second = Quadrat.objects.order_by("pk")
    cast.submit(first)
    assert refused(cast, second).code == "surveys.twin_point"
    cast.approve(first)


def test_a_site_imported_under_a_second_spelling_is_not_approved(cast):
    cast.approve(*imported(cast, "XL-01", 2020, P1=10))
    why = refused(cast, *imported(cast, "xl-01", 2020, P1=10))
    assert (why.code, why.values) == ("sites.twin", {"stored": "XL-01"})


def test_twins_that_an_earlier_release_approved_are_named_and_can_be_corrected(cast):
    for profile in imported(cast, "A", 2020, P1=10, P2=30) + imported(cast, "B", 2020, P1=10):
        cast.approve(profile)
    jobs.run_pending()
    Profile.objects.filter(point="P2").update(point="p1")
    Site.objects.filter(code="B").update(code="a")
    for twin, code in (
        (Profile.objects.get(point="p1"), "surveys.twin_point"),
        (Site.objects.get(code="a"), "sites.twin"),
    ):
        assert code in [found.code for found in twin.warnings()]
        review.reopen(twin, cast.access("supervisor"), "更正")
        cast.approve(twin)


@pytest.mark.parametrize(("permanent", "warned"), [("是", 1), ("否", 0)])
def test_a_permanent_point_that_would_not_be_paired_is_pointed_out(cast, as_user, permanent, warned):
    for profile in imported(cast, "A", 2020, permanent, P1=20, P2=22):
        cast.approve(profile)
    respelt, _same = map(cast.submit, imported(cast, "A", 2024, permanent, p1=21, P2=23))
    for url in (respelt.get_absolute_url(), reverse("queue", args=[cast.programme.pk])):
        assert as_user(cast.supervisor, "en").get(url).text.count("In 2020 it is written P1") == warned
