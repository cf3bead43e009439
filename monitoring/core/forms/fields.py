"""Form fields made from column descriptions, and the few that Django lacks."""

import html
import json
import unicodedata
import uuid
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from monitoring.core.files import PHOTO_TYPES
from monitoring.core.i18n import choices_of, say
from monitoring.core.models import Record
from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import BadValue
from monitoring.sheets.numbers import parse_coordinate
from monitoring.sheets.spec import Column, Limits
from monitoring.text import Text

MAX_PHOTO_MB = 25
MINUS_SIGNS = str.maketrans("−–—﹣。", "----.")


class QuickInput(forms.TextInput):
    """Renders without a template: a laboratory grid has hundreds of these."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        every = self.build_attrs(self.attrs, attrs) | {"name": name, "value": self.format_value(value)}
        pairs = (
            key if given is True else f'{key}="{html.escape(str(given))}"'
            for key, given in sorted(every.items())
            if given is not None and given is not False
        )
        return SafeString(f'<input type="text" {" ".join(pairs)}>')


def _range(limits: Limits) -> Text:
    """Chinese writes a closed range with a wave dash."""
    if None in (limits.low, limits.high) or limits.low_open or limits.high_open:
        return Text(str(limits), str(limits).replace(", ", " 且 "))
    return Text(str(limits), f"{limits.low:.12g}～{limits.high:.12g}")


def _twin(original: Any) -> Any:
    twin = object.__new__(type(original))
    vars(twin).update(vars(original))
    return twin


class NumberField(forms.FloatField):
    """A text box, so that the browser never drops what was typed. It takes full-width digits too."""

    widget = QuickInput

    def __init__(self, column: Column, **kwargs: Any) -> None:
        self.column = column
        super().__init__(**kwargs)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """As Django's, at a fifth of the cost: a grid copies hundreds."""
        field, widget = _twin(self), _twin(self.widget)
        widget.attrs = dict(widget.attrs)
        field.widget, field.validators, field.error_messages = (
            widget,
            [*self.validators],
            dict(self.error_messages),
        )
        memo[id(self)] = field
        return field

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        """The page checks ranges as one types, from the same description that the server uses."""
        column = self.column
        attrs = {"inputmode": "decimal", "autocomplete": "off", "data-number": column.kind}
        if column.limits is None or column.limits.low is None or column.limits.low < 0:
            attrs["data-signed"] = "1"
        for name, limits in (("limits", column.limits), ("usual", column.usual)):
            if limits:
                attrs[f"data-{name}"] = json.dumps(
                    {**asdict(limits), "text": f"{say(_range(limits))} {column.unit}".strip()}
                )
        return attrs

    def prepare_value(self, value: Any) -> Any:
        return repr(value).removesuffix(".0") if isinstance(value, float) else value

    def to_python(self, value: Any) -> Any:
        text = (
            "" if value is None else unicodedata.normalize("NFKC", str(value)).translate(MINUS_SIGNS).strip()
        )
        if not text:
            return None
        try:
            number = float(text.replace("_", "?")) + 0.0  # never -0
        except ValueError:
            raise ValidationError(_("Enter a number, with a point for decimals and no unit.")) from None
        if self.column.kind == "integer" and number.is_integer():
            return int(number)
        return number

    def _slip(self, value: float) -> Note | None:
        """The likely cause of an impossible value."""
        usual = self.column.usual
        negative = usual and usual.high is not None and usual.high <= 0
        return note("values.minus_missing") if negative and not self.column.check(-value) else None

    def _explain(self, problem: Note, value: float) -> str:
        if problem.code != "values.impossible" or not self.column.limits:
            return say(problem)
        problem = Note(problem.code, {**problem.values, "limits": _range(self.column.limits)})
        return " ".join(say(each) for each in (problem, self._slip(value)) if each)

    def validate(self, value: Any) -> None:
        if problem := self.column.check(value):
            raise ValidationError(self._explain(problem, value))
        if self.column.kind == "integer" and isinstance(value, float):
            raise ValidationError(_("Enter a whole number."))
        super().validate(value)


class CoordinateField(NumberField):
    """A latitude or longitude, in decimal degrees or in degrees, minutes and seconds."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"data-axis": self.column.key, "data-free-form": "1"}

    def _slip(self, value: float) -> Note | None:
        return note("sites.axes_exchanged") if self.column.key == "latitude" and abs(value) <= 180 else None

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except ValidationError:
            try:
                return parse_coordinate(str(value), self.column.key)
            except BadValue as bad:
                raise ValidationError(say(bad.note)) from None


class DayField(forms.DateField):
    def __init__(self, **kwargs: Any) -> None:
        widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        super().__init__(widget=widget, input_formats=["%Y-%m-%d", "%Y/%m/%d"], **kwargs)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year < 1900:
            raise ValidationError(_("Enter the year with four digits."))


class YesNoField(forms.NullBooleanField):
    """A drop-down, so that "not recorded" stays apart from "no"."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            widget=forms.Select(choices=[("", "—"), ("true", _("Yes")), ("false", _("No"))]), **kwargs
        )

    def prepare_value(self, value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    def validate(self, value: Any) -> None:
        if value is None and self.required:
            raise ValidationError(self.error_messages["required"], code="required")


def form_field(column: Column, required: bool = False, **kwargs: Any) -> forms.Field:
    """The field for a column, labelled in the active language."""
    options: dict[str, Any] = {
        "label": say(column),
        "help_text": say(column.help) if column.help else "",
        "required": required,
        **kwargs,
    }
    if column.key in ("latitude", "longitude"):
        return CoordinateField(column, **options)
    if column.kind in ("number", "integer"):
        return NumberField(column, **options)
    if column.kind == "date":
        return DayField(**options)
    if column.kind == "bool":
        return YesNoField(**options)
    if column.kind == "choice":
        return forms.ChoiceField(choices=[("", "—"), *choices_of(column)], **options)
    widget = forms.Textarea({"rows": 2}) if column.max_length > 500 else QuickInput()
    return forms.CharField(max_length=column.max_length, widget=widget, **options)


class RecordSelect(forms.Select):
    """Quick with thousands of options."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        records = self.choices.queryset  # type: ignore[attr-defined]
        if names := records.model.choice_fields:
            options = [
                (pk, " ".join(map(str, filter(None, rest))))
                for pk, *rest in records.values_list("pk", *names)
            ]
        else:
            options = [(record.pk, str(record)) for record in records]
        chosen = str(value)
        lines = (
            f'<option value="{pk:d}"{" selected" if str(pk) == chosen else ""}>{html.escape(text)}</option>'
            for pk, text in options
        )
        return format_html(
            '<select name="{}"{}><option value="">—</option>{}</select>',
            name,
            flatatt(self.build_attrs(self.attrs, attrs)),
            SafeString("".join(lines)),
        )


class RecordField(forms.ModelChoiceField):
    """Picks a record by its id, or by its UUID, which a phone knows before the server has given an id."""

    widget = RecordSelect

    def to_python(self, value: Any) -> Record | None:
        try:
            identity = uuid.UUID(str(value))
        except ValueError:
            return super().to_python(value)
        records: QuerySet[Any] = self.queryset  # type: ignore[assignment]
        if record := records.filter(uuid=identity).first():
            return record
        raise ValidationError(self.error_messages["invalid_choice"], code="invalid_choice")


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class PhotosField(forms.ImageField):
    """Any number of photographs. A RecordForm attaches them to its record."""

    def __init__(self, **kwargs: Any) -> None:
        widget = _ManyFiles({"accept": ",".join(sorted(set(PHOTO_TYPES.values())))})
        widget.attrs["data-max-mb"] = MAX_PHOTO_MB
        super().__init__(**{"widget": widget, "required": False, **kwargs})

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        photos = [photo for photo in (data if isinstance(data, list | tuple) else [data]) if photo]
        for photo in photos:
            if Path(photo.name).suffix.lower() not in PHOTO_TYPES or photo.size > MAX_PHOTO_MB * 1024**2:
                raise ValidationError(say(note("core.not_a_photo", name=photo.name, limit=MAX_PHOTO_MB)))
        return [forms.ImageField.clean(self, photo) for photo in photos]
