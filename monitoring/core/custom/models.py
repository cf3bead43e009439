"""A programme's own fields, and the place where records keep their values.

The values lie apart from the described fields, in one JSON column. `values()` and the sheets do not know
that column, so no calculation can read it.
"""

from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from monitoring.core.models import Programme
from monitoring.sheets.spec import Choice, Column, Limits
from monitoring.text import Text

Value = float | str | date | None
LONGEST_TEXT = 500


class HasCustomValues(models.Model):
    """For a record or part that takes a programme's own fields."""

    custom_target: ClassVar[str]  # one of `CustomField.Target`

    # Key → number, text or ISO date; null without any. It is replaced, never changed in place.
    custom = models.JSONField(null=True, blank=True, editable=False)

    class Meta:
        abstract = True


class CustomField(models.Model):
    class Target(models.TextChoices):
        SITE = "site", _("Sites")
        QUADRAT = "quadrat", _("Quadrats")
        PROFILE = "profile", _("Soil profiles")
        LAYER = "layer", _("Soil layers")

    class Type(models.TextChoices):
        NUMBER = "number", pgettext_lazy("type of field", "Number")
        CHOICE = "choice", pgettext_lazy("type of field", "Choice")
        TEXT = "text", pgettext_lazy("type of field", "Text")
        DATE = "date", pgettext_lazy("type of field", "Date")

    class Stage(models.TextChoices):
        FIELD = "field", _("In the field")
        LABORATORY = "laboratory", _("Later, in the laboratory")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+", editable=False)
    key = models.CharField(max_length=50, editable=False)  # of inputs, stored values and the API: permanent
    target = models.CharField(_("Belongs to"), max_length=10, choices=Target)
    name = models.CharField(_("Name"), max_length=60)
    name_en = models.CharField(_("English name"), max_length=60, blank=True)
    type = models.CharField(_("Type of value"), max_length=10, choices=Type, default=Type.NUMBER)
    unit = models.CharField(_("Unit"), max_length=20, blank=True)
    minimum = models.FloatField(_("Lowest possible value"), null=True, blank=True)
    maximum = models.FloatField(_("Highest possible value"), null=True, blank=True)
    choices = models.TextField(_("Choices, one a line"), max_length=5000, blank=True)
    stage = models.CharField(_("Filled in"), max_length=10, choices=Stage, default=Stage.FIELD)
    retired = models.BooleanField(pgettext_lazy("of a field", "Retired"), default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["programme", "key"], name="one_custom_key")]

    def __str__(self) -> str:
        return self.column.label("zh")

    @cached_property
    def column(self) -> Column:
        """Its description, as forms, readers and exports take it."""
        bounded = self.minimum is not None or self.maximum is not None
        kind: Any = self.type
        return Column(
            self.key,
            Text(self.name_en or self.name, self.name),
            kind,
            unit=self.unit,
            limits=Limits(self.minimum, self.maximum) if bounded else None,
            choices=tuple(Choice(line, Text(line, line)) for line in self.choices.splitlines()),
            max_length=LONGEST_TEXT,
        )

    def value_of(self, item: Any) -> Value:
        """From a record, a part or a row of their history."""
        value: Value = (item.custom or {}).get(self.key)
        return date.fromisoformat(value) if self.type == self.Type.DATE and isinstance(value, str) else value

    def set_value(self, item: HasCustomValues, value: Value) -> None:
        """None or "" removes it. Nothing is checked or saved here."""
        values = dict(item.custom or {})
        if value is None or value == "":
            values.pop(self.key, None)
        else:
            values[self.key] = value.isoformat() if isinstance(value, date) else value
        item.custom = values or None

    def holders(self) -> models.QuerySet[Any]:
        """The records or parts that have a value in it."""
        from monitoring.core.kinds import KINDS  # kinds are registered after the models

        for kind in KINDS.values():
            owners = {kind.model: "programme"} | {p: f"{name}__programme" for p, name in kind.parts.items()}
            for model, path in owners.items():
                if target_of(model) == self.target:
                    rows: models.QuerySet[Any] = model._default_manager.filter(**{path: self.programme_id})
                    return rows.filter(custom__has_key=self.key)
        raise LookupError(self.target)


def target_of(model: type[models.Model]) -> str:
    """Empty for a model that takes no fields of a programme's own."""
    return getattr(model, "custom_target", "")


def custom_fields(
    programme: Programme, model: type[models.Model], retired: bool = False
) -> list[CustomField]:
    """Those of this model, oldest first; with `retired`, those too. Read once for each `programme` object."""
    if not (target := target_of(model)):
        return []
    if "_custom_fields" not in vars(programme):
        query = "SELECT * FROM custom_customfield WHERE programme_id = %s ORDER BY id"  # see core/sql.py
        vars(programme)["_custom_fields"] = list(CustomField.objects.raw(query, [programme.pk]))
    every: list[CustomField] = vars(programme)["_custom_fields"]
    return [field for field in every if field.target == target and (retired or not field.retired)]


def forget_custom_fields(programme: Programme) -> None:
    vars(programme).pop("_custom_fields", None)
