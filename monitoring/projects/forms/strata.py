"""Entering strata: one at a time, or all that the programme's sites suggest."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import attach, store_file
from monitoring.core.forms import RecordForm, form_field
from monitoring.core.i18n import say
from monitoring.core.imports import bulk
from monitoring.core.models import Access
from monitoring.methods.notes import note
from monitoring.projects.models import Stratum, StratumSite
from monitoring.projects.proposals import Proposal, create_stratum, propose
from monitoring.regions.region_forms import BOUNDARY_FORMATS, BOUNDARY_INPUT, layer_field, read_upload
from monitoring.sheets.layouts import projects as layout
from monitoring.sites.models import Site
from monitoring.surveys.forms.plans import SiteBoxes

_SCENARIOS = {"treated": "project", "controls": "baseline"}


class StratumForm(RecordForm):
    intro = _("Land that is alike in grassland type and treatment, with the sites that stand for it.")
    page_template = "projects/form.html"
    outline = forms.FileField(
        label=_("Boundary"),
        required=False,
        widget=BOUNDARY_INPUT,
        help_text=format_lazy("{} {}", _("Needed only to draw random points."), BOUNDARY_FORMATS),
    )
    layer = layer_field()
    drop_boundary = forms.BooleanField(label=_("Remove the boundary"), required=False)

    treated: forms.Field = forms.ModelMultipleChoiceField(
        None, label=_("Treated sites"), required=False, widget=SiteBoxes
    )
    controls: forms.Field = forms.ModelMultipleChoiceField(
        None,
        label=_("Control sites"),
        required=False,
        widget=SiteBoxes,
        help_text=_("At least 2 treated sites and 2 controls; better 3 or more. Strata may share controls."),
    )

    class Meta:
        model = Stratum
        fields = list(Stratum.sheet.by_key)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.order_fields(["stratum", "area_hm2", "design", "outline", "layer", "drop_boundary", *_SCENARIOS])
        if self.instance.boundary_id is None:
            del self.fields["drop_boundary"]
        self.shape = None
        self.members = [] if self.creating else list(StratumSite.objects.filter(stratum=self.instance))
        for name, scenario in _SCENARIOS.items():
            field: Any = self.fields[name]
            field.queryset = Site.objects.visible_to(self.access).order_by("code")
            self.initial[name] = [member.site_id for member in self.members if member.scenario == scenario]

    def clean_outline(self) -> UploadedFile | None:
        if upload := self.cleaned_data["outline"]:
            boundaries = read_upload(upload, self["layer"].data or "")
            self.shape, self.reading_notes = boundaries.shapes[""], boundaries.notes
        return upload

    def clean_rows(self) -> None:
        if both := set(self.cleaned_data["treated"]) & set(self.cleaned_data["controls"]):
            self.add_error(
                "controls", say(note("projects.site_twice", sites=sorted(site.code for site in both)))
            )

    def before_save(self) -> None:
        if self.shape is not None:
            self.instance.set_shape(self.shape, self.access.user)
        elif self.cleaned_data.get("drop_boundary"):
            self.instance.boundary = self.instance.boundary_hm2 = None

    def after_save(self) -> None:
        wanted = {
            (site.pk, role): site for name, role in _SCENARIOS.items() for site in self.cleaned_data[name]
        }
        for member in self.members:
            if not wanted.pop((member.site_id, member.scenario), None):
                member.delete_as(self.access.user)
        new = [
            StratumSite(stratum=self.instance, site=site, scenario=role)
            for (_pk, role), site in wanted.items()
        ]
        bulk.create(StratumSite, new, self.access.user)
        if upload := self.cleaned_data["outline"]:
            attach(self.instance, store_file(self.access.programme, self.access.user, upload.name, upload))


class ProposalsForm(forms.Form):
    """Inputs are named after a proposal's first site, so that they stay with it if the proposals change."""

    def __init__(self, data: Any, access: Access) -> None:
        super().__init__(data, label_suffix="")
        self.access = access
        self.proposals = {proposal.treated[0].pk: proposal for proposal in propose(access)}
        self.fields["design"] = form_field(layout.DESIGN)
        for key, proposal in self.proposals.items():
            self.fields[f"take_{key}"] = forms.BooleanField(
                label=proposal.name, required=False, initial=proposal.enough
            )
            self.fields[f"name_{key}"] = form_field(layout.STRATUM, initial=proposal.name)
            self.fields[f"area_{key}"] = form_field(layout.AREA, initial=proposal.area_hm2)

    def cards(self) -> Iterator[tuple[Proposal, forms.BoundField, list[forms.BoundField]]]:
        for key, proposal in self.proposals.items():
            yield proposal, self[f"take_{key}"], [self[f"name_{key}"], self[f"area_{key}"]]

    def _taken(self) -> list[int]:
        return [key for key in self.proposals if self.cleaned_data.get(f"take_{key}")]

    def clean(self) -> None:
        if not self._taken():
            raise forms.ValidationError(_("Tick at least one stratum."))
        names = set(Stratum.objects.visible_to(self.access).values_list("stratum", flat=True))
        for key in self._taken():
            for name in (f"name_{key}", f"area_{key}"):
                if name not in self.errors and not self.cleaned_data[name]:
                    self.add_error(name, self.fields[name].error_messages["required"])
            if name := self.cleaned_data.get(f"name_{key}", ""):
                if name in names:
                    self.add_error(
                        f"name_{key}", _("A stratum with this name exists. Open it, or choose another name.")
                    )
                names.add(name)

    @transaction.atomic
    def commit(self) -> list[Stratum]:
        data = self.cleaned_data
        return [
            create_stratum(
                self.access,
                Stratum(stratum=data[f"name_{key}"], area_hm2=data[f"area_{key}"], design=data["design"]),
                self.proposals[key],
            )
            for key in self._taken()
        ]
