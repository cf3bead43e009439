"""Every list, dashboard, record page and result page. The test of query counts reads this too."""

from collections.abc import Iterator

from django.urls import NoReverseMatch, URLResolver, get_resolver, reverse
from django.utils.http import urlencode

from benchmarks.province.data import ACTIVITIES, YEARS
from monitoring.core.demo_cast import Demo
from monitoring.core.kinds import KINDS
from monitoring.core.models import Result, State
from monitoring.surveys.models import Profile
from reports.models import IssuedReport

# Addresses without further arguments that are not pages to look at.
NOT_PAGES = {"field:label-sheet", "field:sample-list", "overview:points"}
WHOLE_PROGRAMME = ("column_table", "grazing_comparison")
VARIANTS = {"search": "q=NM-00", "last page": "page=1000000"}
FILTERS = {
    "year": {"year": YEARS[-1]},
    "region": {"region": "第 1 旗"},
    "activity": {"activity": ACTIVITIES[0]},
    "all three": {"year": YEARS[-1], "region": "第 1 旗", "activity": ACTIVITIES[0]},
}


def _route_names(resolver: URLResolver, namespace: str = "") -> Iterator[str]:
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from _route_names(entry, f"{namespace}{entry.namespace}:" if entry.namespace else namespace)
        elif entry.name:
            yield f"{namespace}{entry.name}"


def overviews(cast: Demo) -> dict[str, str]:
    """Name → address of each page that needs only the programme. Some take no GET, and answer 405."""
    addresses = {f"list of {slug}": kind.list_url(cast.programme) for slug, kind in KINDS.items()}
    for name in sorted(set(_route_names(get_resolver())) - NOT_PAGES):
        try:
            url = reverse(name, kwargs={"programme": cast.programme.pk})
        except NoReverseMatch:
            continue
        addresses[name] = url
    return addresses


def narrowed(cast: Demo) -> dict[str, str]:
    """Name → address of the overview and its map under each filter, and of one group of the review queue."""
    programme, pages = [cast.programme.pk], {}
    for route in ("home", "overview:sites"):
        for name, query in FILTERS.items():
            pages[f"{route}, by {name}"] = f"{reverse(route, args=programme)}?{urlencode(query)}"
    for way in ("plants", "rate", "review", "work"):
        pages[f"overview:sites, coloured by {way}"] = f"{reverse('overview:sites', args=programme)}?by={way}"
    pages["overview:points"] = f"{reverse('overview:points', args=programme)}?within=108,41,121,49"
    if waiting := Profile.objects.filter(programme=cast.programme, state=State.SUBMITTED).last():
        query = urlencode({"site": waiting.site_id, "year": waiting.year})
        pages["sets:group, of one site"] = f"{reverse('sets:group', args=programme)}?{query}"
    return pages


def of_many_sites(result: Result) -> bool:
    return bool({"round", "activity"} & set(result.params)) or result.kind in WHOLE_PROGRAMME


def details(cast: Demo, most: int) -> dict[str, list[str]]:
    """Name → addresses of up to `most` different ones, the newest first."""
    addresses, access = {}, cast.access("manager")
    for slug, kind in KINDS.items():
        records = kind.model.objects.visible_to(access).order_by("-pk")
        pages = [record.get_absolute_url() for record in (records.approved()[:most] or records[:most])]
        addresses |= {f"page of {slug}": pages, f"history of {slug}": [f"{page}history/" for page in pages]}
        addresses[f"form for a new {slug}"] = [kind.new_url(cast.programme)]
    largest: dict[str, int] = {}
    for result in Result.objects.visible_to(access).valid().brief().order_by("-pk").iterator():
        whole = of_many_sites(result)
        pages = addresses.setdefault(f"result {result.kind}{', of many sites' if whole else ''}", [])
        if whole and (size := result.sources.count()) > largest.get(result.kind, 0):
            largest[result.kind], pages[:] = size, [result.get_absolute_url()]
        elif not whole and len(pages) < most:
            pages.append(result.get_absolute_url())
    addresses["issued report"] = [
        report.get_absolute_url() for report in IssuedReport.objects.of(cast.programme)[:most]
    ]
    return {name: pages for name, pages in addresses.items() if pages}
