from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.columns import forms, importers, producers
from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.columns.page_context import deployment_page, deployment_summary
from monitoring.core.computation.results import Bulk, Producer, register_producer
from monitoring.core.imports.importers import register_importer
from monitoring.core.kinds import Kind, register_kind
from monitoring.core.models import Access
from monitoring.core.models.people import OFFICE
from monitoring.core.ui.navigation import Entry, Todo, add_to_menu, todo_source
from monitoring.sites.models import Site

BATCH = register_kind(
    Kind(
        Batch,
        {"edit": forms.BatchForm},
        gettext_lazy(
            "Columns are filled with soil whose ¹³C differs from the site's plants. Record each batch once; "
            "its initial bulk density enters every result."
        ),
        columns=(
            "code",
            "fill_source",
            "fill_photosynthesis",
            "fill_years",
            "bulk_density_g_cm3",
            "initial_soc_percent",
        ),
        search=("code", "fill_source"),
        filters=("fill_photosynthesis",),
    )
)
DEPLOYMENT = register_kind(
    Kind(
        Deployment,
        {
            "new": forms.InstallForm,
            "edit": forms.EditForm,
            "retrieve": forms.RetrieveForm,
            "laboratory": forms.LaboratoryForm,
        },
        gettext_lazy(
            "A deployment is one set of control, root, litter and combined columns at one site. Install it, "
            "retrieve it after a growing season or more, then enter the laboratory results."
        ),
        columns=("code", "site", "batch", "installed", "retrieved"),
        search=("code", "site__code", "site__name", "batch__code"),
        filters=("site", "batch", "site__management"),
        related=("site", "batch"),
        prefetch=("columns__samples",),
        parts={Column: "deployment", Sample: "deployment"},
        template="columns/deployment.html",
        context=deployment_page,
        summary=deployment_summary,
    )
)
register_producer(
    Producer(
        "column_input",
        producers.gather_deployment,
        producers.index_rows,
        bulk=Bulk("deployment", producers.read_deployments, producers.index_rows),
        headline=producers.input_figures,
    )
)
register_producer(Producer("column_table", producers.gather_table, refresh=False, dated=True))
for importer in (importers.MEASUREMENTS, importers.LABORATORY, importers.BATCH_LIST):
    register_importer(importer)
add_to_menu(
    Entry("columns", BATCH),
    Entry("columns", DEPLOYMENT),
    Entry("columns", "columns:table1", gettext_lazy("Table 1: carbon input"), OFFICE),
)


@todo_source
def next_steps(access: Access) -> Iterator[Todo]:
    programme = access.programme
    deployments = DEPLOYMENT.records(access)
    if deployments.approved().exists() and access.role != "field":  # type: ignore[attr-defined]
        hint = _("Plant carbon input from the approved deployments.")
        yield Todo(_("Table 1: carbon input"), reverse("columns:table1", args=[programme.pk]), hint)
    if not access.can_edit or not Site.objects.visible_to(access).exists() or deployments.exists():
        return
    if BATCH.records(access).exists():
        yield Todo(_("Install columns"), DEPLOYMENT.new_url(programme), _("One step creates all four types."))
    else:
        yield Todo(
            _("Prepare a fill-soil batch"),
            BATCH.new_url(programme),
            _("The first step of column monitoring."),
        )
