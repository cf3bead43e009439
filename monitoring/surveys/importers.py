"""Sheets of soil layers and of quadrats, a laboratory's answer by sample code, and control pairs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import Question, RowProblem, SheetResource, Values, token
from monitoring.core.models import User
from monitoring.core.sql import batches
from monitoring.methods.notes import Note, note
from monitoring.sheets import SheetErrors, Table
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.sheets.layouts import surveys as layout
from monitoring.sites.importers import SiteReference
from monitoring.surveys.models import COUNTED, Layer, Profile, Quadrat, ReferenceLink
from monitoring.surveys.models.visits import STANDARD_DEPTH_CM
from monitoring.surveys.tasks import renew_link

_LAYER = ("profile", "top_cm", "bottom_cm")


class VisitResource(SheetResource):
    links = {"site": SiteReference}

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        row["year"] = layout.year_of(row)
        if row["year"] is None:
            raise RowProblem("year", note("surveys.no_year_given"))

    @cached_property
    def recurring(self) -> list[tuple[Values, list[Any]]]:
        """Each point of a new visit that another year has too: a row that names it, and its visits.

        Empty if the file says of any point whether it is permanent.
        """
        if not self.loader.added or any(row.get("permanent") is not None for row in self.rows):
            return []
        visits: dict[tuple[Any, str], list[Any]] = defaultdict(list)
        for visit in self.loader.added:
            visits[token(visit.site), visit.point].append(visit)
        for ids in batches({visit.site.pk for visit in self.loader.added} - {None}):
            for visit in self.get_queryset().filter(COUNTED, site__in=ids):
                if (key := (visit.site_id, visit.point)) in visits:
                    visits[key].append(self.loader.known.setdefault((self.model, visit.pk), visit))
        rows = {(token(row[SiteReference]), row["point"]): row for row in self.rows}
        return [(rows[key], same) for key, same in visits.items() if len(same) > 1]

    def questions(self) -> Iterator[Question]:
        if self.recurring:
            examples = [f"{row['site']} · {row['point']}" for row, _ in self.recurring[:3]]
            yield Question(
                "permanent",
                note("imports.recurring_points", count=len(self.recurring), examples=examples),
                {"yes": note("imports.points_permanent"), "no": note("imports.points_independent")},
            )

    def implied(self) -> Iterator[tuple[Any, Values, str, bool]]:
        """A pair needs the mark in both years, so stored visits get it too."""
        if self.answers.get("permanent") == "yes":
            yield from ((visit, row, "permanent", True) for row, same in self.recurring for visit in same)


def require_year(table: Table) -> None:
    """Said once for the file, and not for each of its rows."""
    if not any(layout.year_of(row.values) for row in table.rows):
        raise SheetErrors([table.problem(table.rows[0], "year", note("surveys.no_year_given"))])


def _check_layers(table: Table) -> None:
    layout.require_quantities(table)
    require_year(table)


class QuadratResource(VisitResource):
    class Meta:
        model = Quadrat
        import_id_fields = ("site", "year", "point")


class ProfileResource(VisitResource):
    class Meta:
        model = Profile
        import_id_fields = ("site", "year", "point")

    @cached_property
    def by_profile(self) -> dict[tuple[Any, ...], dict[str, Any]]:
        """Bedrock is often marked on the deepest layer alone, and each layer may have its own remark."""
        rows: dict[tuple[Any, ...], list[Values]] = defaultdict(list)
        for row in self.rows:
            rows[row["site"], row["year"], row["point"]].append(row)
        return {
            key: {"remarks": "\n".join(dict.fromkeys(filter(None, (row.get("remarks") for row in own))))}
            | ({"bedrock": True} if any(row.get("bedrock") for row in own) else {})
            for key, own in rows.items()
        }

    def identify(self, row: Values) -> Sequence[str]:
        row |= self.by_profile[row["site"], row["year"], row["point"]]
        return super().identify(row)

    def complete(self, instance: Any, row: Values) -> None:
        if "gravel_percent" not in row:
            instance.gravel_unmeasured = True

    def notes(self, named: Iterable[Any]) -> Iterator[Note]:
        if any("gravel_percent" not in row for row in self.rows) and any(not p.pk for p in named):
            yield note("imports.no_gravel")


class LayerResource(SheetResource):
    """Without parallel numbers, the rows of a layer are matched to its stored samples in order."""

    links = {"profile": ProfileResource}
    repeats = True

    class Meta:
        model = Layer
        import_id_fields = _LAYER

    def identify(self, row: Values) -> Sequence[str]:
        return _LAYER if row.get("replicate") is None else (*_LAYER, "replicate")

    def _parallels(self, layer: Layer) -> list[Layer]:
        same_depths = self.loader.find(_LAYER, (token(layer.profile), layer.top_cm, layer.bottom_cm))
        return [other for other in same_depths if other is not layer]

    def complete(self, instance: Any, row: Values) -> None:
        if row.get("replicate") is None:
            taken = {other.replicate for other in self._parallels(instance)}
            instance.replicate = next(number for number in count(1) if number not in taken)
        instance.sample_code = instance.sample_code or instance.default_code(instance.profile)

    def problems(self, instance: Any) -> Iterator[tuple[str, Note]]:
        yield from instance.problems()
        if any(other.replicate == instance.replicate for other in self._parallels(instance)):
            yield (
                "replicate",
                note("surveys.repeated_replicate", top=instance.top_cm, bottom=instance.bottom_cm),
            )


class LaboratoryResource(SheetResource):
    creates = False

    class Meta:
        model = Layer
        import_id_fields = ("sample_code",)


class TreatedSite(SiteReference):
    creates = False


class ControlSite(TreatedSite):
    columns = {"code": "reference"}


class LinkResource(SheetResource):
    links = {"site": TreatedSite, "reference": ControlSite}
    terms = {"activity": "activity"}

    class Meta:
        model = ReferenceLink
        import_id_fields = ("site", "depth_cm")

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        row["depth_cm"] = row.get("depth_cm") or STANDARD_DEPTH_CM

    def complete(self, instance: Any, row: Values) -> None:
        instance.activity = instance.activity or instance.site.activity

    def problems(self, instance: Any) -> Iterator[tuple[str, Note]]:
        yield from instance.problems()
        if not instance.activity:
            yield "activity", note("imports.no_activity")


def _renew_links(links: Sequence[Any], user: User) -> None:
    for link in links:
        renew_link(link, user)


LAYERS = Importer(
    "soil-layers",
    _("Soil profiles by layer"),
    _(
        "One row for each parallel sample of each layer, with a year or a date. "
        "Sites and profiles are added as needed."
    ),
    Profile,
    (Feed(layout.LAYERS, (SiteReference, ProfileResource, LayerResource), check=_check_layers),),
    asks=(common.SITE, layout.YEAR),
    exported=COUNTED,
)
LABORATORY = Importer(
    "soil-results",
    _("Laboratory results for soil profiles"),
    _(
        "Sample codes and measured values fill in existing samples. "
        "Export it to give the laboratory the codes."
    ),
    Profile,
    (Feed(layout.LAB_RESULTS, (LaboratoryResource,)),),
    exported=COUNTED,
)
QUADRATS = Importer(
    "quadrats",
    _("Quadrats"),
    _("One row for each quadrat, with a year or a date. Sites are added as needed."),
    Quadrat,
    (Feed(layout.QUADRATS, (SiteReference, QuadratResource), check=require_year),),
    asks=(common.SITE, layout.YEAR),
    exported=COUNTED,
)
_LINK_COLUMNS = {
    "site": replace(plans.LINKS["site"], aliases=("处理样地", "样地编号", "样地", "treated")),
    "reference": replace(
        plans.LINKS["reference"],
        aliases=("对照", "对照样地编号", "control", "control site"),
        vague=(),
        example="XL-02",
    ),
    "depth_cm": replace(plans.DEPTH, required=False),
    "target_t_c_ha_a": replace(plans.TARGET, required=False),
}
_LINK_SHEET = replace(plans.LINKS, columns=tuple((plans.LINKS.by_key | _LINK_COLUMNS).values()))
LINKS = Importer(
    "references",
    _("Treated and reference sites"),
    _("One row for each treated site, with the code of its reference site. Both sites must exist."),
    ReferenceLink,
    (Feed(_LINK_SHEET, (TreatedSite, ControlSite, LinkResource)),),
    after=_renew_links,
)
