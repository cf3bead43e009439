import re
from urllib.parse import unquote, urljoin

import pytest

from monitoring.core.views.manual import pages
from tests.shared import ROOT


def test_the_home_page_leads_to_the_guide_in_either_language(cast, as_user):
    client, home = as_user(cast.verifier), f"/p/{cast.programme.pk}/"
    assert f'href="{home}docs/guide/README.md">使用指南<' in client.get(home).text
    client.get("/language/en/")
    assert "Guide (in Chinese)" in client.get(home).text
    assert "<h1>使用指南</h1>" in client.get(f"{home}docs/guide/README.md").text


def test_every_link_and_anchor_of_the_manual_leads_somewhere(cast, as_user):
    client, root = as_user(cast.field), f"/p/{cast.programme.pk}/docs/"
    articles = {root + name: client.get(root + name).text.split("<article")[1] for name in pages()}
    assert len(articles) > 20
    for address, html in articles.items():
        assert " style=" not in html, address  # an aligned column, which the content policy would block
        prose = re.sub(r"<code.*?</code>", "", html, flags=re.S)
        assert "**" not in prose, address  # bold does not end between a full stop and a Chinese character
        for link in re.findall(r'(?:href|<img src)="(?!https:)(.*?)"', html):
            target, _, anchor = unquote(urljoin(address, link)).partition("#")
            if target.endswith((".png", ".csv")):
                assert (
                    client.get(target).getvalue() == (ROOT / "docs" / target.removeprefix(root)).read_bytes()
                )
                continue
            assert target in articles, (address, link)
            assert not anchor or f'id="{anchor}"' in articles[target], (address, link)


@pytest.mark.parametrize(
    "name", ["guide/none.md", "guide", "../README.md", "../static/core/app.css", "guide/none.png"]
)
def test_nothing_but_the_manuals_pages_is_served(cast, as_user, name):
    assert as_user(cast.field).get(f"/p/{cast.programme.pk}/docs/{name}").status_code == 404
