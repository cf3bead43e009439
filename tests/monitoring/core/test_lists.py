import io

import openpyxl
import pytest

from monitoring.core.ui import tables
from monitoring.sites.models import Site


@pytest.fixture
def sites(cast, as_user):
    for number in range(60):
        cast.create(
            Site(
                code=f"S{number:02}",
                region="same",
                area_hm2=100 - number,
                activity="禁牧" if number < 5 else "",
            )
        )
    client = as_user(cast.field)
    return lambda **query: client.get(f"/p/{cast.programme.pk}/site/", query)


def listed(reply):
    return [row.record.code for row in reply.context["table"].page.object_list]


def test_search_filter_and_sort(sites):
    assert listed(sites(q="s07")) == ["S07"]
    assert listed(sites(activity="禁牧", sort="area_hm2")) == ["S04", "S03", "S02", "S01", "S00"]


def test_pages_sorted_on_equal_values_hold_each_record_once(sites):
    assert len({*listed(sites(sort="region")), *listed(sites(sort="region", page=2))}) == 60


@pytest.mark.parametrize("query", [{}, {"q": "s"}, {"sort": "-area_hm2"}, {"sort": "accuracy_m"}])
def test_every_page_is_in_order_whichever_end_it_is_taken_from(sites, monkeypatch, query):
    monkeypatch.setattr(tables, "PAGE_SIZE", 13)
    pages = [sites(**query, page=number) for number in (1, 2, 3, 4, 99)]
    assert [code for page in pages for code in listed(page)] == [f"S{n:02}" for n in range(60)]
    assert {page.context["table"].paginator.count for page in pages} == {60}


def test_nonsense_in_the_address_is_harmless(sites):
    assert len(listed(sites(sort="password", page="x"))) == 50
    assert listed(sites(state="nonsense")) == listed(sites(q="\0")) == []


def test_the_export_follows_the_filter_and_keeps_numbers(sites):
    sheet = openpyxl.load_workbook(io.BytesIO(sites(q="S07", export="xlsx").getvalue())).active
    header, *rows = sheet.values
    assert [(row[0], row[header.index("面积 (hm²)")]) for row in rows] == [("S07", 93)]
