"""The full sheet of monitoring columns, a laboratory's answer, and the list of batches."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import RowProblem, SheetResource, Values, token
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import columns as layout
from monitoring.sites.importers import SiteReference

_FILL = tuple(column.key for column in (*layout.FILL, layout.INITIAL_SOC))
_OF_THE_SITE = ("photosynthesis", "management")


class ColumnSite(SiteReference):
    class Meta:
        fields = ("code", *_OF_THE_SITE)


class BatchResource(SheetResource):
    class Meta:
        model = Batch
        import_id_fields = ("code",)


class FillResource(BatchResource):
    """In the full sheet the bulk density is each sample's, so it never changes a batch."""

    columns = {"code": "batch"}

    class Meta:
        fields = ("code", *_FILL)

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        if not row.get("batch") and any(row.get(key) is not None for key in _FILL):
            day = f"-{row['installed']:%y%m%d}" if row.get("installed") else ""
            row["batch"] = (row.get("deployment") or row["site"])[-53:] + day

    def applies(self, row: Values) -> bool:
        return bool(row.get("batch"))


class DeploymentResource(SheetResource):
    """Matched by its code, or without one by its site and dates."""

    columns = {"code": "deployment"}
    links = {"site": ColumnSite, "batch": FillResource}

    class Meta:
        model = Deployment
        import_id_fields = ("code",)

    def identify(self, row: Values) -> Sequence[str]:
        return ("code",) if row.get("deployment") else ("site", "installed")

    @cached_property
    def retrievals(self) -> set[tuple[Any, ...]]:
        return {(row["site"], row.get("installed"), row.get("retrieved")) for row in self.rows}

    def narrow(self, matches: list[Any], row: Values) -> list[Any]:
        retrieved = row.get("retrieved")
        if row.get("deployment") or not matches:
            return matches
        if same := [candidate for candidate in matches if candidate.retrieved == retrieved]:
            return same
        # Those that other rows name by their own dates are other sets of columns.
        free = [d for d in matches if (row["site"], d.installed, d.retrieved) not in self.retrievals]
        if retrieved is None:
            return free
        if free and all(candidate.retrieved for candidate in free):
            why = note("imports.other_retrieval", code=free[0].code, retrieved=str(free[0].retrieved))
            raise RowProblem("retrieved", why)
        return [candidate for candidate in free if candidate.retrieved is None]

    @cached_property
    def codes(self) -> set[str]:
        stored = self.get_queryset().values_list("code", flat=True)
        return {*stored, *(row["deployment"] for row in self.rows if row.get("deployment"))}

    def complete(self, instance: Any, row: Values) -> None:
        instance.code = instance.code or instance.free_code(self.codes)
        self.codes.add(instance.code)

    def inherited(self, instance: Any, name: str) -> Any:
        return getattr(instance.site, name) if name in _OF_THE_SITE else None


class ColumnResource(SheetResource):
    columns = {"code": "column"}
    links = {"deployment": DeploymentResource}

    class Meta:
        model = Column
        import_id_fields = ("deployment", "code")
        fields = ("code", "type", *(column.key for column in layout.BUILD))

    def export_values(self, instance: Any) -> Values:
        return {**super().export_values(instance), "excluded": instance.excluded}


class SampleResource(SheetResource):
    columns = {"code": "sample"}
    links = {"deployment": DeploymentResource, "column": ColumnResource}

    class Meta:
        model = Sample
        import_id_fields = ("column", "top_cm", "bottom_cm")

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        if row.get("excluded") and row["excluded"] != row[ColumnResource].excluded:
            raise RowProblem("excluded", note("imports.exclusion"))

    def identify(self, row: Values) -> Sequence[str]:
        return ("column",)

    @cached_property
    def ranges(self) -> set[tuple[Any, ...]]:
        return {(token(row[ColumnResource]), row["top_cm"], row["bottom_cm"]) for row in self.rows}

    def narrow(self, matches: list[Any], row: Values) -> list[Any]:
        """The sample of these depths, or else an unmeasured one that the file cuts differently."""
        column, top, bottom = row[ColumnResource], row["top_cm"], row["bottom_cm"]
        if same := [
            candidate for candidate in matches if (candidate.top_cm, candidate.bottom_cm) == (top, bottom)
        ]:
            return same
        for candidate in matches:
            named = (token(column), candidate.top_cm, candidate.bottom_cm) in self.ranges
            if (
                not named
                and not candidate.has_values()
                and candidate.top_cm < bottom
                and top < candidate.bottom_cm
            ):
                cut = Sample(deployment=column.deployment, column=column, top_cm=top, bottom_cm=bottom)
                row["sample"] = row.get("sample") or cut.default_code()
                return [candidate]
        return []

    def complete(self, instance: Any, row: Values) -> None:
        instance.code = instance.code or instance.default_code()

    def inherited(self, instance: Any, name: str) -> Any:
        batch = instance.deployment.batch if name == "bulk_density_g_cm3" else None
        return batch and batch.bulk_density_g_cm3

    def problems(self, instance: Any) -> Iterator[tuple[str, Note]]:
        yield from instance.problems()
        for other in self.loader.find(("column",), (token(instance.column),)):
            if (
                other is not instance
                and other.top_cm < instance.bottom_cm
                and instance.top_cm < other.bottom_cm
            ):
                yield "top_cm", note("imports.overlap", top=other.top_cm, bottom=other.bottom_cm)


class LaboratoryResource(SheetResource):
    columns = {"code": "sample"}
    creates = False

    class Meta:
        model = Sample
        import_id_fields = ("code",)

    inherited = SampleResource.inherited


MEASUREMENTS = Importer(
    "columns",
    _("Monitoring column measurements"),
    _("One row for each depth range of each column. Sites, batches and deployments are added as needed."),
    Deployment,
    (Feed(layout.COLUMNS, (ColumnSite, FillResource, DeploymentResource, ColumnResource, SampleResource)),),
)
LABORATORY = Importer(
    "column-results",
    _("Laboratory results for columns"),
    _(
        "Sample codes and measured values fill in existing samples. Export it to give the laboratory the codes."
    ),
    Deployment,
    (Feed(layout.LABORATORY, (LaboratoryResource,)),),
)
BATCH_LIST = Importer(
    "batches",
    _("Fill-soil batches"),
    _("One row for each batch of fill soil, with its source and initial values."),
    Batch,
    (Feed(layout.BATCHES, (BatchResource,)),),
)
