import csv
import io

import pytest
from django.core.cache import caches
from django.db import connection
from django.test.utils import CaptureQueriesContext

from monitoring.core.computation.results import request_result
from monitoring.core.files import attach, store_file
from monitoring.core.models import Job, Result, ResultSource
from monitoring.core.tasks.jobs import execute, run_pending
from reports import page
from reports.views import sections
from tests.monitoring.columns.entry import enter
from tests.reports.helpers import pdf_text, workbook
from tests.reports.steps import content, correct, finished, reopen


def test_the_page_shows_figures_working_people_and_the_way_to_the_measurements(
    cast, deployment, result, as_user
):
    client = as_user(cast.verifier)
    text = client.get(result.get_absolute_url()).text
    link = f"/p/{cast.programme.pk}/go/{deployment.ref}/"
    for expected in ("182.56", "100.01～265.11", "δ<sub>c</sub>", "贝叶斯", "<dd>supervisor</dd>", link):
        assert expected in text
    assert "签发报告</a>" not in text.partition("<main")[2].replace("已签发报告", "")
    assert client.get(link).url == deployment.get_absolute_url()
    assert "Root input, 0–30 cm" in as_user(cast.field, "en").get(result.get_absolute_url()).text


def test_charts_are_drawn_on_their_own_request_and_only_once(cast, result, as_user, monkeypatch):
    from reports.render import drawing

    drawn, draw = [], drawing.draw
    monkeypatch.setattr(drawing, "draw", lambda *given: drawn.append(given) or draw(*given))
    client, url = as_user(cast.field), f"{result.get_absolute_url()}charts/0.zh.narrow.png"
    assert url in client.get(result.get_absolute_url()).text
    assert drawn == []
    assert client.get(url).content == client.get(url).content
    assert client.get(url).content.startswith(b"\x89PNG")
    assert len(drawn) == 1
    for wrong in ("charts/1.zh.wide.png", "charts/0.fr.wide.png", "charts/0.zh.huge.png", "draft.zh.exe"):
        assert client.get(result.get_absolute_url() + wrong).status_code == 404


def test_a_draft_is_made_by_a_job_once_and_again_when_it_goes_out_of_date(cast, deployment, result, as_user):
    client, url = as_user(cast.field), f"{result.get_absolute_url()}draft.en.pdf"
    assert f'content="0; url={url}"' in finished(client, client.get(url)).text
    text = pdf_text(content(client.get(url)))
    assert "DRAFT" in text
    assert "182.56" in text
    assert Job.objects.filter(handler="render_report").count() == 1
    reopen(cast, deployment)
    finished(client, client.get(url))
    assert "Do not rely on it" in pdf_text(content(client.get(url)))


def test_a_stale_result_says_why_and_then_leads_to_its_successor(cast, deployment, result, as_user):
    client = as_user(cast.supervisor)
    reopen(cast, deployment)
    text = client.get(result.get_absolute_url()).text
    assert "本结果已过期" in text
    assert "化验单抄错" in text
    assert "/issue/" not in text
    assert correct(cast, deployment).get_absolute_url() in client.get(result.get_absolute_url()).text


def test_a_site_named_like_markup_or_a_formula_stays_text(cast, as_user):
    client = as_user(cast.field)
    deployment = enter(client, cast)
    type(deployment.site).objects.update(code="=1+1", management="<b>x</b>", name="ᠮᠣᠩ")
    cast.programme.name = "ᠮᠣᠩ"
    cast.programme.save()
    cast.approve(deployment)
    run_pending()
    shown = finished(client, client.post(f"/p/{cast.programme.pk}/columns/table-1/export/"))
    assert "&lt;b&gt;x&lt;/b&gt;" in shown.text
    assert "<b>x</b>" not in shown.text
    assert "GRASSLAND_FONTS" in shown.text
    url = shown.request["PATH_INFO"]
    finished(client, client.get(f"{url}draft.zh.xlsx"))
    cell = workbook(content(client.get(f"{url}draft.zh.xlsx")), formulas=True).worksheets[0]["A4"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_large_result_is_laid_out_after_its_page_is_up_and_turned_by_the_page(
    cast, result, as_user, monkeypatch
):
    monkeypatch.setattr(page, "LARGE", 100)
    monkeypatch.setattr(sections, "TABLE_ROWS", 10)
    client, url = as_user(cast.field), result.get_absolute_url()
    assert 'hx-get="?wait=1"' in client.get(url).text
    assert ">RL4</a>" not in client.get(url, {"wait": 1}).text
    assert ">RL4</a>" in client.get(url, {"page-traced": 2}).text


def test_a_large_results_charts_are_drawn_without_building_its_body_again(cast, result, as_user, monkeypatch):
    client, url = as_user(cast.field), result.get_absolute_url()
    client.get(url, {"wait": 1})
    monkeypatch.delattr(page, "compose")
    assert client.get(f"{url}charts/0.zh.narrow.png").content.startswith(b"\x89PNG")


def test_a_job_builds_a_large_results_page_and_charts_before_anyone_looks(cast, result, as_user, monkeypatch):
    assert not Job.objects.filter(handler="lay_out_result").exists()  # a small one needs none
    monkeypatch.setattr(page, "LARGE", 100)
    execute(request_result(result.kind, cast.programme, cast.field, result.params).pk)
    url, client = Result.objects.latest("pk").get_absolute_url(), as_user(cast.field)
    waiting = client.get(url).text
    assert "正在生成结果页面和图表" in waiting
    assert 'hx-get="?wait=1"' not in waiting

    run_pending()
    caches["reports"].clear()  # as when map tiles have filled it
    monkeypatch.delattr(page, "compose")
    monkeypatch.delattr("reports.render.drawing.draw")
    for reader, language in ((client, "zh"), (as_user(cast.verifier, "en"), "en")):
        assert "182.56" in reader.get(url).text
        for width in ("wide", "narrow"):
            assert reader.get(f"{url}charts/0.{language}.{width}.png").content.startswith(b"\x89PNG")


def test_queries_do_not_grow_with_sources(cast, result, as_user):
    client = as_user(cast.supervisor)

    def queries():
        client.get(result.get_absolute_url())
        with CaptureQueriesContext(connection) as made:
            client.get(result.get_absolute_url())
        return len(made)

    few = queries()
    ResultSource.objects.bulk_create(
        ResultSource(result=result, ref=f"site:{n}", label="s") for n in range(900, 960)
    )
    assert queries() == few


def test_originals_can_be_downloaded_from_the_result(cast, as_user):
    deployment = enter(as_user(cast.field), cast)
    attach(deployment, store_file(cast.programme, cast.field, "化验单.csv", b"a,b"))
    cast.approve(deployment)
    run_pending()
    result, client = Result.objects.get(), as_user(cast.verifier)
    url = f"{result.get_absolute_url()}files/{result.files.get().pk}/"
    assert f'{url}">化验单.csv' in client.get(result.get_absolute_url()).text
    assert content(client.get(url)) == b"a,b"


@pytest.mark.parametrize(("name", "teaches"), [("results", "还没有结果"), ("reports", "还没有签发报告")])
def test_empty_lists_teach(cast, as_user, name, teaches):
    assert teaches in as_user(cast.manager).get(f"/p/{cast.programme.pk}/{name}/").text


def test_the_list_of_results_filters_and_exports(cast, deployment, as_user):
    request_result("column_table", cast.programme, cast.field, {})
    run_pending()
    reopen(cast, deployment)
    correct(cast, deployment)

    def listed(user, **query):
        reply = as_user(user, "en").get(f"/p/{cast.programme.pk}/results/", {"export": "csv", **query})
        rows = list(csv.reader(io.StringIO(content(reply).decode("utf-8-sig"))))[1:]
        return [(row[0][:7], row[3]) for row in rows]

    assert listed(cast.field) == [("Plant c", "Up to date"), ("Table 1", "Out of date")]
    assert listed(cast.field, status="replaced") == [("Plant c", "Replaced")]
    assert listed(cast.field, kind="column_table") == [("Table 1", "Out of date")]
    assert listed(cast.verifier) == listed(cast.field, status="unissued") == [("Plant c", "Up to date")]
