from collections.abc import Callable, Iterator
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.computation.results import Producer, register_producer
from monitoring.core.kinds import Kind, register_kind
from monitoring.core.models import Access
from monitoring.core.models.people import EDITORS
from monitoring.core.templatetags.pages import fixed
from monitoring.core.ui.navigation import Entry, Todo, add_to_menu, todo_source
from monitoring.flux import file_forms, forms, page_context, tasks
from monitoring.flux.models import DataFile, Dataset, Exclusion, FileLink, Maintenance, Station


class Figure(tables.Column):
    """One of a dataset's latest figures."""

    def __init__(self, name: str, title: Any, shown: Callable[[float], str]) -> None:
        super().__init__(
            verbose_name=title, accessor=f"processing__{name}", attrs={"cell": {"class": "number"}}
        )
        self.shown = shown

    def render(self, value: float, record: Dataset | None = None) -> str:
        return _("Out of date") if record and not record.processing.up_to_date else self.shown(value)


STATION = register_kind(
    Kind(
        Station,
        {"edit": forms.StationForm},
        gettext_lazy(
            "A station is an eddy covariance tower or a set of automatic chambers at a site. "
            "Upload its logger files to get daily, monthly and annual rates."
        ),
        columns=("code", "name", "site", "system", "started"),
        search=("code", "name", "site__code", "site__name"),
        filters=("site", "system"),
        ordering=("code",),
        related=("site",),
        template="flux/station.html",
        context=page_context.station_page,
    )
)
DATASET = register_kind(
    Kind(
        Dataset,
        {"new": forms.NewYearForm, "edit": forms.SettingsForm},
        gettext_lazy(
            "A station's files are merged into calendar years, screened and filled. A year appears with its "
            "first file. Submit it once it is complete; its figures are provisional until it is approved."
        ),
        columns=("station", "year", "rate", "share", "coverage"),
        extra_columns={
            "rate": Figure("csr_g_c_m2", gettext_lazy("CSR (g C/m²)"), fixed),
            "share": Figure("measured_share", gettext_lazy("Measured share"), page_context.percent),
            "coverage": Figure("coverage", gettext_lazy("Coverage"), page_context.percent),
        },
        search=("station__code", "station__name", "station__site__code"),
        filters=("station", "year"),
        ordering=("-year", "station__code"),
        related=("station__site", "processing"),
        parts={FileLink: "dataset", Exclusion: "dataset"},
        template="flux/dataset.html",
        context=page_context.dataset_page,
        summary=page_context.dataset_summary,
    )
)
FILE = register_kind(
    Kind(
        DataFile,
        {"new": file_forms.UploadForm, "edit": file_forms.ReadingForm, "decide": file_forms.DecisionForm},
        gettext_lazy("The original files of the stations, kept as they were uploaded. Add a station first."),
        columns=("file", "station", "first", "last", "status"),
        search=("file", "station__code"),
        filters=("station", "status"),
        related=("station",),
        template="flux/file.html",
        context=page_context.file_page,
    )
)
MAINTENANCE = register_kind(
    Kind(
        Maintenance,
        {"edit": forms.MaintenanceForm},
        gettext_lazy(
            "Clean a station every 1 to 2 weeks in the growing season and every 4 weeks outside it. "
            "Calibrate its gas analyser once a year."
        ),
        columns=("date", "station", "cleaned", "calibrated", "mown", "technician"),
        search=("station__code", "technician", "remarks"),
        filters=("station",),
        ordering=("-date",),
        related=("station",),
    )
)
register_producer(Producer("flux", tasks.gather, tasks.index_result, queue="long"))
add_to_menu(*(Entry("flux", kind) for kind in (STATION, DATASET, FILE, MAINTENANCE)))


@todo_source
def next_steps(access: Access) -> Iterator[Todo]:
    if access.role not in EDITORS:
        return
    for status, count in page_context.waiting_files(access).items():
        url = f"{FILE.list_url(access.programme)}?status={status}"
        yield Todo(_("Data files that need you"), url, str(DataFile.Status(status).label), count, urgent=True)
