"""Sheets of strata and their sites, of yearly activities, and of an account's own factors."""

from django.utils.translation import gettext_lazy as _

from monitoring.core.i18n import say_lazily
from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import CHOSEN, SheetResource
from monitoring.projects.models import (
    ActivityLine,
    ActivityYear,
    OwnFactor,
    ProjectAccount,
    Stratum,
    StratumSite,
)
from monitoring.sheets.layouts import projects as layout
from monitoring.sites.importers import SiteReference


class StratumResource(SheetResource):
    class Meta:
        model = Stratum
        import_id_fields = ("stratum",)


class StratumReference(SheetResource):
    creates = updates = False

    class Meta:
        model = Stratum
        import_id_fields = ("stratum",)
        fields = ("stratum",)


class MemberResource(SheetResource):
    links = {"stratum": StratumReference, "site": SiteReference}

    class Meta:
        model = StratumSite
        import_id_fields = ("stratum", "site")


class YearResource(SheetResource):
    class Meta:
        model = ActivityYear
        import_id_fields = ("year",)


class LineResource(SheetResource):
    links = {"record": YearResource}

    class Meta:
        model = ActivityLine
        import_id_fields = ("record", "scenario", "item")


class FactorResource(SheetResource):
    links = {"account": CHOSEN}

    class Meta:
        model = OwnFactor
        import_id_fields = ("account", "item", "factor")


IMPORTERS = (
    Importer(
        "strata",
        _("Strata"),
        _("One row for each stratum, with its area."),
        Stratum,
        (Feed(layout.STRATUM_RECORD, (StratumResource,)),),
    ),
    Importer(
        "stratum-sites",
        say_lazily(layout.MEMBERS.title),
        _("One row for each treated or control site of each stratum. The strata and sites must exist."),
        Stratum,
        (Feed(layout.MEMBERS, (StratumReference, SiteReference, MemberResource)),),
    ),
    Importer(
        "activity-years",
        _("Yearly records"),
        _("One row for each year, scenario and item: livestock, fertiliser, fuel or fire."),
        ActivityYear,
        (Feed(layout.YEARLY_ACTIVITIES, (YearResource, LineResource)),),
    ),
    Importer(
        "emission-factors",
        say_lazily(layout.FACTORS.title),
        _("The rows are added to the chosen account, or update its rows about the same thing."),
        ProjectAccount,
        (Feed(layout.FACTORS, (FactorResource,)),),
        into_one=True,
        offered=False,
    ),
)
