"""Upload, preview and confirm."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from monitoring.core.imports import flow
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.imports.models import Import
from monitoring.core.models import Membership
from monitoring.core.tasks import jobs
from monitoring.sheets import ReadOptions, SheetErrors, read_sheets
from monitoring.sheets.headers import Vocabulary
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile
from tests.monitoring.imports.steps import body, page, post, send


@pytest.fixture
def client(cast, as_user):
    return as_user(cast.field, "en")


def upload(client, cast, content, name="sites.csv"):
    return send(client, cast, "sites", {name: content})


def test_nothing_is_stored_before_confirming_and_confirming_twice_is_harmless(client, cast):
    item = upload(client, cast, "site,name,<i>h</i>\nA,<b>x</b>,1\n", "<u>.csv")
    shown = page(client, item)
    assert "&lt;b&gt;x&lt;/b&gt;" in shown
    assert not any(tag in shown for tag in ("<b>x", "<i>h", "<u>"))
    assert not Site.objects.exists()
    for _ in range(2):
        post(client, item, "confirm", digest=item.digest)
    assert (item.state, Site.history.count()) == ("done", 1)


def test_a_mapped_header_and_a_stated_unit_are_remembered_within_the_programme(
    client, cast, other_cast, as_user
):
    item = upload(client, cast, "地块,面积\nA,150\n")
    assert item.state == "refused"
    assert "--column" not in page(client, item)
    post(client, item, "detail", **{"meaning-0": "Site code"})
    post(client, item, "detail", **{"unit-1": "亩"})
    post(client, item, "confirm", digest=item.digest)
    assert Site.objects.get().area_hm2 == 10
    again = upload(client, cast, "面积,地块\n30,B\n")
    assert again.state == "ready"
    assert page(client, again).count("stated by a user") == 2
    assert "面积 = 亩" in page(client, again)
    assert "＋ B" in page(client, again)
    with_unit = upload(client, cast, "地块,面积(公顷)\nC,30\n")
    post(client, with_unit, "confirm", digest=with_unit.digest)
    assert Site.objects.get(code="C").area_hm2 == 30
    assert upload(as_user(other_cast.field), other_cast, "面积,地块\n30,B\n").state == "refused"


def test_a_year_that_the_file_lacks_can_be_stated_and_is_not_remembered(client, cast):
    def layers():
        content = b"site,point,top_cm,bottom_cm,soc_percent,bulk_density_g_cm3\nA,P1,0,30,1.1,1.3\n"
        url = reverse("imports:new", args=[cast.programme.pk, "soil-layers"])
        client.post(url, {"file": SimpleUploadedFile("layers.csv", content)})
        return Import.objects.last()

    item = layers()
    assert "were not applied" in post(client, item, "detail", year="25").text
    post(client, item, "detail", year="2021")
    post(client, item, "confirm", digest=item.digest)
    assert Profile.objects.get().year == 2021
    assert layers().state == "refused"


def test_all_problems_are_listed_and_the_file_comes_back_marked(client, cast):
    item = upload(client, cast, "site,elevation_m\nA,high\nB,5\nC,inf\n")
    assert [p["row"] for p in item.preview["problems"]] == [2, 4]
    marked = openpyxl.load_workbook(io.BytesIO(body(post(client, item, "marked")))).worksheets[0]
    assert [cell.coordinate for row in marked for cell in row if cell.comment] == ["B2", "B4"]
    post(client, item, "confirm", digest="")
    assert not Site.objects.exists()


@pytest.mark.parametrize(
    "content", [b"PK\x03\x04x", b"\x00\x01" * 99, b"si\x00te,\\u0000\n\x00,1", b'site\nA\n"B']
)
def test_a_file_that_cannot_be_read_still_has_its_page_and_list(client, cast, content):
    item = upload(client, cast, content)
    assert "Nothing was imported" in page(client, item)
    assert body(post(client, item, "marked")).startswith(b"PK")


def test_a_large_file_runs_as_jobs(client, cast, monkeypatch):
    monkeypatch.setattr(flow, "IN_REQUEST_BYTES", 0)
    item = upload(client, cast, "site\nA\n")
    assert (item.state, "<progress" in page(client, item)) == ("unread", True)
    jobs.run_pending()
    item.refresh_from_db()
    post(client, item, "confirm", digest=item.digest)
    assert not Site.objects.exists()
    jobs.run_pending()
    item.refresh_from_db()
    assert (item.state, item.job.state, item.job.url) == ("done", "done", item.get_absolute_url())
    assert Site.objects.get().created_by == cast.field


def test_a_waiting_job_does_not_outlive_its_authors_access(client, cast, monkeypatch):
    item = upload(client, cast, "site\nA\n")
    monkeypatch.setattr(flow, "IN_REQUEST_BYTES", 0)
    post(client, item, "confirm", digest=item.digest)
    Membership.objects.filter(user=cast.field).update(active=False)
    jobs.run_pending()
    item.refresh_from_db()
    assert (item.job.state, Site.objects.count()) == ("failed", 0)


@pytest.mark.parametrize("language", ["zh-hans", "en"])
@pytest.mark.parametrize("slug", IMPORTERS)
def test_every_importer_has_a_help_page_and_a_template_that_it_understands(cast, as_user, slug, language):
    client, sheets = as_user(cast.manager, language), IMPORTERS[slug].sheets
    assert client.get(reverse("imports:new", args=[cast.programme.pk, slug])).status_code == 200
    template = body(client.get(reverse("imports:template", args=[cast.programme.pk, slug])))
    with pytest.raises(SheetErrors) as caught:
        read_sheets(template, sheets)
    assert {problem.note.code for problem in caught.value.problems} == {"sheets.no_rows"}
    assert [r.keys for r in caught.value.readings] == [(c.key,) for sheet in sheets for c in sheet.columns]
    for sheet in sheets:  # the preview's drop-down names a column in English
        words = Vocabulary(sheet, ReadOptions())
        assert [words.find(column.name.en).keys[0] for column in sheet.columns] == list(sheet.by_key)
