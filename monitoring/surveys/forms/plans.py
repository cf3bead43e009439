"""What a supervisor enters: rounds, reference links, and the settings of a calculation."""

import html
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.calculations import calculation
from monitoring.core.forms import RecordForm, form_field
from monitoring.core.i18n import say
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.sites.models import Site
from monitoring.surveys.forms.base import checkbox
from monitoring.surveys.models import ReferenceLink, Round
from monitoring.surveys.producers import DEFAULTS
from monitoring.surveys.schedule import carry_over
from monitoring.surveys.tasks import renew_link, renew_provisional, renew_round


class SiteBoxes(forms.CheckboxSelectMultiple):
    """Quick with thousands of sites. `remarks` follow the names of the sites with these ids."""

    def __init__(
        self, attrs: Any = None, choices: Any = (), remarks: Mapping[int, str] | None = None
    ) -> None:
        super().__init__(attrs, choices)
        self.remarks = remarks or {}

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = {str(pk) for pk in value or ()}
        sites = self.choices.queryset.values_list("pk", "code", "name", "region", "activity")  # type: ignore[attr-defined]
        start = format_html('<label><input type="checkbox" name="{}"', name)
        boxes = (
            f'{start} value="{pk:d}"{" checked" if str(pk) in chosen else ""}> '
            f"{html.escape(code)} <small>{html.escape(' '.join(about))}</small> "
            f"<small><b>{html.escape(self.remarks.get(pk, ''))}</b></small></label>"
            for pk, code, *about in sites
        )
        return format_html(
            '<div class="site-boxes" id="{}">{}</div>', attrs["id"], SafeString("".join(boxes))
        )


class RoundForm(RecordForm):
    intro = gettext_lazy("Every profile and quadrat of these sites in this year counts towards the round.")
    sections = (
        (gettext_lazy("The round"), ("name", "year", "deadline", "profiles_per_site", "quadrats_per_site")),
        (gettext_lazy("Soil sampling"), ("depth_cm", "layers_cm", "parallels")),
        (gettext_lazy("Sites"), ("sites", "remarks")),
    )
    page_template = "surveys/round_form.html"

    class Meta:
        model = Round
        fields = [*Round.sheet.by_key, "sites"]
        widgets = {"sites": SiteBoxes}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not self.creating:
            return
        self.initial.pop("sites", None)
        if last := Round.objects.visible_to(self.access).order_by("year", "pk").last():
            carried = {
                key: value
                for key, value in last.values().items()
                if key not in ("name", "year", "deadline", "remarks")
            }
            self.initial.update(carried, sites=list(last.sites.values_list("pk", flat=True)))
        self.initial.setdefault("year", timezone.localdate().year)

    def after_save(self) -> None:
        survey = self.instance
        survey.assignments.exclude(site__rounds=survey).delete()
        earlier = Round.objects.visible_to(self.access).exclude(pk=survey.pk).order_by("year", "pk").last()
        if self.creating and earlier:
            carry_over(earlier, survey)
        renew_round(survey, self.access.user)
        renew_provisional(survey, self.access.user)


class LinkForm(RecordForm):
    intro = gettext_lazy(
        "Choose an untreated site on like soil and vegetation, surveyed in the same years. "
        "To judge an activity "
        "as a whole, give its sites different references."
    )
    terms = {"activity": "activity"}
    sections = (
        (gettext_lazy("Sites"), ("site", "reference", "activity")),
        (gettext_lazy("Comparison"), ("depth_cm", "from_year", "to_year", "target_t_c_ha_a")),
    )
    retired = checkbox(plans.LINKS["retired"])

    class Meta:
        model = ReferenceLink
        fields = list(ReferenceLink.sheet.by_key)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["activity"].help_text = _("Empty: that of the treated site.")
        if self.creating:
            del self.fields["retired"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        site: Site | None = values.get("site")
        if site and values.get("activity") == "":
            values["activity"] = site.activity
            if not site.activity:
                self.add_error("activity", _("The treated site has no activity. Choose one here."))
        return values

    def after_save(self) -> None:
        renew_link(self.instance, self.access.user)


class CalculationForm(forms.Form):
    """The settings of `soil_stock` or `soil_change`."""

    def __init__(self, kind: str, depth_cm: float, data: Any = None) -> None:
        super().__init__(data, label_suffix="", initial={"depth_cm": depth_cm, **DEFAULTS[kind]})
        self.kind = kind
        settings = calculation(kind).settings
        for column in settings.columns if settings else ():
            if column.key in self.initial:
                required = column.required or column.kind == "choice"
                self.fields[column.key] = (
                    checkbox(column) if column.kind == "bool" else form_field(column, required)
                )

    def clean(self) -> dict[str, Any]:
        for name, problem in plans.year_order(self.cleaned_data):
            self.add_error(name, say(problem))
        return self.cleaned_data

    def params(self) -> dict[str, Any]:
        """The depth, and whatever else is not the default."""
        return {
            key: value for key, value in self.cleaned_data.items() if value != DEFAULTS[self.kind].get(key)
        }
