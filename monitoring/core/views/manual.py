"""The pages under docs/, shown in the application. Addresses mirror the files, so their links work as written."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.safestring import SafeString, mark_safe

from monitoring.core.auth.access import member
from monitoring.core.models import Access

CONTENTS = "guide/README.md"


@cache
def files(pattern: str) -> dict[str, Path]:
    folder = Path(settings.STATICFILES_DIRS[0]).with_name("docs")  # side by side in a checkout and a wheel
    return {path.relative_to(folder).as_posix(): path for path in folder.rglob(pattern)}


def pages() -> dict[str, Path]:
    return files("*.md")


@cache
def read_page(name: str) -> tuple[str, SafeString]:
    """The page's first heading, and the HTML of the rest. Headings get the anchors that GitHub gives them."""
    from markdown_it import MarkdownIt  # not at start-up

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    title, _, text = pages()[name].read_text("utf-8").partition("\n")
    tokens = markdown.parse(text)
    for token, inside in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", inside.content.lower()).replace(" ", "-"))
    html = markdown.renderer.render(tokens, markdown.options, {})
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table class="table">')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return title.lstrip("# "), mark_safe(html)


@member()
def manual(request: HttpRequest, access: Access, name: str) -> HttpResponseBase:
    if picture := files("*.png").get(name):
        return FileResponse(picture.open("rb"), content_type="image/png")
    if example := files("*.csv").get(name):
        return FileResponse(example.open("rb"), as_attachment=True, content_type="text/csv; charset=utf-8")
    if name not in pages():
        raise Http404
    title, body = read_page(name)
    language = "zh-Hans" if name.startswith("guide/") else "en"
    context = {"title": title, "body": body, "language": language, "is_contents": name == CONTENTS}
    return render(request, "core/manual.html", context)
