"""The parts of a record, edited as rows of one grid.

A row's inputs are named `<grid>-<key>-<field>`. The key is the part's id, or any other word for a new row.
Unlike a formset's numbering, such keys stay right when someone else adds or removes rows meanwhile.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from monitoring.core.forms.described import DescribedForm
from monitoring.core.imports import bulk
from monitoring.core.models import Access, Part, Record

MAX_ROWS = 2000
NEW_KEY = "__key__"
Suggestions = Sequence[Mapping[str, Any]]


class Rows:
    def __init__(
        self,
        name: str,
        title: str,
        form: type[DescribedForm],
        parts: Iterable[Part],
        *,
        access: Access,
        parent: str | None = None,
        suggested: Suggestions | Callable[[], Suggestions] = (),
        removable: bool | None = None,
        caption: Callable[[Any], str] | None = None,
        hint: str = "",
        optional: Sequence[str] = (),
    ) -> None:
        """`parent`, the part's field that names the record, lets rows be added and removed.

        `suggested` prefills new rows; a new row left wholly empty is ignored. `caption` heads a stored row.
        The `optional` columns are folded away while empty. They must be the last, so that folding shifts no
        pasted value.
        """
        self.name, self.title, self.hint, self.caption = name, title, hint, caption
        self.form, self.access, self.parent = form, access, parent
        self.optional = optional
        self.removable = bool(parent) if removable is None else removable
        self.forms = {str(part.pk): self._row(str(part.pk), instance=part) for part in parts}
        self._suggestions = suggested
        self.captioned = caption is not None
        self.removed: set[str] = set()
        self.errors: list[str] = []

    def _row(self, key: str, **kwargs: Any) -> DescribedForm:
        return self.form(
            access=self.access, prefix=f"{self.name}-{key}", use_required_attribute=False, **kwargs
        )

    @property
    def suggested(self) -> dict[str, DescribedForm]:
        """Built only to be shown: a save has no use for them."""
        rows = self._suggestions() if callable(self._suggestions) else self._suggestions
        return {f"new{n}": self._row(f"new{n}", initial=row) for n, row in enumerate(rows)}

    def shown(self) -> dict[str, Any]:
        """The stored rows' inputs."""
        return {name: value for form in self.forms.values() for name, value in form.shown().items()}

    def bind(self, data: Mapping[str, Any]) -> None:
        pattern = re.compile(rf"{re.escape(self.name)}-([A-Za-z0-9_]{{1,40}})-(\w+)")
        sent = [(match[1], match[2]) for name in data if (match := pattern.fullmatch(name))]
        self._suggestions = ()
        for key, field in sent:
            if key not in self.forms and key != NEW_KEY and str(data[f"{self.name}-{key}-{field}"]).strip():
                if not self.parent or len(self.forms) >= MAX_ROWS:
                    self.errors = [_("A row that you filled in is no longer part of this record.")]
                else:
                    self.forms[key] = self._row(key)
        for key, form in self.forms.items():
            form.bind(data)
            if data.get(f"{self.name}-{key}-remove") and (self.removable or form.instance.pk is None):
                self.removed.add(key)

    @property
    def kept(self) -> list[DescribedForm]:
        """The rows that will be stored. After validation, each `instance` holds the new values."""
        return [form for key, form in self.forms.items() if key not in self.removed]

    def validate(self) -> bool:
        invalid = [form for form in self.kept if not form.is_valid()]
        return not invalid and not self.errors

    def has_changed(self) -> bool:
        return bool(self.removed) or any(form.instance.pk is None or form.has_changed() for form in self.kept)

    def save(self, record: Record) -> None:
        for key in self.removed:
            if self.forms[key].instance.pk:
                self.forms[key].instance.delete_as(self.access.user)
        new = []
        for form in self.kept:
            if form.instance.pk is None and self.parent:
                setattr(form.instance, self.parent, record)
                new.append(form.instance)
            elif form.has_changed():
                form.instance.save_as(self.access.user)
        if new:
            bulk.create(type(new[0]), new, self.access.user)

    # For the template:

    def blank(self) -> dict[str, Any]:
        return self._line(NEW_KEY, self._row(NEW_KEY))

    def headers(self) -> list[forms.BoundField]:
        return self._row(NEW_KEY).visible_fields()

    def lines(self) -> Iterator[dict[str, Any]]:
        return (self._line(key, form) for key, form in (self.forms | self.suggested).items())

    def caption_of(self, form: DescribedForm) -> str:
        return self.caption(form.instance) if self.caption and form.instance.pk else ""

    def _line(self, key: str, form: DescribedForm) -> dict[str, Any]:
        return {
            "form": form,
            "caption": self.caption_of(form),
            "removable": self.removable or form.instance.pk is None,
            "removed": key in self.removed,
        }
