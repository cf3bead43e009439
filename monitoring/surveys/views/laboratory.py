"""The laboratory grid of a site or a round."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Annotated, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import DatabaseError
from django.db.models import Count, QuerySet, Value
from django.forms.utils import flatatt
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from pydantic import StringConstraints, TypeAdapter, ValidationError

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.forms import form_field
from monitoring.core.forms.fields import RecordField
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access
from monitoring.core.models.records import EDITABLE
from monitoring.core.ui import display
from monitoring.core.views.editing import draft_key, release_draft, why_not_saved
from monitoring.methods.notes import Refusal
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.spec import Column
from monitoring.sites.models import Site
from monitoring.surveys.laboratory import GRIDS, Change, Fault, Grid, Line, Saving
from monitoring.surveys.models import COUNTED, Round, Visit

LINES_A_PAGE = 2000
DOUBTS_SHOWN = 5
_Cell = Annotated[str, StringConstraints(pattern=r"^[1-9][0-9]{0,17}:[a-z][\w-]{0,100}$")]
_CHANGES = TypeAdapter(dict[_Cell, Change])


class Head(NamedTuple):
    key: str
    label: str
    shown: bool
    checks: str  # attributes with the ranges, which the script lends to the column's cells


class Selection(forms.Form):
    def __init__(self, request: HttpRequest, access: Access) -> None:
        super().__init__(request.GET, label_suffix="")
        sites, rounds = Site.objects.visible_to(access), Round.objects.visible_to(access)
        self.fields["round"] = RecordField(rounds.order_by("-year"), label=_("Survey round"), required=False)
        self.fields["site"] = RecordField(sites.order_by("code"), label=_("Site"), required=False)

    def narrow(self, visits: QuerySet[Visit]) -> QuerySet[Visit]:
        if not self.is_valid():
            raise Http404
        if survey := self.cleaned_data["round"]:
            visits = visits.filter(year=survey.year, site__rounds=survey)
        return visits.filter(site=site) if (site := self.cleaned_data["site"]) else visits

    def list_query(self) -> str:
        survey, site = self.cleaned_data["round"], self.cleaned_data["site"]
        return urlencode(({"year": survey.year} if survey else {}) | ({"site": site.pk} if site else {}))


def _pages(grid: Grid, visits: QuerySet[Visit]) -> list[list[int]]:
    """The ids of each page's records. A record is never split."""
    sizes = visits.values_list(
        "pk", "site__code", "year", "point", Count(grid.parts) if grid.parts else Value(1)
    )
    pages: list[list[int]] = [[]]
    lines = 0
    # Shorter first, so that P10 follows P9.
    for pk, *_place, size in sorted(sizes, key=lambda row: (row[1], row[2], len(row[3]), row[3])):
        if lines and lines + size > LINES_A_PAGE:
            pages.append([])
            lines = 0
        pages[-1].append(pk)
        lines += size
    return pages


def _input(column: Column, name: str, text: str) -> str:
    if not column.choices:
        return f'<input type="text" class="form-control" name="{escape(name)}" value="{escape(text)}">'
    choices = ["", *(choice.value for choice in column.choices)]
    options = ((choice, " selected" if choice == text else "", choice or "—") for choice in choices)
    inner = format_html_join("", '<option value="{}"{}>{}</option>', options)
    return format_html('<select class="form-select" name="{}">{}</select>', name, inner)


def _row(line: Line, columns: Sequence[Column]) -> SafeString:
    """Without a template or `format_html`, because a page has some fifteen thousand cells."""
    codes = "".join(
        f'<td class="code"><input type="text" class="form-control" readonly tabindex="-1" value="{escape(code)}"></td>'
        for code in line.codes
    )
    cells = "".join(
        f"<td>{_input(column, line.prefix + column.key, text)}</td>"
        for column, text in zip(columns, line.texts, strict=True)
    )
    return SafeString(f'<tr><th scope="row">{escape(line.caption)}</th>{codes}{cells}</tr>')


def _heads(grid: Grid, columns: Sequence[Column], lines: Sequence[Line]) -> Iterator[Head]:
    for index, column in enumerate(columns):
        usual = column.key in grid.first_shown or column.key not in grid.keys
        checks = {
            name: text for name, text in form_field(column).widget.attrs.items() if name.startswith("data-")
        }
        yield Head(
            column.key, say(column), usual or any(line.texts[index] for line in lines), flatatt(checks)
        )


def _tell_doubts(request: HttpRequest, access: Access, grid: Grid, saved: Sequence[Visit]) -> None:
    """Values that look like another unit, or lie far from the last survey's."""
    kind = KINDS[grid.kind]
    visits = list(
        kind.records(access).filter(pk__in=[each.pk for each in saved]).prefetch_related(*kind.prefetch)
    )
    compared = kind.compare(visits) if kind.compare and visits else {}
    doubts = []
    for visit in visits:
        units = [each for each in visit.queued_warnings() if each.code == "surveys.low_carbon"]
        doubts += [display.labelled(visit, say(each)) for each in (*units, *compared.get(visit.pk, ()))]
    for doubt in doubts[:DOUBTS_SHOWN]:
        messages.warning(request, doubt)
    if len(doubts) > DOUBTS_SHOWN:
        more = _("There are %(count)s more such remarks. The records' pages show them.")
        messages.warning(request, more % {"count": len(doubts) - DOUBTS_SHOWN})


def _save(saving: Saving) -> list[Visit]:
    try:
        return saving.run()
    except (Refusal, DatabaseError) as error:
        saving.faults.append(
            Fault("", "", say(error) if isinstance(error, Refusal) else why_not_saved(error))
        )
        return []


@gzip_page
@member(EDITORS)
def laboratory(request: HttpRequest, access: Access) -> HttpResponse:
    name = request.GET.get("of", "soil")
    if name not in GRIDS:
        raise Http404
    grid, selection = GRIDS[name], Selection(request, access)
    kind = KINDS[grid.kind]
    chosen = selection.narrow(kind.records(access).filter(COUNTED))
    page = Paginator(_pages(grid, chosen.filter(state__in=EDITABLE)), 1).get_page(request.GET.get("page"))
    method = request.POST.get("lab_method", "") if grid.kind == "profile" else ""
    saving = None
    if request.method == "POST":
        try:
            changes = _CHANGES.validate_json(request.POST.get("changes", ""))
        except ValidationError:
            return HttpResponseBadRequest(_("This page needs JavaScript."))
        saving = Saving(access, grid, changes, {"lab_method": method} if method else {})
        saved = _save(saving)
        if not saving.faults:
            done = _("Values saved: %(cells)s. Records changed: %(records)s.")
            messages.success(request, done % {"cells": len(changes), "records": len(saved)})
            _tell_doubts(request, access, grid, saved)
            if "_again" in request.POST:
                target = request.get_full_path()
            elif page.has_next():
                target = f"{request.path}?{urlencode(request.GET.dict() | {'page': page.next_page_number()})}"
            else:  # where they are submitted for review
                target = f"{kind.list_url(access.programme)}?{selection.list_query()}"
            return release_draft(request, access, redirect(target))
    by_id = chosen.prefetch_related(*filter(None, [grid.parts])).in_bulk(page[0])
    columns = grid.columns(access)
    lines = list(grid.lines(access, [by_id[pk] for pk in page[0] if pk in by_id]))
    context = {
        "grid": grid,
        "name": name,
        "grids": GRIDS,
        "selection": selection,
        "page": page,
        "heads": list(_heads(grid, columns, lines)),
        "lines": [(line, _row(line, columns)) for line in lines],
        "locked": chosen.exclude(state__in=EDITABLE).count(),
        "method": method,
        "methods": layout.LAB_METHOD if grid.kind == "profile" else None,
        "faults": saving.faults if saving else [],
        "refused": saving and {"changes": saving.changes, "faults": saving.faults},
        "draft_key": draft_key(request, access),
    }
    return render(request, "surveys/laboratory.html", context)
