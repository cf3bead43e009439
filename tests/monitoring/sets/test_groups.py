"""The queue's groups, and the page on which one is reviewed."""

import random

import numpy
import pytest

from monitoring.core.models import Screening
from monitoring.core.sets.plots import five_numbers
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes, review
from monitoring.surveys.models import Profile
from tests.monitoring.sets.season import approved, carbon, profile, sheet, stamps_on, submitted, url
from tests.monitoring.surveys import steps


def groups(page):
    return {group.title: dict(group.counts) for group, _query in page.context["groups"]}


def test_the_queue_groups_by_file_or_by_site_and_year(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(years=(2020, 2024)))
    typed = steps.visit(profile("S1", "P1").site, 2024, "P6", **steps.layers(steps.layer()))
    cast.submit(steps.enter(cast, "profile", typed, "manager"))
    queue = url(cast, "queue")
    assert groups(supervisor.get(queue)) == {
        "测定.csv": {"site": 2, "profile": 20},
        "S1 · 2024": {"profile": 1},
    }
    by_site = supervisor.get(queue, {"by": "site", "year": 2024})
    assert groups(by_site) == {"S1 · 2024": {"profile": 6}, "S2 · 2024": {"profile": 5}}
    assert groups(supervisor.get(queue, {"author": cast.manager.pk})) == {"S1 · 2024": {"profile": 1}}
    for page in (supervisor.get(queue), by_site):
        for group, query in page.context["groups"]:
            assert supervisor.get(f"{url(cast, 'sets:group')}?{query}").context["set"].counts == group.counts


@pytest.mark.parametrize("query", ["year=x", "site=99999999999999999999", "kind=round", "q=%00", "upload=-1"])
def test_a_filter_that_cannot_be_understood_matches_nothing(cast, as_user, supervisor, query):
    submitted(cast, as_user, sheet(sites=1, points=1))
    for route in ("queue", "sets:group", "sets:drafts"):
        page = supervisor.get(f"{url(cast, route)}?{query}")
        assert page.status_code == 200 and "S1 · 2020" not in page.text


def test_shared_warnings_come_once_and_the_unusual_record_first(cast, as_user, supervisor):
    def with_a_slip(*place):
        return 154 if place == (2, 4, 2020, 10) else carbon(*place)

    without_gravel = sheet(value=with_a_slip).replace(",gravel_percent", "").replace("1.25,0", "1.25")
    submitted(cast, as_user, without_gravel)
    page = supervisor.get(url(cast, "sets:group"))
    assert "1 of these 12 records stand out" in page.text
    assert str(page.context["rows"][0]["record"]) == "S2 · 2020 · P4"
    assert "10–20 cm Organic carbon is 154 g/kg, far from the median of 15.3 of the 5 records" in page.text
    assert [(w.count, w.shared) for w in page.context["set"].warnings if "gravel" in w.code] == [(10, True)]
    assert not any(row["warnings"] for row in page.context["rows"][1:])
    narrowed = supervisor.get(url(cast, "sets:group"), {"warning": "sets.outlier"})
    assert stamps_on(narrowed) == f"{profile('S2', 'P4').ref}@2-2"


def test_plots_set_the_values_beside_the_last_round(cast, as_user, supervisor):
    approved(cast, as_user, sheet(years=(2016, 2020)))
    submitted(cast, as_user, sheet(years=(2024,)))
    carbon_plot, _density = supervisor.get(url(cast, "sets:group")).context["plots"]
    assert [bar.text for bar in carbon_plot.bars[:2]] == [
        "This set, 2024 0–10 cm: median 21.1, from 20.9 to 21.3, n = 10",
        "Last round, 2020 0–10 cm: median 20.3, from 20.1 to 20.5, n = 10",
    ]


def test_quartiles_agree_with_numpy():
    draw = random.Random(15)
    for size in range(1, 40):
        values = [draw.lognormvariate(2, 1) for _ in range(size)]
        assert five_numbers(values) == pytest.approx(numpy.percentile(values, [0, 25, 50, 75, 100]))


def test_a_changed_record_is_screened_again(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=1))
    assert "None of these 6" in supervisor.get(url(cast, "sets:group")).text
    review.withdraw(record := profile("S1", "P3"), cast.access("field"))
    with changes.editing(record, cast.field):
        record.layers.filter(top_cm=0).update(soc_g_kg=2.03)
    cast.submit(record)
    assert "is 2.03 g/kg, far from" in supervisor.get(url(cast, "sets:group")).text


def test_a_large_unscreened_set_waits_for_its_job(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=3, points=35))
    assert Screening.objects.all().delete()[0] == 3
    assert "<progress" in supervisor.get(url(cast, "sets:group")).text
    run_pending()
    first = supervisor.get(url(cast, "sets:group"))
    held = first.context["rows"][0]["record"].ref
    sent = {"record": stamps_on(first), "hold": held, "reason": "核对"}
    second = supervisor.post(url(cast, "sets:group") + "?page=2", sent)
    assert f'type="hidden" name="hold" value="{held}"' in second.text and "核对</textarea>" in second.text


def test_a_reopened_record_is_not_approved_unread(cast, as_user, supervisor):
    approved(cast, as_user, sheet(sites=1, points=2))
    review.reopen(profile("S1", "P1"), cast.access("supervisor"), "复测")
    reopened = cast.submit(profile("S1", "P1"))
    submitted(cast, as_user, sheet(sites=1, points=2, years=(2024,)))
    page = supervisor.get(url(cast, "sets:group"))
    assert page.context["rows"][0]["record"] == reopened
    assert {tick.split("@")[0] for tick in stamps_on(page).split()} == {
        each.ref for each in Profile.objects.filter(year=2024)
    }
