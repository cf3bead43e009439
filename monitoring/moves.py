"""Import paths of earlier releases, which keep working. The project's own code uses the present ones."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType

MODULES = {
    "monitoring.api.faults": "monitoring.api.errors",
    "monitoring.api.shapes": "monitoring.api.serializers",
    "monitoring.calculations.survey_slips": "monitoring.calculations.survey_checks",
    "monitoring.columns.pages": "monitoring.columns.page_context",
    "monitoring.core.access": "monitoring.core.auth.access",
    "monitoring.core.accounts": "monitoring.core.auth.accounts",
    "monitoring.core.changes": "monitoring.core.workflow.changes",
    "monitoring.core.corrections": "monitoring.core.workflow.corrections",
    "monitoring.core.display": "monitoring.core.ui.display",
    "monitoring.core.history": "monitoring.core.workflow.history",
    "monitoring.core.job_recovery": "monitoring.core.tasks.recovery",
    "monitoring.core.jobs": "monitoring.core.tasks.jobs",
    "monitoring.core.listing": "monitoring.core.ui.tables",
    "monitoring.core.navigation": "monitoring.core.ui.navigation",
    "monitoring.core.pending": "monitoring.core.workflow.pending",
    "monitoring.core.recomputing": "monitoring.core.computation.recomputing",
    "monitoring.core.remembering": "monitoring.core.cache",
    "monitoring.core.result_rows": "monitoring.core.computation.result_rows",
    "monitoring.core.results": "monitoring.core.computation.results",
    "monitoring.core.review": "monitoring.core.workflow.review",
    "monitoring.core.sessions": "monitoring.core.auth.sessions",
    "monitoring.core.staleness": "monitoring.core.computation.staleness",
    "monitoring.flux.intake": "monitoring.flux.uploads",
    "monitoring.flux.pages": "monitoring.flux.page_context",
    "monitoring.flux.processing": "monitoring.flux.tasks",
    "monitoring.flux.waiting": "monitoring.flux.models.files",
    "monitoring.methods.columns.slips": "monitoring.methods.columns.plausibility",
    "monitoring.regions.guide": "monitoring.regions.descriptions",
    "monitoring.regions.pages": "monitoring.regions.page_context",
    "monitoring.sheets.files.formats": "monitoring.sheets.files.number_formats",
    "monitoring.sheets.finding": "monitoring.sheets.header_detection",
    "monitoring.sheets.furniture": "monitoring.sheets.non_data_rows",
    "monitoring.sheets.marking": "monitoring.sheets.error_workbook",
    "monitoring.surveys.forms.visits": "monitoring.surveys.forms.base",
    "monitoring.surveys.renewal": "monitoring.surveys.tasks",
    "reports.aftermath": "reports.result_status",
    "reports.views.standing": "reports.views.status",
}
# What a module had under a name that it, or its successor, now lacks.
NAMES = {
    "grassland.calc.output": {"UNKNOWN": "monitoring.formatting:UNKNOWN"},
    "monitoring.core.imports.forms": {
        name: f"monitoring.core.imports.reading_form:{name}"
        for name in ("ENCODINGS", "HeaderLine", "ReadingForm")
    },
    "monitoring.core.imports.views": {
        name: f"monitoring.core.imports.preview_views:{name}" for name in ("confirm", "detail")
    },
    "monitoring.core.remembering": {"remembered": "monitoring.core.cache:get_or_compute"},
    "monitoring.flux.processing": {"unlink": "monitoring.flux.uploads:unlink"},
    "monitoring.flux.waiting": {
        "Status": "monitoring.flux.models:DataFile.Status",
        "candidates": "monitoring.flux.models:Dataset.candidates",
        "file_warnings": "monitoring.flux.models:Dataset.file_warnings",
    },
    "monitoring.sheets.files.formats": {
        "Dress": "monitoring.sheets.files.number_formats:CellConverter",
        "dress": "monitoring.sheets.files.number_formats:cell_converter",
    },
    "monitoring.sheets.finding": {name: f"monitoring.sheets.fields:{name}" for name in ("Field", "plan")},
    "monitoring.surveys.forms.visits": {
        "LayerRow": "monitoring.surveys.forms.profiles:LayerRow",
        "ProfileForm": "monitoring.surveys.forms.profiles:ProfileForm",
        "QuadratForm": "monitoring.surveys.forms.quadrats:QuadratForm",
    },
}


class MovedModules(MetaPathFinder, Loader):
    """An old path gives the very module of the new one, so that nothing in it exists twice."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        successor = import_module(MODULES[module.__name__])
        for name, place in NAMES.get(module.__name__, {}).items():
            setattr(successor, name, resolve_name(place))
        sys.modules[module.__name__] = successor


def earlier_names(module: str) -> Callable[[str], object]:
    """The `__getattr__` of a module that has stayed, while some of its names have moved."""

    def look_up(name: str) -> object:
        if name not in NAMES[module]:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return resolve_name(NAMES[module][name])

    return look_up


def install() -> None:
    if not any(isinstance(finder, MovedModules) for finder in sys.meta_path):
        sys.meta_path.append(MovedModules())
