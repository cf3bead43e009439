"""The species list at work: what the forms offer, which written names it lacks, and what a change to it renews."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypedDict

from django.db.models import Count, Q, QuerySet

from monitoring.calculations.quadrat_indicators import SpeciesNames
from monitoring.core.models import Programme, User
from monitoring.core.sql import batches
from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import bare_code
from monitoring.surveys.models import QuadratSpecies, ReferenceLink, Species
from monitoring.surveys.pinyin import pinyin_spellings
from monitoring.surveys.tasks import VEGETATION, renew_links


class Offered(TypedDict):
    """A listed name, for the quadrat form's script."""

    name: str
    latin: str
    spellings: list[str]  # pinyin initials in each reading, then the whole pinyin
    accepted: str  # the name under which it counts
    toxic: bool


class Unlisted(NamedTuple):
    name: str
    quadrats: int


def names_of(entries: Iterable[Species]) -> SpeciesNames:
    return SpeciesNames(entry.input_row() for entry in entries)


def listed_names(programme_id: int) -> SpeciesNames:
    return names_of(Species.objects.filter(programme=programme_id))


def sound_alikes(written: Iterable[str], listed: Iterable[str]) -> dict[str, str]:
    """For each written name, a listed one of the same pinyin: the usual slip of a pinyin keyboard."""
    by_sound = {spellings[-1]: name for name in listed if (spellings := pinyin_spellings(name))}
    sounds = {name: spellings[-1] for name in written if (spellings := pinyin_spellings(name))}
    return {name: by_sound[sound] for name, sound in sounds.items() if sound in by_sound}


def offered_species(programme: Programme) -> list[Offered]:
    entries = list(Species.objects.filter(programme=programme).order_by("pk"))
    names = names_of(entries)
    return [
        {
            "name": entry.name,
            "latin": entry.latin_name,
            "spellings": list(pinyin_spellings(entry.name)),
            "accepted": names.accepted(entry.name),
            "toxic": entry.forage == "toxic",
        }
        for entry in entries
    ]


def _written(programme: Programme) -> QuerySet[QuadratSpecies]:
    return QuadratSpecies.objects.filter(quadrat__programme=programme).order_by()


def is_written(programme: Programme, name: str) -> bool:
    """Whether any quadrat has this name, however it is spaced."""
    written = _written(programme).values_list("name", flat=True).distinct()
    return bare_code(name) in map(bare_code, written)


def unlisted_names(programme: Programme) -> list[Unlisted]:
    """The names in quadrats that the list does not know, the commonest first. Spellings that read alike are one."""
    names, counts = (
        listed_names(programme.pk),
        _written(programme).values_list("name").annotate(n=Count("pk")),
    )
    unlisted: dict[str, Unlisted] = {}
    for name, count in counts.order_by("-n", "name"):
        if not names.trail(name):
            first = unlisted.get(bare_code(name), Unlisted(name, 0))
            unlisted[bare_code(name)] = Unlisted(first.name, first.quadrats + count)
    return list(unlisted.values())


class ListCheck:
    """A whole list as it would be stored, to check its new or changed entries."""

    def __init__(self, entries: Sequence[Species]) -> None:
        self._names = names_of(entries)
        self._first = {bare_code(entry.name): entry for entry in reversed(entries)}

    def problems(self, entry: Species) -> Iterator[tuple[str, Note]]:
        if (twin := self._first[bare_code(entry.name)]) is not entry:
            yield "name", note("vegetation.listed_twice", name=twin.name)
        elif entry.same_as:
            if not (trail := self._names.trail(entry.same_as)):
                yield "same_as", note("vegetation.merge_unlisted", name=entry.same_as)
            elif any(row["name"] == entry.name for row in trail):
                yield "same_as", note("vegetation.merge_circle", name=entry.same_as)


def renew_species(programme: Programme, entries: Iterable[Species], user: User) -> None:
    """After these entries were stored: judge again the sites whose quadrats now lead to one of them.

    Results that had already used an entry are outdated by its edit. This is for those that did not know it.
    """
    names, changed = listed_names(programme.pk), {entry.name for entry in entries}
    written = _written(programme).values_list("name", flat=True).distinct()
    concerned = [name for name in written if any(row["name"] in changed for row in names.trail(name))]
    links: dict[int, ReferenceLink] = {}
    for some in batches(concerned, 400):
        sites = _written(programme).filter(name__in=some, quadrat__state="approved").values("quadrat__site")
        linked = ReferenceLink.objects.filter(Q(site__in=sites) | Q(reference__in=sites))
        links |= {link.pk: link for link in linked.select_related("site", "reference")}
    renew_links(programme, links.values(), user, VEGETATION)
