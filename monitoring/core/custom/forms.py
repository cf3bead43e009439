"""Defining a field. No change of a definition may alter what a stored value means, or make it impossible."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.auth import accounts
from monitoring.core.custom.models import CustomField, forget_custom_fields, target_of
from monitoring.core.forms import NumberField
from monitoring.core.i18n import say
from monitoring.core.imports.importers import importers_of
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Event
from monitoring.core.ui import display
from monitoring.sheets.spec import Column
from monitoring.text import Text

MOST_FIELDS = 40  # in use, for one kind of record
_BOUND = Column("bound", Text("", ""))
_SAME_SHEET = {"profile": ("profile", "layer"), "layer": ("profile", "layer")}


def _folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def _built_in_columns(target: str) -> Iterator[Column]:
    """Those that share a form or a sheet with a field of this target."""
    for kind in KINDS.values():
        if target in map(target_of, (kind.model, *kind.parts)):
            yield from kind.model.sheet.columns
            for importer in importers_of(kind):
                for feed in importer.feeds:
                    yield from feed.sheet.columns


def _place(item: Any) -> str:
    """A part is named together with its record."""
    owners = [getattr(item, kind.parts[type(item)]) for kind in KINDS.values() if type(item) in kind.parts]
    return " ".join(map(str, [*owners, item]))


def _free_key(field: CustomField) -> str:
    """`x_` and its English name, or its name in pinyin."""
    from pypinyin import lazy_pinyin  # slow to import

    words = re.findall(r"[a-z0-9]+", " ".join(lazy_pinyin(field.name_en or field.name)).lower())
    stem = "_".join(["x", *(words or ["field"])])[:40]
    taken = set(CustomField.objects.filter(programme=field.programme).values_list("key", flat=True))
    return next(key for n in count(1) if (key := stem if n == 1 else f"{stem}_{n}") not in taken)


class CustomFieldForm(forms.ModelForm):
    minimum = NumberField(_BOUND, label=gettext_lazy("Lowest possible value"), required=False)
    maximum = NumberField(_BOUND, label=gettext_lazy("Highest possible value"), required=False)

    class Meta:
        model = CustomField
        fields = ["target", "name", "name_en", "type", "stage", "unit", "minimum", "maximum", "choices"]
        widgets = {"choices": forms.Textarea({"rows": 3})}

    def __init__(self, data: Any = None, *, access: Access, instance: CustomField | None = None) -> None:
        super().__init__(data, instance=instance or CustomField(programme=access.programme), label_suffix="")
        self.access = access
        self.fields["stage"].required = False
        self.fields["stage"].help_text = _("Laboratory values are folded away in the field's forms.")
        self.fields["unit"].help_text = _("The unit and the range are for numbers.")
        self.used = bool(instance and instance.holders().exists())
        if instance:
            self.fields["target"].disabled = self.fields["type"].disabled = True
            if self.used and instance.unit:
                self.fields["unit"].disabled = True
                self.fields["unit"].help_text = _("Values are stored in this unit. For another, add a field.")

    def clean_stage(self) -> str:
        return str(self.cleaned_data["stage"] or self.instance.stage)

    def clean_choices(self) -> str:
        lines = (line.strip() for line in self.cleaned_data["choices"].splitlines())
        return "\n".join(dict.fromkeys(filter(None, lines)))

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not self.errors:
            for name, message in (*self._misfits(), *self._rivals()):
                self.add_error(name, message)
        if self.used and not self.errors:
            self._keep_stored_values()
        return values

    def _misfits(self) -> Iterator[tuple[str, str]]:
        values = self.cleaned_data
        if values["type"] != CustomField.Type.NUMBER:
            for name in ("unit", "minimum", "maximum"):
                if values[name] not in (None, ""):
                    yield name, _("Only a number has this. Leave it empty, or change the type.")
        elif None not in (values["minimum"], values["maximum"]) and values["minimum"] > values["maximum"]:
            yield "maximum", _("The highest value lies below the lowest.")
        if values["type"] == CustomField.Type.CHOICE and not values["choices"]:
            yield "choices", _("Enter the choices, one a line.")
        elif values["type"] != CustomField.Type.CHOICE and values["choices"]:
            yield "choices", _("Only a choice has these. Leave it empty, or change the type.")

    def _rivals(self) -> Iterator[tuple[str, str]]:
        """A name must tell a sheet's columns apart, or an import could take one for another."""
        target = self.cleaned_data["target"]
        others = CustomField.objects.filter(programme=self.access.programme).exclude(pk=self.instance.pk)
        others = others.filter(target__in=_SAME_SHEET.get(target, [target]))
        own = {_folded(name) for field in others for name in field.column.name}
        built_in = {_folded(n) for c in _built_in_columns(target) for n in (c.key, *c.name, *c.aliases)}
        for key in ("name", "name_en"):
            name = _folded(self.cleaned_data[key])
            if self.instance.pk and key not in self.changed_data:
                continue
            if name in own:
                yield key, _("Another field has this name, perhaps a retired one. Choose another name.")
            elif name and name in built_in:
                yield key, _("The application has a field of this name already. Choose another name.")
        if not self.instance.pk and others.filter(target=target, retired=False).count() >= MOST_FIELDS:
            yield (
                "target",
                _("These records have %(count)s fields. Retire one first.") % {"count": MOST_FIELDS},
            )

    def _keep_stored_values(self) -> None:
        if not {"minimum", "maximum", "choices"} & set(self.changed_data):
            return
        wanted = CustomField(key=self.instance.key, **self.cleaned_data)
        for item in self.instance.holders().iterator():
            if wanted.column.check(value := wanted.value_of(item)):
                message = _("%(record)s has the value %(value)s, which this would forbid. Allow for it.")
                self.add_error(None, message % {"record": _place(item), "value": display.text(value)})
                return

    @transaction.atomic
    def save(self, commit: bool = True) -> CustomField:
        field: CustomField = self.instance
        self.access.programme.lock()
        field.key = field.key or _free_key(field)
        field.save()
        if self.has_changed():
            log_change(self.access, field)
        return field


def log_change(access: Access, field: CustomField, mark: str = "") -> None:
    """The definition as it now is, in the programme's log."""
    column = field.column
    facts = (mark, field.key, say(column), str(column.limits or ""), " / ".join(field.choices.splitlines()))
    accounts.log_programme(access, Event.Action.SETTINGS, " ".join(filter(None, facts)))
    forget_custom_fields(access.programme)
