"""Work on many records at once: a step taken on a set, a correction of a set, and what review keeps ready."""

from typing import Any, NotRequired, TypedDict

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models.files import StoredFile
from monitoring.core.models.people import Programme, User
from monitoring.methods.notes import NoteJson


class SetStep(models.Model):
    """One step that a user asked for on many records, and how it went."""

    class Action(models.TextChoices):
        SUBMIT = "submit", _("Submit records")
        APPROVE = "approve", _("Approve records")
        RETURN = "return", _("Return records")
        DELETE = "delete", _("Delete drafts")
        SET_VALUE = "set_value", _("Set a value")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    action = models.CharField(max_length=10, choices=Action)
    stamps = models.JSONField()  # ref → the record's stamp as the user saw it
    held = models.JSONField(default=list)  # refs of the records that the user held back
    reason = models.TextField(blank=True)
    change = models.JSONField(null=True, encoder=DjangoJSONEncoder)  # for SET_VALUE: a `ValueChange`
    back = models.TextField(blank=True)  # the page where it was asked for
    done = models.PositiveIntegerField(null=True)  # how many records took the step; None until then
    left = models.JSONField(default=list)  # the others, each a `Left`
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    def get_absolute_url(self) -> str:
        return reverse("sets:step", args=[self.programme_id, self.pk])


class ValueChange(TypedDict):
    kind: str
    target: str  # such as "layer.soc_g_kg"
    value: Any  # None empties the field
    factor: float | None  # if given, each stored value is multiplied by it instead
    top_cm: float | None  # only the parts that lie within these depths
    bottom_cm: float | None


class Left(TypedDict):
    """A record that could not take a step."""

    ref: str
    label: str
    why: list[NoteJson]


class CorrectionSet(models.Model):
    """New values for stored records, with one reason. The records keep their values until it is approved."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for approval")
        APPLIED = "applied", _("Applied")
        RETURNED = "returned", _("Returned")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    reason = models.TextField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.WAITING)
    needs_approval = models.BooleanField(default=True)  # False if it changes only drafts and returned records
    tally = models.JSONField(default=list)  # a `FieldTally` for each field that it changes
    effect = models.JSONField(null=True)  # an `Effect`; None until it has been worked out
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    decided_at = models.DateTimeField(null=True)
    decision_reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return _("Correction %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("sets:correction", args=[self.programme_id, self.pk])

    @property
    def badge(self) -> str:
        """The state of a record that has the same colour."""
        return {"waiting": "submitted", "applied": "approved"}.get(self.state, self.state)


class FieldTally(TypedDict):
    model: str
    field: str  # empty for parts that are added
    count: int
    ratios: list[float] | None  # the least and greatest of new ÷ old, if every one of them has a ratio


class FigureChange(TypedDict):
    """A result's figure before and after a correction. Texts are pairs of English and Chinese."""

    result: int
    label: str  # the result's
    place: str
    name: list[str]
    unit: str
    before: float | None
    after: float | None
    verdicts: list[list[str] | None]


class Effect(TypedDict):
    refusals: list[NoteJson]  # why the correction cannot be applied
    results: int  # how many current results rest on its records
    tried: int  # how many of them were computed with the new values
    figures: list[FigureChange]  # those that would change


class RowEdit(TypedDict):
    """What a correction does to a record's own row, or to one of its parts. Values are by column name."""

    model: str  # such as "surveys.layer"
    id: int | None  # None for a part to add
    part: str  # its name; empty for the record itself
    before: dict[str, Any]
    after: dict[str, Any]
    links: NotRequired[dict[str, int]]  # field → the position of the edit that adds the part it points to


class CorrectedRecord(models.Model):
    correction = models.ForeignKey(CorrectionSet, models.CASCADE, related_name="records")
    slug = models.CharField(max_length=40)
    record_id = models.BigIntegerField()
    version = models.PositiveIntegerField()  # the record's, when the correction was proposed
    label = models.CharField(max_length=300)
    edits = models.JSONField(encoder=DjangoJSONEncoder)  # each a `RowEdit`

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["slug", "record_id"], name="corrections_of_a_record")]

    @property
    def ref(self) -> str:
        return f"{self.slug}:{self.record_id}"


class Screening(models.Model):
    """The warnings and values of one site's submitted records of a kind. It can always be made again."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="+")
    slug = models.CharField(max_length=40)
    unit = models.BigIntegerField()  # the site's id; the record's own for a kind that has no site
    key = models.CharField(max_length=100)  # changes whenever one of the unit's records does
    data_json = models.TextField()  # a `Screened`

    class Meta:
        constraints = [models.UniqueConstraint(fields=["slug", "unit"], name="one_screening")]
