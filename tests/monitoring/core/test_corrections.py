"""What each role is shown of a returned record, and of approved data under correction."""

import pytest
from django.utils import timezone

from monitoring.core.files import store_file
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.sites.models import Site
from monitoring.surveys.models import Round
from reports.models import IssuedReport
from tests.monitoring.columns.entry import act, enter, install, save


@pytest.fixture
def team(cast, as_user):
    return as_user(cast.field)


@pytest.fixture
def supervisor(cast, as_user):
    return as_user(cast.supervisor)


@pytest.fixture
def approved(cast, team):
    deployment = cast.approve(enter(team, cast))
    run_pending()
    return deployment


def go(client, cast, ref):
    return client.get(f"/p/{cast.programme.pk}/go/{ref}/")


def test_the_approver_sees_the_reason_and_the_net_change_even_after_a_return(cast, team, supervisor):
    site = cast.create(Site(code="A", area_hm2=9, name="first"))
    save(team, site, "edit", area_hm2="10")
    cast.approve(site)
    act(supervisor, site, "reopen", "resurveyed")
    save(team, site, "edit", area_hm2="110", name="second")
    act(team, site, "submit")
    act(supervisor, site, "return", "a slip")
    save(team, site, "edit", area_hm2="11", name="first")
    act(team, site, "submit")
    plain = cast.submit(cast.create(Site(code="B")))

    page = supervisor.get(site.get_absolute_url())
    (correction,) = page.context["corrections"]
    assert [(c.old, c.new) for c in correction.changes] == [("10", "11")]
    assert "resurveyed" in page.text.partition('id="decision"')[2].partition("</section>")[0]
    queue = supervisor.get(f"/p/{cast.programme.pk}/review/").text
    assert queue.count("对已批准数据的更正") == 1 and "resurveyed" in queue
    assert f'value="{plain.ref}@' in queue and f'value="{site.ref}@' not in queue


def test_corrections_of_parts_and_of_what_is_approved_along_are_shown(cast, approved, team, supervisor):
    sample = approved.samples.first()
    for record in (approved, approved.batch):
        act(supervisor, record, "reopen", "laboratory's erratum")
    save(team, approved, "laboratory", **{f"samples-{sample.pk}-d13c_soil": "-15.55"})
    save(team, approved.batch, "edit", bulk_density_g_cm3="1.35")
    act(team, approved, "submit")
    shown = supervisor.get(approved.get_absolute_url()).context["corrections"]
    assert [(c.part, float(c.old), c.new) for each in shown for c in each.changes] == [
        (sample.code, sample.d13c_soil, "-15.55"),
        ("", 1.3, "1.35"),
    ]


def test_the_reopening_form_names_the_results_that_go_out_of_date(cast, approved, supervisor):
    url = f"{approved.batch.get_absolute_url()}dependants/"
    assert url in supervisor.get(approved.batch.get_absolute_url()).text
    package = store_file(cast.programme, cast.manager, "package.zip", b"zip")
    issued = {"programme": cast.programme, "issued_by": cast.manager, "package": package, "hashes": {}}
    issued["result"] = Result.objects.get(subject=approved.ref)
    first = IssuedReport.objects.create(number="R-1", **issued)
    IssuedReport.objects.create(number="R-1-V2", supersedes=first, **issued)
    page = supervisor.get(url)
    named = page.context["results"]
    assert page.context["reports"] == ["R-1-V2"]
    act(supervisor, approved.batch, "reopen", "erratum")
    assert named and set(named) == set(Result.objects.filter(stale=True))


def test_a_verifier_is_told_of_a_correction_but_not_its_values(cast, approved, team, supervisor, as_user):
    verifier, result = as_user(cast.verifier), Result.objects.get(subject=approved.ref)
    act(supervisor, approved.site, "reopen", "renamed")
    save(team, approved.site, "edit", code="unapproved")
    for reply in (go(verifier, cast, approved.site.ref), verifier.get(approved.get_absolute_url())):
        assert "这条记录正在更正" in reply.text and "unapproved" not in reply.text
    assert "本结果已过期" in go(verifier, cast, result.ref).text
    cast.approve(approved.site)
    run_pending()
    newer = Result.objects.valid().get(subject=approved.ref)
    assert f'href="{newer.get_absolute_url()}"' in go(verifier, cast, result.ref).text


def test_a_verifier_learns_nothing_of_other_records(cast, other_cast, as_user):
    draft = cast.create(Site(code="A"))
    foreign = other_cast.approve(other_cast.create(Site(code="B")))
    act(as_user(other_cast.supervisor), foreign, "reopen", "erratum")
    verifier = as_user(cast.verifier)
    for ref in (draft.ref, foreign.ref, "site:999999", "nothing:1", "result:999999", "site:x"):
        reply = go(verifier, cast, ref)
        assert reply.status_code == 404 and "找不到页面" in reply.text


def test_a_return_leads_the_home_page_and_stands_above_the_form(cast, team, supervisor):
    deployment = enter(team, cast)
    act(team, deployment, "submit")
    act(supervisor, deployment, "return", "check R1 and the batch")
    assert team.get(f"/p/{cast.programme.pk}/").context["todos"][0].title == "被退回的记录"
    notice = team.get(deployment.step_url("laboratory")).text.partition('id="review-reason"')[2]
    notice = notice.partition("</div>")[0]
    assert "check R1 and the batch" in notice and deployment.batch.get_absolute_url() in notice


def test_work_under_way_stands_above_the_start_of_another_method(cast, team):
    cast.create(Site(code="A"))
    cast.create(Round(name="this year's round", year=timezone.localdate().year))
    titles = [todo.title for todo in team.get(f"/p/{cast.programme.pk}/").context["todos"]]
    assert titles.index("this year's round") < titles.index("登记填充土批次")


def test_an_incomplete_draft_says_why_and_can_be_ticked_for_deletion(cast, team):
    deployment = install(team, cast)
    page = team.get(f"/p/{cast.programme.pk}/unfinished/").text
    assert f'value="{deployment.site.ref}@' in page
    assert f'value="{deployment.ref}@' in page and page.count("还不能提交") == 1
