"""The bases of everything that people enter, and the log of what was done to it."""

import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from monitoring.core.models.people import Access, Programme, Role, User
from monitoring.core.models.results import sources_naming
from monitoring.core.sql import fetch
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.spec import Column, Sheet


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Submitted")
    RETURNED = "returned", _("Returned")
    APPROVED = "approved", _("Approved")


EDITABLE = (State.DRAFT, State.RETURNED)
# The event log covers these, so a record's history leaves them out.
BOOKKEEPING = [
    "state",
    "version",
    "created_by",
    "created_at",
    "updated_by",
    "updated_at",
    "authors",
    "review_reason",
]


def not_in_future(values: Mapping[str, Any], *keys: str) -> Iterator[tuple[str, Note]]:
    """For `problems`: these dates are of things already done. A day's grace allows for time zones."""
    latest = timezone.localdate() + timedelta(days=1)
    for key in keys:
        if values.get(key) and values[key] > latest:
            yield key, note("core.future_date", date=str(values[key]))


@cache
def _described_fields(model: Any) -> tuple[str, ...]:
    fields = model._meta.concrete_fields
    return tuple(f.name for f in fields if f.name in model.sheet.by_key and not f.is_relation)


class Measure(NamedTuple):
    column: Column
    value: float
    tolerance: float  # the factor by which it may differ from its neighbours' without a second look
    depth_cm: tuple[float, float] | None = None


class Described(models.Model):
    """A model whose fields take their labels, units and limits from the columns of the same key."""

    sheet: ClassVar[Sheet]
    # Fields that cannot be set on many records at once, because their form does more. "*" stands for all.
    form_only: ClassVar[tuple[str, ...]] = ("*",)

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Django would ask the database again whether each related record in hand exists."""
        in_hand = (
            field.name
            for field in self._meta.concrete_fields
            if isinstance(field, models.ForeignKey) and field.is_cached(self)
            if (other := getattr(self, field.name)) and other.pk
        )
        super().clean_fields({*(exclude or ()), *in_hand})

    def values(self) -> dict[str, Any]:
        """The plain fields that the sheet describes."""
        return {name: getattr(self, name) for name in _described_fields(self._meta.model)}

    def problems(self) -> Iterator[tuple[str, Note]]:
        """(field, why) for everything impossible. Forms, imports and the API all refuse these."""
        return self.sheet.problems(self.values())

    def save_as(self, user: User) -> None:
        """Save, with a history entry in the user's name."""
        self._history_user = user
        self.save()

    def delete_as(self, user: User) -> None:
        self._history_user = user
        self.delete()


class Part(Described):
    """A row that belongs to a record, and is reviewed and locked with it."""

    history = HistoricalRecords(inherit=True, no_db_index=["sample_code"])

    class Meta:
        abstract = True


R = TypeVar("R", bound=Described)


class RecordQuerySet(models.QuerySet[R]):
    def visible_to(self, access: Access) -> Self:
        """The one gate for every view: the user's programme, and for a verifier only approved data."""
        records = self.filter(programme=access.programme)
        if access.role != Role.VERIFIER:
            return records
        model = cast("type[Record]", self.model)
        # Its pages show values of the records that it points to, so those must be approved as well.
        for link in model._meta.concrete_fields:
            if isinstance(other := link.related_model, type) and issubclass(other, Record) and other.reviewed:
                approved = models.Q(**{f"{link.name}__state": State.APPROVED})
                records = records.filter(approved | models.Q(**{link.name: None}) if link.null else approved)
        if model.reviewed:
            return records.approved()
        return records.filter(models.Exists(sources_naming(model.slug)))

    def approved(self) -> Self:
        return self.filter(state=State.APPROVED)


class RecordManager(models.Manager[R]):
    def get_queryset(self) -> RecordQuerySet[R]:
        return RecordQuerySet(self.model, using=self._db)

    def filter(self, *args: Any, **kwargs: Any) -> RecordQuerySet[R]:
        return self.get_queryset().filter(*args, **kwargs)

    def visible_to(self, access: Access) -> RecordQuerySet[R]:
        return self.get_queryset().visible_to(access)

    def approved(self) -> RecordQuerySet[R]:
        return self.get_queryset().approved()


class Record(Described):
    """The unit of review. Every change to it or its parts, and every review step, raises `version`."""

    slug: ClassVar[str]  # names the kind in URLs and in references, which are stored: it never changes
    reviewed: ClassVar[bool] = True  # False: always editable; an edit outdates the results that used it
    choice_fields: ClassVar[tuple[str, ...]] = ()  # what a drop-down shows, where str() is too slow

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+", editable=False)
    uuid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.DRAFT, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False, db_index=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False, db_index=False)
    updated_at = models.DateTimeField(_("Last change"), default=timezone.now, editable=False)
    authors = models.JSONField(
        default=list, editable=False
    )  # ids of those who edited it since its last approval
    review_reason = models.TextField(blank=True, editable=False)  # why it was returned or reopened

    history = HistoricalRecords(inherit=True, excluded_fields=BOOKKEEPING)
    objects: ClassVar[RecordManager[Self]] = RecordManager()

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["programme", "state", "updated_at"])]

    def get_absolute_url(self) -> str:
        return reverse("records:detail", args=[self.programme_id, self.slug, self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        if self.is_used():
            raise Refusal(note("core.used", record=str(self)))
        return super().delete(*args, **kwargs)

    def step_url(self, step: str = "edit") -> str:
        return reverse("records:edit", args=[self.programme_id, self.slug, self.pk, step])

    @property
    def ref(self) -> str:
        return f"{self.slug}:{self.pk}"

    @property
    def kind_name(self) -> str:
        return str(self._meta.verbose_name)

    @property
    def editable(self) -> bool:
        return self.state in EDITABLE

    def is_colleagues_draft(self, user: User) -> bool:
        """Someone else's unfinished work, which "select all" leaves alone."""
        return self.editable and user.pk not in (self.created_by_id, self.updated_by_id)

    def is_used(self) -> bool:
        return bool(fetch("SELECT 1 FROM core_resultsource WHERE ref = %s LIMIT 1", self.ref))

    def foundations(self) -> list["Record"]:
        """The prerequisites, and theirs, deepest first."""
        by_ref = {r.ref: r for direct in self.prerequisites() for r in (*direct.foundations(), direct)}
        return list(by_ref.values())

    def open_foundations(self) -> list["Record"]:
        """Those that still need approval, and so go through review along with it."""
        return [r for r in self.foundations() if r.reviewed and r.state != State.APPROVED]

    def stamp(self) -> str:
        """Changes whenever the record or anything under it does, so a reviewer approves what they saw."""
        return "-".join(str(record.version) for record in (self, *self.foundations()))

    # What a kind of record may override:

    def prerequisites(self) -> Iterable["Record"]:
        """Records that its numbers rest on. They are submitted and approved along with it."""
        return ()

    def warnings(self) -> list[Note]:
        """What the supervisor should see before approving."""
        return self.sheet.cautions(self.values())

    def queued_warnings(self) -> list[Note]:
        """The same for the review queue, where a page of records must be quick."""
        return self.warnings()

    def blockers(self) -> list[Note]:
        """What must be entered or corrected before it can be submitted or approved."""
        return []

    def listed_blockers(self) -> list[Note]:
        """The same for a list, without those that cost queries."""
        return self.blockers()

    @classmethod
    def blockers_of_all(cls, records: Sequence[Self]) -> Iterator[tuple[Self, list[Note]]]:
        """Each with its `blockers`, as if the records before it had been submitted. Override it to save queries."""
        return ((record, record.blockers()) for record in records)

    def measures(self) -> Iterable[Measure]:
        """The values that the review of a set plots, and compares among a site's records of one year."""
        return ()

    def on_submit(self) -> None:
        """Runs in the submitting transaction."""

    def on_approve(self, user: User) -> None:
        """Runs in the approving transaction. Ask for results here."""

    @classmethod
    def on_approve_all(cls, records: Sequence[Self], user: User) -> None:
        """The same for a set. Override it where many records ask for the same results."""
        for record in records:
            record.on_approve(user)


class Event(models.Model):
    """Who did what to a record, or to the programme itself. Events are never changed or removed."""

    class Action(models.TextChoices):
        CREATE = "create", _("Created")
        EDIT = "edit", _("Edited")
        IMPORT = "import", _("Imported")
        UNDO = "undo", _("Import undone")
        SUBMIT = "submit", _("Submitted")
        WITHDRAW = "withdraw", _("Withdrawn")
        RETURN = "return", _("Returned")
        APPROVE = "approve", _("Approved")
        SELF_APPROVE = "self_approve", _("Approved by its own author")
        REOPEN = "reopen", _("Reopened for correction")
        EXCLUDE = "exclude", _("Excluded")
        INCLUDE = "include", _("Exclusion lifted")
        DELETE = "delete", _("Deleted")
        ADD_MEMBER = "add_member", _("Member added")
        CHANGE_MEMBER = "change_member", _("Membership changed")
        RESET_PASSWORD = "reset_password", _("Password reset")
        SETTINGS = "settings", _("Settings changed")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    ref = models.CharField(max_length=60, db_index=True)
    version = models.PositiveIntegerField(default=0)  # the record's, after the event
    action = models.CharField(max_length=20, choices=Action)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
