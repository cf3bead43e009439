"""A table of a region or an account as a grid of inputs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext as _

from monitoring.core.forms import DescribedForm, Rows
from monitoring.core.i18n import say
from monitoring.core.models import Access, Part
from monitoring.core.terms import term_choices
from monitoring.sheets.spec import Column

TERM_LISTS = {
    "grassland_type": "grassland_type",
    "activity": "activity",
    "grade": "degradation",
    "group": "activity degradation",
}
# A typed rate is of the account's own kind. Only an import can say otherwise, and is then refused.
_IMPORT_ONLY = ("method", "pools")
_BLANK_ROWS = 2


class LineForm(DescribedForm):
    """Names come from the programme's lists, or from `in_use`, since an import may bring others."""

    in_use: ClassVar[Mapping[str, Iterable[str]]] = {}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name in TERM_LISTS.keys() & self.fields.keys():
            field = self.fields[name]
            choices = {name: name for name in self.in_use.get(name, ()) if name}
            for kind in TERM_LISTS[name].split():
                choices |= term_choices(self.access.programme, kind)
            self.fields[name] = forms.ChoiceField(
                choices=[("", "—"), *choices.items()], label=field.label, required=field.required
            )


def grid_columns(model: type[Part], parts: Sequence[Part]) -> list[Column]:
    rare = (*_IMPORT_ONLY, "depth_cm") if "method" in model.sheet.by_key else ()
    return [c for c in model.sheet.columns if c.key not in rare or any(getattr(p, c.key) for p in parts)]


def grid(
    model: type[Part],
    parts: Sequence[Part],
    access: Access,
    parent: str,
    suggested: Sequence[Mapping[str, Any]] = (),
    related: Iterable[Mapping[str, Any]] = (),
) -> Rows:
    """`related` are rows of other tables, whose names this one may need."""
    rows = [*(part.values() for part in parts), *suggested, *related]
    in_use = {name: dict.fromkeys(row.get(name) for row in rows) for name in TERM_LISTS}
    in_use["group"] |= in_use["activity"] | in_use["grade"]
    meta = type("Meta", (), {"model": model, "fields": [column.key for column in grid_columns(model, parts)]})
    form = type(f"{model.__name__}Form", (LineForm,), {"Meta": meta, "in_use": in_use})
    hint = _("These rows are suggestions: complete them, and tick Remove on any that you do not want.")
    return Rows(
        model.sheet.key,
        say(model.sheet.title),
        form,
        parts,
        access=access,
        parent=parent,
        suggested=suggested or [{}] * (1 if parts else _BLANK_ROWS),
        hint=hint if suggested else "",
    )


def refuse_repeats(rows: Rows) -> None:
    seen = set()
    for row in rows.kept:
        identity = row.instance.sheet.identity
        key = tuple(getattr(row.instance, name) for name in identity)
        if identity and key in seen:
            row.add_error(identity[0], _("An earlier row is about the same thing. Keep one of them."))
        seen.add(key)
