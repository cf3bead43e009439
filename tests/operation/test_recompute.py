"""Results computed in bulk are those that jobs compute, and never hide a change."""

import io
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from benchmarks.province import data
from monitoring.columns.models import Deployment, InputRow
from monitoring.core.computation import results
from monitoring.core.computation.recomputing import recompute_batch
from monitoring.core.files import attach, store_file
from monitoring.core.models import Job, Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes, review
from monitoring.surveys.models import Outcome, Profile, SiteRate, SiteStock


@pytest.fixture
def computed(cast, monkeypatch):
    """Two sites and their link, with seven results from ordinary jobs."""
    monkeypatch.setenv("LC_ALL", "C")
    sites = data.add_sites(cast, range(2))
    original = store_file(cast.programme, cast.field, "lab.csv", b"1")
    for profile in Profile.objects.approved()[:2]:
        attach(profile, original)
    for kind, _programme, wanted in data.results_wanted(cast, sites):
        for params, subject, _user in wanted:
            results.request_result(kind, cast.programme, cast.supervisor, params, subject=subject)
    run_pending()
    assert Result.objects.valid().count() == 7
    return cast


def recompute(*arguments):
    call_command("recompute", *arguments, stdout=(output := io.StringIO()), stderr=output)
    return output.getvalue()


def described():
    """All that is stored for the current results, without ids and times."""
    own = (
        "programme_id",
        "kind",
        "params",
        "label",
        "subject",
        "inputs_json",
        "data_json",
        "digest",
        "stale",
    )
    found = {
        result.key: [
            *(getattr(result, name) for name in (*own, "software", "created_by_id")),
            list(result.sources.values_list("ref", "version", "label")),
            list(result.files.values_list("purpose", "name", "file")),
            (result.job.key, result.job.params, result.job.state),
        ]
        for result in Result.objects.filter(current=True)
    }
    for model in (InputRow, SiteStock, SiteRate, Outcome):
        names = [f.attname for f in model._meta.concrete_fields if f.name not in ("id", "result")]
        found[model] = sorted(map(repr, model.objects.values_list("result__key", "result__current", *names)))
    return found


def test_bulk_stores_exactly_what_jobs_store(computed, as_user):
    by_jobs, first = described(), set(Result.objects.values_list("pk", flat=True))
    Result.objects.update(stale=True)
    assert "stored anew: 7. Unchanged: 0." in recompute()
    assert described() == by_jobs
    assert set(Result.objects.filter(current=False).values_list("pk", flat=True)) == first
    newest = Result.objects.latest("pk")
    assert as_user(computed.field).get(newest.job.get_absolute_url()).url == newest.get_absolute_url()


def test_unchanged_results_are_kept_and_a_different_outcome_replaces_its_result(computed):
    results.request_result("column_table", computed.programme, computed.supervisor, {})
    run_pending()
    wrong = Result.objects.filter(kind="soil_change").first()
    Result.objects.filter(pk=wrong.pk).update(data_json="{}")
    assert "stored anew: 1. Unchanged: 7." in recompute()
    assert Result.objects.get(key=wrong.key, current=True).data == wrong.data
    assert "stored anew: 0. Unchanged: 0." in recompute("--stale")


def test_after_an_upgrade_only_a_different_figure_outdates_the_earlier_result(computed):
    results.request_result("column_table", computed.programme, computed.supervisor, {})
    run_pending()
    Result.objects.update(software="0.9", digest="")
    wrong = Result.objects.filter(
        pk__in=[Result.objects.filter(kind=k).first().pk for k in ("soil_change", "column_table")]
    )
    wrong.update(data_json="{}")
    assert "stored anew: 8. Unchanged: 0." in recompute()
    assert set(Result.objects.filter(stale=True)) == set(wrong)

    review.reopen(Deployment.objects.first(), computed.access("supervisor"), "check")
    assert Result.objects.filter(kind="column_input", stale=True).count() == 2


def test_a_further_deployment_gives_a_new_table_and_leaves_the_earlier_one_true(computed):
    def export():
        results.request_result("column_table", computed.programme, computed.supervisor, {}, outdates=False)
        run_pending()

    export()
    recompute_batch(*next(data.results_wanted(computed, data.add_sites(computed, range(2, 3)))))
    export()
    tables = Result.objects.filter(kind="column_table").order_by("pk")
    assert [(len(t.data["results"]), t.current, t.stale) for t in tables] == [
        (6, False, False),
        (9, True, False),
    ]


def test_a_further_deployment_does_not_hide_that_an_upgrade_changed_a_table(computed):
    results.request_result("column_table", computed.programme, computed.supervisor, {})
    run_pending()
    Result.objects.filter(kind="column_table").update(software="0.9", data_json="{}")
    recompute_batch(*next(data.results_wanted(computed, data.add_sites(computed, range(2, 3)))))
    recompute("--kind", "column_table")
    tables = Result.objects.filter(kind="column_table").order_by("pk")
    assert [table.stale for table in tables] == [True, False]


def test_results_of_reopened_records_stay_out_of_date(computed):
    for record in (Profile.objects.approved().first(), Deployment.objects.first()):
        review.reopen(record, computed.access("supervisor"), "check")
    with pytest.raises(CommandError, match="left as they were: 4"):
        recompute()
    assert Result.objects.filter(current=True, stale=True).count() == 4


@pytest.mark.parametrize("meanwhile", ["a source is reopened", "a new profile is approved"])
def test_a_change_during_the_run_wins(computed, monkeypatch, meanwhile):
    producer, waiting = results.PRODUCERS["soil_stock"], Profile.objects.get(state="submitted")

    def read_then_change(programme, wanted):
        gather = producer.bulk.read(programme, wanted)
        gathered = {params["site"]: gather(params) for params in wanted}
        if meanwhile == "a source is reopened":
            source = waiting.site.profiles.approved().first()
            review.reopen(source, computed.access("supervisor"), "check")
            with changes.editing(source, computed.field):
                source.layers.update(soc_g_kg=1)
        else:
            computed.approve(waiting)
        return lambda params: gathered[params["site"]]

    Result.objects.update(stale=True)
    overtaken = replace(producer, bulk=replace(producer.bulk, read=read_then_change))
    monkeypatch.setitem(results.PRODUCERS, "soil_stock", overtaken)
    with pytest.raises(CommandError, match="left as they were: 1"):
        recompute("--kind", "soil_stock")
    valid = SiteStock.objects.filter(site=waiting.site, result__stale=False)
    assert not valid.exists()
    run_pending()
    assert not Job.objects.exclude(state="done").exists()
    assert sorted(stock.year for stock in valid) == ([] if "reopened" in meanwhile else [2019, 2024, 2025])
