"""Which records make a set: those of an import, a site, a year, a kind or an author."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from monitoring.core.imports.models import Import, ImportedRecord
from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Access, User
from monitoring.core.models.records import EDITABLE
from monitoring.core.ui.tables import searched


def has_field(kind: Kind, name: str) -> bool:
    return any(field.name == name for field in kind.model._meta.concrete_fields)


def imported(kind: Kind) -> QuerySet[ImportedRecord]:
    return ImportedRecord.objects.filter(slug=kind.slug, upload__state=Import.State.DONE)


def not_imported(kind: Kind) -> Q:
    return Q(~Exists(imported(kind).filter(record_id=OuterRef("pk"))))


def colleagues_drafts(user: User) -> Q:
    """The query's side of `Record.is_colleagues_draft`."""
    return Q(state__in=EDITABLE) & ~Q(created_by=user) & ~Q(updated_by=user)


def _id_field() -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=1, max_value=2**62, widget=forms.HiddenInput)


class SetFilter(forms.Form):
    """Over every reviewed kind. A filter that cannot be understood matches nothing."""

    q = forms.CharField(label=_("Search"), required=False, widget=forms.SearchInput)
    kind = forms.ChoiceField(label=_("Kind of record"), required=False)
    year = forms.IntegerField(label=_("Year"), required=False, min_value=1, max_value=9999)
    author = forms.TypedChoiceField(label=_("Entered by"), required=False, coerce=int)
    upload = _id_field()
    site = _id_field()
    typed = forms.BooleanField(required=False, widget=forms.HiddenInput)  # those that no import has touched

    def __init__(self, access: Access, data: Any) -> None:
        super().__init__(data)
        self.access = access
        self.kinds = [kind for kind in KINDS.values() if kind.model.reviewed]
        members = User.objects.filter(memberships__programme=access.programme).order_by("name", "username")
        fields: dict[str, Any] = self.fields
        fields["kind"].choices = [("", _("All")), *((kind.slug, kind.plural) for kind in self.kinds)]
        fields["author"].choices = [("", _("All")), *((user.pk, str(user)) for user in members)]

    def matching(self, condition: Q) -> Iterator[tuple[Kind, QuerySet[Any]]]:
        """For each kind that can match, its records."""
        if not self.is_valid():
            return
        chosen = self.cleaned_data
        exact = {name: chosen[name] for name in ("site", "year") if chosen[name]}
        for kind in self.kinds:
            if chosen["kind"] not in ("", kind.slug) or not all(has_field(kind, name) for name in exact):
                continue
            records = kind.model.objects.visible_to(self.access).filter(condition, **exact).order_by()
            if chosen["author"]:
                records = records.filter(created_by=chosen["author"])
            if chosen["upload"]:
                records = records.filter(
                    pk__in=imported(kind).filter(upload=chosen["upload"]).values("record_id")
                )
            if chosen["typed"]:
                records = records.filter(not_imported(kind))
            yield kind, searched(records, kind.search, chosen["q"])

    def chosen_import(self) -> Import | None:
        if not (self.is_valid() and self.cleaned_data["upload"]):
            return None
        uploads = Import.objects.filter(programme=self.access.programme).defer("preview")
        return uploads.filter(pk=self.cleaned_data["upload"]).first()

    def title(self) -> str:
        """The file, site, year and kind that are chosen."""
        if not self.is_valid():
            return ""
        chosen, upload = self.cleaned_data, self.chosen_import()
        site = chosen["site"] and KINDS["site"].records(self.access).filter(pk=chosen["site"]).first()
        kind = KINDS[chosen["kind"]].plural if chosen["kind"] else ""
        return " · ".join(
            str(part) for part in (upload and upload.file.name, site, chosen["year"], kind) if part
        )
