"""Laid-out blocks as the sections of a page, with long tables and lists turned by the page."""

from collections.abc import Container, Iterable
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.http import urlencode
from django.utils.safestring import SafeString

from reports.render.cells import width_of
from reports.render.layout import Laid

TABLE_ROWS = 50
LONG_TEXT = 36  # in Latin characters
PHONE_COLUMNS, MOST_CARDS = 4, 12


class Links:
    """Where a reference leads. A result is linked directly, as its own page decides who may see it."""

    def __init__(
        self, programme_id: int, closed: Container[str] = (), profiles_in: int | None = None
    ) -> None:
        self.profiles_in = (
            profiles_in  # the result whose counting of a profile is shown in place of its record
        )
        self.closed = closed  # records that this reader cannot open at present
        self.go = reverse("go", args=[programme_id, "-"]).removesuffix("-/")
        self.results = reverse("reports:results", args=[programme_id])

    def to(self, ref: str | None) -> str:
        if not ref or ref in self.closed:
            return ""
        if self.profiles_in and ref.startswith("profile:"):
            return f"{self.results}{self.profiles_in}/profiles/{ref.partition(':')[2]}/"
        return f"{self.results}{ref.partition(':')[2]}/" if ref.startswith("result:") else f"{self.go}{ref}/"


def paged(request: HttpRequest, key: str, items: Any, size: int) -> dict[str, Any]:
    """One of several lists on a page, each turned on its own."""
    shown = Paginator(items, size).get_page(request.GET.get(f"page-{key}"))

    def link(number: int) -> str:
        kept = {name: str(value) for name, value in request.GET.items() if name != "ready"}
        return f"?{urlencode(kept | {f'page-{key}': str(number)})}#list-{key}"

    return {
        "page": shown,
        "previous": link(shown.number - 1) if shown.has_previous() else "",
        "next": link(shown.number + 1) if shown.has_next() else "",
    }


def _table(request: HttpRequest, table: Laid, links: Links) -> Laid:
    """Its rows are made here, since a template loop would take longer than all the rest of the page."""
    shown = paged(request, table["key"], range(len(table["rows"])), table.get("page_rows", TABLE_ROWS))
    looks = [
        "remarks"
        if any(width_of(table["rows"][row][column]) > LONG_TEXT for row in shown["page"])
        else ("number" if numeric else "brief")
        for column, numeric in enumerate(table["numeric"])
    ]
    if table["key"] == "changes_from_superseded":  # or a phone shows the names and neither value
        looks[0] = "remarks"

    # On a phone's card, two intervals under one heading could not be told apart.
    headers = table["headers"]
    labels = [
        f"{headers[at - 1].partition(' (')[0]} · {header}" if at and headers.count(header) > 1 else header
        for at, header in enumerate(headers)
    ]

    def line(row: int) -> SafeString:
        cells = zip(table["rows"][row], map(links.to, table["records"][row]), strict=True)
        linked = (format_html('<a href="{}">{}</a>', url, text) if url else text for text, url in cells)
        return format_html_join(
            "", '<td class="{}" data-label="{}">{}</td>', zip(looks, labels, linked, strict=True)
        )

    return shown | {
        "lines": [line(row) for row in shown["page"]],
        "columns": list(zip(table["headers"], looks, strict=True)),
        # Then it reads better on a phone as cards than sideways.
        "wordy": "remarks" in looks or (len(looks) > PHONE_COLUMNS and len(table["rows"]) <= MOST_CARDS),
    }


def for_template(
    request: HttpRequest,
    blocks: Iterable[Laid],
    programme_id: int,
    closed: Container[str] = (),
    profiles_in: int | None = None,
) -> list[list[Laid]]:
    """The blocks in sections, with each table and long list cut to the page of it that was asked for."""
    links = Links(programme_id, closed, profiles_in)
    sections: list[list[Laid]] = []
    for position, laid in enumerate(blocks):
        block = laid | {"template": f"reports/blocks/{laid['type']}.html"}
        if block["type"] == "table":
            block |= _table(request, laid, links)
        elif block["type"] == "facts":
            block["items"] = [item | {"url": links.to(item["record"])} for item in laid["items"]]
        elif block["type"] == "notes":
            block |= {"key": position, **paged(request, str(position), block["items"], TABLE_ROWS)}
        if not sections or block.get("level") == 1:
            sections.append([])
        sections[-1].append(block)
    return sections
