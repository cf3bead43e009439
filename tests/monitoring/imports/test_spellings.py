"""What the preview says of codes and terms that are typed another way."""

from monitoring.sites.models import Site
from tests.monitoring.imports.steps import bring
from tests.monitoring.imports.test_pages import page, post, upload


def doubts(item, key):
    return [
        (found["row"], found["value"], found["note"]["code"].split(".")[1], found["note"]["values"])
        for found in item.preview[key]["listed"]
    ]


def test_a_site_code_like_a_stored_one_or_another_rows_is_pointed_out(cast, other_cast):
    cast.create(Site(code="XL－01"))
    cast.create(Site(code="XL-02"))
    other_cast.create(Site(code="b"))
    item = bring(cast, "sites", "site,name\nXL-01,a\nxl-02,b\nXL-02,c\nA 1,d\na1,e\nA-1,f\nB,g\n")
    assert doubts(item, "codes") == [
        (2, "XL-01", "like_stored", {"other": "XL－01"}),
        (3, "xl-02", "like_stored", {"other": "XL-02"}),
        (6, "a1", "like_row", {"other": "A 1", "row": 5}),
    ]


def test_a_point_is_compared_within_its_site_and_year(cast):
    head = "样地,年份,样方,地上生物量(g/m²)\n"
    bring(cast, "quadrats", head + "S,2024,Q1,100\n")
    rows = "S,2024,q1,90\nS,2025,q1,90\nT,2024,q1,90\nT,2024,Q 1,90\ns,2024,Q2,90\n"
    assert doubts(bring(cast, "quadrats", head + rows), "codes") == [
        (6, "s", "like_stored", {"other": "S"}),
        (2, "q1", "like_stored", {"other": "Q1"}),
        (5, "Q 1", "like_row", {"other": "q1", "row": 4}),
    ]


def test_values_outside_the_lists_are_listed_with_near_terms_and_kept(cast):
    rows = "A,中度退化,围封\nB,中度退化,禁牧、补播\nC,重度,无\nD,,fencing\nE,Severee,\n"
    assert doubts(bring(cast, "sites", "样地,退化程度,治理措施\n" + rows), "terms") == [
        (2, "围封", "term_near", {"near": ["围栏封育"], "count": 1}),
        (3, "禁牧、补播", "term_near", {"near": ["禁牧", "补播"], "count": 1}),
        (4, "无", "term_unlisted", {"count": 1}),
        (5, "fencing", "term_respelt", {"term": "围栏封育", "count": 1}),
        (2, "中度退化", "term_near", {"near": ["中度"], "count": 2}),
        (6, "Severee", "term_near", {"near": ["重度"], "count": 1}),
    ]
    assert Site.objects.values_list("degradation", "activity").get(code="A") == ("中度退化", "围封")


def test_the_page_shows_both_as_text_before_and_after_confirming(cast, as_user):
    client = as_user(cast.field, "en")
    item = upload(client, cast, "site,activity\n<b>a,<i>\n<b>A,\n")
    before = page(client, item)
    post(client, item, "confirm", digest=item.digest)
    for shown in (before, page(client, item)):
        assert "Row 2 writes “&lt;b&gt;a”" in shown
        assert "<mark>&lt;i&gt;</mark>" in shown
    assert item.state == "done"
