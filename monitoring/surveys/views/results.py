"""The lists of stocks and rates, and calculations with chosen settings."""

from collections import defaultdict
from typing import Any, NamedTuple

import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, Prefetch
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.calculations import calculation
from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.computation.results import request_result
from monitoring.core.i18n import say, say_lazily
from monitoring.core.kinds import find_record
from monitoring.core.models import Access, State
from monitoring.core.templatetags.pages import fixed, interval
from monitoring.core.ui import tables as listing
from monitoring.methods.outcome import scaled
from monitoring.methods.stats import Estimate
from monitoring.sites.models import Site
from monitoring.surveys import list_exports
from monitoring.surveys.forms import CalculationForm
from monitoring.surveys.models import (
    STANDARD_DEPTH_CM,
    Indexed,
    Profile,
    ProvisionalRate,
    Round,
    SiteRate,
    SiteStock,
)
from monitoring.surveys.producers import DEFAULTS
from monitoring.surveys.templatetags.surveys import verdict
from monitoring.wording.surveys import VERDICTS

NUMBER = {"cell": {"class": "number"}}


def _figure(row: Indexed, estimate: Estimate, digits: int) -> str:
    shown = fixed(estimate.value, digits), interval(estimate.ci95, digits)
    return format_html(
        '<a href="{}"><strong>{}</strong></a> <span class="muted small d-block">({})</span>',
        row.result_url(),
        *shown,
    )


class SiteTable(tables.Table):
    site = tables.Column(gettext_lazy("Site"), linkify=True, order_by="site__code")
    depth_cm = tables.Column(gettext_lazy("Depth"))
    n = tables.Column("n", attrs=NUMBER)

    def counted(self, record: Any) -> str:
        return str(record.n)

    def render_n(self, record: Any) -> str:
        if not record.unfinished:
            return self.counted(record)
        badge = '{}<br><span class="state state-stale">{}</span>'
        return format_html(badge, self.counted(record), _("More await approval"))

    def render_depth_cm(self, value: float) -> str:
        return f"0–{value:g} cm"


class StockTable(SiteTable):
    year = tables.Column(gettext_lazy("Year"))
    soil_t_c_ha = tables.Column(gettext_lazy("Density and its interval (t C/hm²)"), attrs=NUMBER)
    pool_t_c = tables.Column(gettext_lazy("Pool (t C)"), attrs=NUMBER)

    class Meta:
        sequence = ("site", "year", "...")

    def render_soil_t_c_ha(self, record: SiteStock) -> str:
        return _figure(record, record.soil, 1)

    def render_pool_t_c(self, value: float) -> str:
        return fixed(value, 0)


class RateTable(SiteTable):
    to_year = tables.Column(gettext_lazy("Years"))
    rate_t_c_ha_a = tables.Column(gettext_lazy("Fixed depth"), attrs=NUMBER)
    esm_rate_t_c_ha_a = tables.Column(gettext_lazy("Equal soil mass"), attrs=NUMBER)
    verdict = tables.Column(gettext_lazy("Verdict"), attrs={"td": {"class": "text-wrap"}})
    pool_change_t_c_a = tables.Column(gettext_lazy("ΔSCOP at fixed depth (t C/a)"), attrs=NUMBER)

    class Meta:
        sequence = ("site", "to_year", "...")

    def counted(self, record: SiteRate) -> str:
        return (_("%(n)s pairs") if record.paired else _("%(n)s in two years")) % {"n": record.n}

    def render_to_year(self, record: SiteRate) -> str:
        years = f"{record.from_year}–{record.to_year}"
        if record.provisional:
            return format_html('{}<br><span class="state state-stale">{}</span>', years, _("Provisional"))
        return years

    def render_rate_t_c_ha_a(self, record: SiteRate) -> str:
        return _figure(record, record.fixed_depth, 2)

    def render_esm_rate_t_c_ha_a(self, record: SiteRate) -> str:
        figure = _figure(record, record.equal_mass, 2)
        for later in record.site.provisional_rates.all():
            if later.depth_cm == record.depth_cm and later.to_year > record.to_year:
                text = _("Provisional, to %(year)s: %(rate)s") % {
                    "year": later.to_year,
                    "rate": fixed(later.esm_rate_t_c_ha_a, 2),
                }
                figure += format_html('<a class="small d-block" href="{}">{}</a>', later.result_url(), text)
        return figure

    def render_verdict(self, record: SiteRate) -> str:
        return verdict(record.verdict, record.density_artefact)

    def render_pool_change_t_c_a(self, record: SiteRate) -> str:
        return _figure(record, scaled(record.fixed_depth, record.site.area_hm2 or 0), 1)


def verdict_filter(path: str) -> django_filters.Filter:
    choices = [(key, say_lazily(name)) for key, name in VERDICTS.items()]
    return django_filters.ChoiceFilter(path, label=_("Verdict"), choices=choices, empty_label=_("All"))


def _list(
    request: HttpRequest, access: Access, model: Any, table: type[SiteTable], **context: Any
) -> HttpResponseBase:
    every = model.objects.filter(programme=access.programme)
    order = ["site__code", "depth_cm", "year"] if model is SiteStock else ["site__code", "depth_cm"]
    rows = every.filter(result__stale=False).select_related("site").order_by(*order)
    years = [OuterRef(name) for name in (["year"] if model is SiteStock else ["from_year", "to_year"])]
    waiting = Profile.objects.filter(site=OuterRef("site"), year__in=years).exclude(state=State.APPROVED)
    rows = rows.annotate(unfinished=Exists(waiting))
    if model is SiteRate:
        later = ProvisionalRate.objects.filter(result__stale=False)
        rows = rows.prefetch_related(Prefetch("site__provisional_rates", later))
    chosen = {"q": listing.search_filter(("site__code", "site__name", "site__region"))}
    chosen["depth_cm"] = listing.value_filter(every, "depth_cm")
    chosen |= (
        {"year": listing.value_filter(every, "year")}
        if model is SiteStock
        else {"verdict": verdict_filter("verdict")}
    )
    filters = listing.filtered(rows, request.GET, chosen)
    if (suffix := request.GET.get("export")) in listing.EXPORT_FORMATS:
        describe = list_exports.stock_lines if model is SiteStock else list_exports.rate_lines
        if lines := list(describe(listing.matching(filters).iterator(2000))):
            cells = (list(line.values()) for line in lines)
            return listing.spreadsheet(context["title"], list(lines[0]), cells, suffix)
    paged = listing.paged(table(listing.matching(filters), default="—"), request)
    context |= {
        "table": paged,
        "filters": filters,
        "empty": not paged.paginator.count and not filters.form.has_changed(),
        "missing": every.filter(result__stale=True, result__current=True).values("site").distinct().count(),
    }
    return render(request, "surveys/figures.html", context)


@member()
def stocks(request: HttpRequest, access: Access) -> HttpResponseBase:
    intro = _(
        "Each site's mean over its approved profiles. A figure leads to its working, "
        "the vegetation pools and "
        "the XLSX sheet."
    )
    return _list(request, access, SiteStock, StockTable, title=_("Soil carbon density"), intro=intro)


class Incomplete(NamedTuple):
    """A year in which some sites' surveys are incomplete."""

    year: int
    sites: int
    rounds: list[Round]  # those that plan any of them
    unplanned: bool


def _incomplete(access: Access) -> list[Incomplete]:
    sites: dict[int, set[int]] = defaultdict(set)
    for rates in (SiteRate.objects.filter(provisional=True), ProvisionalRate.objects.all()):
        current = rates.filter(programme=access.programme, result__stale=False)
        for year, site in current.values_list("to_year", "site"):
            sites[year].add(site)
    years = []
    for year, ids in sorted(sites.items()):
        rounds = Round.objects.filter(programme=access.programme, year=year, profiles_per_site__gt=0)
        planned = {site: pk for pk, site in rounds.values_list("pk", "sites") if site in ids}
        named = list(Round.objects.visible_to(access).filter(pk__in=set(planned.values())))
        years.append(Incomplete(year, len(ids), named, len(planned) < len(ids)))
    return years


@member()
def rates(request: HttpRequest, access: Access) -> HttpResponseBase:
    intro = _(
        "Soil rates in t C/hm²/a between each site's first survey and its last complete one, with their intervals. "
        "The verdict rests on equal soil mass, which compaction does not change."
    )
    return _list(
        request,
        access,
        SiteRate,
        RateTable,
        title=_("Sequestration rates"),
        intro=intro,
        incomplete=_incomplete(access),
    )


@member(REVIEWERS)
def calculate(request: HttpRequest, access: Access, kind: str, ref: str) -> HttpResponse:
    """A site's or a round's stocks or rates, at any depth and for any two years."""
    subject = find_record(access, ref)
    if kind not in DEFAULTS or not isinstance(subject, Site | Round):
        raise Http404
    depth_cm = subject.depth_cm if isinstance(subject, Round) else STANDARD_DEPTH_CM
    form = CalculationForm(kind, depth_cm, request.POST if request.method == "POST" else None)
    if isinstance(subject, Round):
        form.fields.pop("to_year", None)
    if form.is_valid():
        params = {subject.slug: subject.pk, **form.params()}
        job = request_result(
            kind, access.programme, access.user, params, subject=ref, label=str(subject), outdates=False
        )
        return redirect(job)
    context = {"title": f"{say(calculation(kind).title)} · {subject}", "form": form, "button": _("Calculate")}
    return render(request, "core/plain_form.html", context | {"intro": _("Only approved records are used.")})
