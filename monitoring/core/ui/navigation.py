"""The menu, and what the home page tells each role to do next. Apps add to both."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from django.urls import get_script_prefix, reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from monitoring.core.kinds import Kind
from monitoring.core.models import Access, Programme
from monitoring.core.models.people import EVERYONE

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

GROUPS = {
    "work": "",
    "sites": _("Sites and fieldwork"),
    "columns": _("Monitoring columns"),
    "surveys": _("Soil and vegetation surveys"),
    "flux": _("Towers and chambers"),
    "regions": _("Regional accounts"),
    "reports": _("Results and reports"),
    "programme": _("Programme"),
}


@dataclass(frozen=True)
class Entry:
    """`target` is a kind, for its list, or the name of a route that takes only the programme."""

    group: str
    target: Kind | str
    title: "StrOrPromise" = ""
    roles: tuple[str, ...] = EVERYONE


@dataclass(frozen=True)
class Todo:
    title: str
    url: str
    hint: str = ""
    count: int | None = None
    urgent: bool = False
    first: bool = False  # stands above even what is urgent


MENU: list[Entry] = []
# A record's slug → (title, route) of further buttons on its page for editors. The route gets ?kind=…&record=….
RECORD_LINKS: dict[str, list[tuple["StrOrPromise", str]]] = defaultdict(list)
TODO_SOURCES: list[Callable[[Access], Iterable[Todo]]] = []


def add_to_menu(*entries: Entry) -> None:
    MENU.extend(entries)
    _menu.cache_clear()


def todo_source(source: Callable[[Access], Iterable[Todo]]) -> Callable[[Access], Iterable[Todo]]:
    """Register a function that says what this user should do next. A count of 0 is not shown."""
    TODO_SOURCES.append(source)
    return source


def menu(access: Access) -> list[tuple[str, list[tuple[str, str]]]]:
    """(heading, [(title, url)]) for each group that has something for this role."""
    groups = _menu(access.programme.pk, access.role, get_language(), get_script_prefix())
    return [(heading, list(links)) for heading, links in groups]


@lru_cache(maxsize=256)
def _menu(programme: int, role: str, language: str, prefix: str) -> list[tuple[str, list[tuple[str, str]]]]:
    groups: dict[str, list[tuple[str, str]]] = {name: [] for name in GROUPS}
    for entry in MENU:
        if role not in entry.roles:
            continue
        if isinstance(entry.target, Kind):
            link = (str(entry.title or entry.target.plural), entry.target.list_url(Programme(pk=programme)))
        else:
            link = (str(entry.title), reverse(entry.target, args=[programme]))
        groups[entry.group].append(link)
    return [(str(GROUPS[name]), links) for name, links in groups.items() if links]
