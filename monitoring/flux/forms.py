"""Stations, maintenance, processing settings and excluded periods."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.core.forms import PhotosField, RecordForm, form_field
from monitoring.core.i18n import say, say_lazily
from monitoring.flux.models import Dataset, Exclusion, Maintenance, Station
from monitoring.flux.tasks import reprocess
from monitoring.methods.notes import note
from monitoring.sheets.spec import Column


def tick(column: Column) -> forms.BooleanField:
    return forms.BooleanField(
        label=say_lazily(column), help_text=say_lazily(column.help) if column.help else "", required=False
    )


class StationForm(RecordForm):
    sections = (
        (_("Identity"), ("code", "name", "site", "system", "utc_offset_h", "started")),
        (
            _("Set-up and upkeep"),
            ("height_m", "season_first_month", "season_last_month", "instruments", "fence", "mowing"),
        ),
    )
    photos = PhotosField(label=_("Photographs"))

    class Meta:
        model = Station
        fields = list(Station.sheet.by_key)

    def after_save(self) -> None:
        if {"site", "system", "utc_offset_h"} & set(self.changed_data):
            for dataset in self.instance.datasets.all():
                reprocess(dataset, self.access.user)


class MaintenanceForm(RecordForm):
    sections = (
        ("", ("station", "date", "technician")),
        (_("What was done"), ("cleaned", "calibrated", "mown", "stopped", "remarks", "photos")),
    )
    cleaned = tick(Maintenance.sheet["cleaned"])
    calibrated = tick(Maintenance.sheet["calibrated"])
    mown = tick(Maintenance.sheet["mown"])
    stopped = tick(Maintenance.sheet["stopped"])
    photos = PhotosField(label=_("Photographs"))

    class Meta:
        model = Maintenance
        fields = list(Maintenance.sheet.by_key)


class SettingsForm(RecordForm):
    title = _("Processing settings")
    intro = _("The year is processed again when you save. The settings are kept with its result.")
    sections = (
        ("", ("station", "year")),
        (_("Screening"), ("screen_flags", "limit_umol", "stuck_run", "spikes")),
        (_("Calm nights"), ("ustar", "ustar_m_s", "ustar_rule", "bootstrap")),
        (_("Other"), ("refill", "add_storage", "remarks")),
    )
    screen_flags = tick(Dataset.sheet["screen_flags"])
    spikes = tick(Dataset.sheet["spikes"])
    refill = tick(Dataset.sheet["refill"])
    add_storage = tick(Dataset.sheet["add_storage"])

    class Meta:
        model = Dataset
        fields = [*Dataset.SETTINGS, "remarks"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["screen_flags"].initial = self.fields["spikes"].initial = True
        if self.creating:
            return
        station = self.instance.station
        if not station.is_tower:
            for name in Dataset.TOWER_SETTINGS:
                del self.fields[name]
        elif known := station.datasets.filter(ustar="auto", processing__ustar_m_s__isnull=False).order_by(
            "year"
        ):
            values = ", ".join(
                f"{year}: {value:.3f}" for year, value in known.values_list("year", "processing__ustar_m_s")
            )
            self.fields["ustar_m_s"].help_text = _("Estimated at this station: %(values)s") % {
                "values": values
            }

    def after_save(self) -> None:
        reprocess(self.instance, self.access.user)


class NewYearForm(SettingsForm):
    intro = _(
        "A year appears by itself with its first data file. Add one here only to choose its settings first."
    )

    class Meta(SettingsForm.Meta):
        fields = ["station", "year", *SettingsForm.Meta.fields]


class ClockField(forms.CharField):
    """A time on the station's clock, as text."""

    widget = forms.TextInput({"type": "datetime-local"})

    def to_python(self, value: Any) -> str:
        typed = forms.DateTimeField().to_python(value)
        return typed.isoformat(" ")[:16] if typed else ""


class ExclusionForm(forms.Form):
    stamp = forms.CharField(widget=forms.HiddenInput)
    start = ClockField(label=say_lazily(Exclusion.sheet["start"]))
    end = ClockField(label=say_lazily(Exclusion.sheet["end"]))

    def __init__(self, dataset: Dataset, chambers: list[str], data: Any = None) -> None:
        super().__init__(data, initial={"stamp": dataset.stamp()}, label_suffix="", auto_id="exclude_%s")
        self.dataset = dataset
        if chambers:
            choices = [("", _("All")), *((name, name) for name in chambers)]
            label = say(Exclusion.sheet["chamber"])
            self.fields["chamber"] = forms.ChoiceField(label=label, choices=choices, required=False)
        self.fields["reason"] = form_field(Exclusion.sheet["reason"], required=True)

    def clean(self) -> None:
        start, end, year = self.cleaned_data.get("start"), self.cleaned_data.get("end"), self.dataset.year
        if start and end and end <= start:
            self.add_error("end", say(note("flux.period_order")))
        elif start and end and (end <= f"{year}-01-01 00:00" or start >= f"{year + 1}"):
            self.add_error("start", say(note("flux.period_elsewhen", year=year)))
