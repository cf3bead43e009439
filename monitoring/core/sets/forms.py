"""The form that sets one field on many records."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from monitoring.core.forms.fields import form_field
from monitoring.core.i18n import say
from monitoring.core.kinds import Kind
from monitoring.core.models import Access
from monitoring.core.models.sets import ValueChange
from monitoring.core.sets.values import Target, targets_of
from monitoring.core.terms import STARTING_TERMS, term_choices
from monitoring.sheets.spec import Column, Limits
from monitoring.text import Text

_FACTOR = Column(
    "factor", Text("Or multiply the stored values by", "或将现有值乘以"), limits=Limits(1e-6, 1e6)
)
_DEPTHS = (
    Column("top_cm", Text("Only layers from", "仅限土层：起"), unit="cm", limits=Limits(0, None)),
    Column("bottom_cm", Text("Only layers down to", "仅限土层：止"), unit="cm", limits=Limits(0, None)),
)


class SetValueForm(forms.Form):
    """The inputs follow the field that is chosen, so the form is built from what was sent."""

    def __init__(self, access: Access, kind: Kind, data: Any, bound: bool) -> None:
        super().__init__(data if bound else None, initial={"reason": data.get("reason", "")}, label_suffix="")
        self.kind, targets = kind, targets_of(kind, access.programme)
        self.target: Target | None = targets.get(data.get("target", ""))
        choices = [("", "—"), *((key, say(target.column)) for key, target in targets.items())]
        self.fields["target"] = forms.ChoiceField(
            label=_("Field to change"), choices=choices, widget=forms.Select({"data-resubmit": True})
        )
        if target := self.target:
            self.initial["target"] = target.key
            self._add_inputs(access, target)
        self.fields["reason"] = forms.CharField(label=_("Reason"), widget=forms.Textarea({"rows": 2}))

    def _add_inputs(self, access: Access, target: Target) -> None:
        column = target.column
        label = _("New value") + (f" ({column.unit})" if column.unit else "")
        if column.key in STARTING_TERMS:
            terms = [("", "—"), *term_choices(access.programme, column.key)]
            self.fields["value"] = forms.ChoiceField(label=label, choices=terms, required=False)
        else:
            self.fields["value"] = form_field(column, label=label)
        if column.kind == "number":
            self.fields["factor"] = form_field(_FACTOR)
        if target.by_depth:
            self.fields |= {depth.key: form_field(depth) for depth in _DEPTHS}
        if target.may_be_empty:
            self.fields["empty"] = forms.BooleanField(label=_("Or empty the field"), required=False)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        given = [values.get("value") not in (None, ""), values.get("factor") is not None, values.get("empty")]
        if self.target and not self.errors and sum(map(bool, given)) != 1:
            self.add_error("value", _("Give the new value in exactly one way."))
        return values

    def change(self) -> ValueChange:
        values = self.cleaned_data
        return ValueChange(
            kind=self.kind.slug,
            target=values["target"],
            value=None if values["value"] == "" else values["value"],
            factor=values.get("factor"),
            top_cm=values.get("top_cm"),
            bottom_cm=values.get("bottom_cm"),
        )
