"""A model form that takes labels, units and checks from its model's sheet."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar

from django import forms
from django.forms.models import ModelChoiceField
from django.utils.datastructures import MultiValueDict
from django.utils.translation import get_language

from monitoring.core.custom.models import CustomField, custom_fields
from monitoring.core.forms.fields import RecordField, form_field
from monitoring.core.i18n import say
from monitoring.core.models import Access, Record
from monitoring.core.terms import term_choices


@lru_cache(maxsize=512)
def _described_fields(form: Any, language: str) -> dict[str, forms.Field]:
    """Made once and then copied, because a grid has a form for each row."""
    columns, fields = form._meta.model.sheet.by_key, dict(form.base_fields)
    for name, field in fields.items():
        if name in columns and name not in form.declared_fields and not isinstance(field, ModelChoiceField):
            fields[name] = form_field(columns[name], field.required, initial=field.initial)
    return _Shared(fields) if issubclass(form, PlainRow) else fields


def _custom_input(field: CustomField) -> forms.Field:
    """A retired field keeps a hidden input, so that an entry typed before it was retired still arrives whole."""
    made = form_field(field.column)
    if field.retired:
        made.widget = forms.HiddenInput()
    return made


class _Shared(dict[str, forms.Field]):
    def __deepcopy__(self, memo: dict[int, Any]) -> dict[str, forms.Field]:
        return dict(self)


class DescribedForm(forms.ModelForm):
    """Built unbound, so that subclasses can adjust fields first; `bind` then gives it what was sent."""

    terms: ClassVar[Mapping[str, str]] = {}  # text field → the programme's list that it picks from

    def __init__(self, *, access: Access, **kwargs: Any) -> None:
        vars(self)["base_fields"] = _described_fields(self.__class__, get_language())
        super().__init__(label_suffix="", **kwargs)
        self.access = access
        for name, field in self.fields.items():
            if name not in self.declared_fields:
                self.fields[name] = self._for_programme(name, field)
        self.custom_fields = custom_fields(access.programme, type(self.instance), retired=True)
        for own in self.custom_fields:
            self.fields[own.key] = _custom_input(own)
            self.initial.setdefault(own.key, own.value_of(self.instance))

    def _for_programme(self, name: str, field: forms.Field) -> forms.Field:
        """Offer only the programme's own records and terms."""
        if isinstance(field, ModelChoiceField) and field.queryset is not None:
            if issubclass(model := field.queryset.model, Record):
                records = model.objects.visible_to(self.access).order_by(*model.choice_fields or ["pk"])
                if not isinstance(field, forms.ModelMultipleChoiceField):
                    label = model._meta.verbose_name if field.label == name.capitalize() else field.label
                    return RecordField(
                        records, label=label, required=field.required, help_text=field.help_text
                    )
                field.queryset = records
        elif name in self.terms and name in self.instance.sheet.by_key:
            choices = dict(term_choices(self.access.programme, self.terms[name]))
            if stored := getattr(self.instance, name):
                choices.setdefault(stored, stored)
            return forms.ChoiceField(
                choices=[("", "—"), *choices.items()], label=field.label, required=field.required
            )
        return field

    def shown(self) -> dict[str, Any]:
        """Input name → the text (or list of texts) that the unbound form shows."""
        values: dict[str, Any] = {}
        for name, field in self.fields.items():
            if isinstance(field, forms.FileField):
                continue
            value = field.prepare_value(self.get_initial_for_field(field, name))
            if isinstance(value, list | tuple) or getattr(field.widget, "allow_multiple_selected", False):
                values[self.add_prefix(name)] = [str(item) for item in value or ()]
            elif isinstance(field.widget, forms.CheckboxInput):
                values[self.add_prefix(name)] = "on" if value else ""
            else:
                values[self.add_prefix(name)] = "" if value is None else str(value)
        return values

    def bind(self, data: Any, files: Any = None) -> None:
        self.data, self.files, self.is_bound, self._errors = data, files or MultiValueDict(), True, None

    def full_clean(self) -> None:
        super().full_clean()
        if not self.is_bound:
            return
        for own in self.custom_fields:
            if own.key in self.cleaned_data:
                own.set_value(self.instance, self.cleaned_data[own.key])
        if not self.errors:
            for name, problem in self.instance.problems():
                self.add_error(name if name in self.fields else None, say(problem))


class PlainRow(DescribedForm):
    """A quicker row for a grid of plain text and numbers. All rows share one set of fields: never change them."""
