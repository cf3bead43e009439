import io

import openpyxl
import pytest

from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from tests.monitoring.columns.entry import enter, save


def everywhere(cast, client, text):
    deployment = enter(client, cast)
    save(client, deployment.site, "edit", code=text, name=text, region=text, management=text, remarks=text)
    save(client, deployment, "edit", code=text)
    review.send_back(cast.submit(deployment), cast.access("supervisor"), text)
    return cast.submit(deployment)


def test_markup_stays_text_on_every_page(cast, as_user):
    deployment = everywhere(cast, as_user(cast.field), "<b>x</b>")
    client, base = as_user(cast.supervisor), f"/p/{cast.programme.pk}/"
    pages = [client.get(f"{base}review/")]
    cast.approve(deployment)
    run_pending()
    urls = [
        base + path for path in ("", "site/", "deployment/", "deployment/new/", "columns/table-1/", "jobs/")
    ]
    urls += [r.get_absolute_url() + tail for r in (deployment, deployment.site) for tail in ("", "history/")]
    for page in [*pages, *map(client.get, urls), client.get(Result.objects.get().get_absolute_url())]:
        assert "<b>x" not in page.text and "&lt;b&gt;x&lt;/b&gt;" in page.text, page.request["PATH_INFO"]


@pytest.mark.parametrize("slug", ["site", "deployment"])
def test_a_formula_stays_text_in_exports(cast, as_user, slug):
    client = as_user(cast.field)
    everywhere(cast, client, "=1+1")
    url = f"/p/{cast.programme.pk}/{slug}/"
    book = openpyxl.load_workbook(io.BytesIO(client.get(url, {"export": "xlsx"}).getvalue()))
    assert {cell.data_type for row in book.active for cell in row if cell.value == "=1+1"} == {"s"}
    cells = client.get(url, {"export": "csv"}).getvalue().decode("utf-8-sig").replace("\r\n", ",").split(",")
    assert any("=1+1" in cell for cell in cells)
    assert not any(cell.strip('"').startswith("=") for cell in cells)
