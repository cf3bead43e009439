"""The kinds of record. Registering one gives it a list, forms, a page, review, history and export."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.urls import reverse

from monitoring.core.models import Access, Part, Programme, Record, State
from monitoring.core.models.people import EDITORS
from monitoring.core.sql import batches
from monitoring.methods.notes import Note

if TYPE_CHECKING:
    import django_tables2
    from django_stubs_ext import StrOrPromise

    from monitoring.core.forms import RecordForm


@dataclass(frozen=True)
class Kind:
    model: type[Record]
    # "edit", and "new" where creating differs; any other key is a further step, such as "retrieve".
    forms: Mapping[str, "type[RecordForm]"]
    intro: "StrOrPromise"  # what it is and when to enter one: heads the list and teaches when it is empty
    columns: tuple[str, ...]  # of the list: fields, `site__code` paths or keys of `extra_columns`
    search: tuple[str, ...]
    filters: tuple[str, ...] = ()  # fields or paths: drop-downs, or for a relation a `?site=id` parameter
    extra_columns: Mapping[str, "django_tables2.Column"] = field(default_factory=dict)
    ordering: tuple[str, ...] = ("-updated_at",)
    related: tuple[str, ...] = ()  # select_related: all that str(), the list and prerequisites() touch
    prefetch: tuple[str, ...] = ()  # all that warnings() and the summary touch
    parts: Mapping[type[Part], str] = field(default_factory=dict)  # part model → its field naming the record
    editors: tuple[str, ...] = EDITORS
    template: str = "core/record.html"
    context: Callable[[Access, Any], Mapping[str, Any]] | None = None  # more for that template
    summary: Callable[[Any], str] | None = None  # one line in the review queue: a preview of the result
    # For a page of the review queue, in a few queries: what stands out beside other records, by id.
    compare: Callable[[Sequence[Any]], Mapping[int, list[Note]]] | None = None

    @property
    def slug(self) -> str:
        return self.model.slug

    @property
    def name(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def plural(self) -> str:
        return str(self.model._meta.verbose_name_plural)

    def form(self, step: str) -> "type[RecordForm]":
        """Raises KeyError for a step that the kind does not have."""
        return self.forms.get("new", self.forms["edit"]) if step == "new" else self.forms[step]

    def records(self, access: Access) -> QuerySet[Any]:
        records = self.model.objects.visible_to(access)
        return records.select_related(*self.related) if self.related else records

    def list_url(self, programme: Programme) -> str:
        return reverse("records:list", args=[programme.pk, self.slug])

    def new_url(self, programme: Programme) -> str:
        return reverse("records:new", args=[programme.pk, self.slug])


KINDS: dict[str, Kind] = {}


def register_kind(kind: Kind) -> Kind:
    KINDS[kind.slug] = kind
    return kind


def find_record(access: Access, ref: str) -> Record | None:
    """The record that `slug:id` names, if this user may see it."""
    slug, _, number = ref.partition(":")
    if slug not in KINDS or not (number.isascii() and number.isdecimal()) or len(number) > 18:
        return None
    return KINDS[slug].records(access).filter(pk=number).first()


def all_settled(refs: Iterable[str]) -> bool:
    """Whether none of these records is waiting for review."""
    ids: dict[str, list[str]] = defaultdict(list)
    for ref in refs:
        slug, _, number = ref.partition(":")
        if slug in KINDS and KINDS[slug].model.reviewed:
            ids[slug].append(number)
    return not any(
        KINDS[slug].model.objects.filter(pk__in=batch).exclude(state=State.APPROVED).exists()
        for slug, numbers in ids.items()
        for batch in batches(numbers)
    )
