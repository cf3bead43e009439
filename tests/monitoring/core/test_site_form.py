import pytest

from monitoring.sites.models import Site
from tests.monitoring.columns.entry import install, save


@pytest.fixture
def create(cast, as_user):
    client = as_user(cast.field)
    return lambda **fields: client.post(f"/p/{cast.programme.pk}/site/new/", fields, follow=True).text


def test_a_lookalike_code_is_refused_by_naming_the_stored_one(cast, other_cast, create):
    cast.create(Site(code="XL-01"))
    other_cast.create(Site(code="XL-02"))
    for code in ("xl-01", "XL－01", "ＸＬ-０１", "XL -01", "XL—01"):
        assert "已有样地 XL-01" in create(code=code)
    assert "这个样地编号已存在" in create(code="XL-01")
    for code in ("xl-02", "XL-1", "XL01"):
        create(code=code)
    codes = Site.objects.filter(programme=cast.programme).values_list("code", flat=True)
    assert set(codes) == {"XL-01", "xl-02", "XL-1", "XL01"}


def test_stored_lookalikes_stay_editable(cast, as_user):
    _, twin, lone = (cast.create(Site(code=code)) for code in ("XL-01", "xl-01", "xl-02"))
    client = as_user(cast.field)
    assert save(client, twin, "edit", name="围封").status_code == 302
    assert "已有样地" in save(client, lone, "edit", code="Xl-01").text
    assert save(client, lone, "edit", code="XL-02").status_code == 302


def test_exchanged_axes_are_suggested(create):
    assert "是否填反" in create(code="A", latitude="116.67", longitude="43.55")
    assert "是否填反" in create(code="B", latitude="87.6", longitude="43.8")
    assert "是否填反" not in create(code="C", latitude="43.8", longitude="87.6")
    assert "是否填反" not in create(code="D", latitude="435.5", longitude="116.67")


def test_an_impossible_value_gets_its_range_and_the_likely_slip(cast, as_user):
    client = as_user(cast.field)
    deployment = install(client, cast)
    save(client, deployment, "retrieve", retrieved="2025-09-18")
    name = f"samples-{deployment.samples.first().pk}-d13c_soil"
    page = save(client, deployment, "laboratory", **{name: "16.91"}).text
    assert "16.91 超出合理范围，应为 -50～10 ‰" in page and "是否漏了负号" in page
    assert "是否漏了负号" not in save(client, deployment, "laboratory", **{name: "169.1"}).text
