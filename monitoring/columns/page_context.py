"""What a deployment shows on its page and in the review queue."""

import copy
from typing import Any

from django.utils.translation import gettext as _

from monitoring.columns.models import Deployment, Sample
from monitoring.core.i18n import say
from monitoring.core.models import Access, State
from monitoring.core.templatetags.pages import interval
from monitoring.core.ui import display
from monitoring.sheets.layouts.columns import INITIAL_DENSITY, LABORATORY_VALUES
from monitoring.wording.column_table import layer
from monitoring.wording.columns import TERMS


def deployment_page(access: Access, deployment: Deployment) -> dict[str, Any]:
    samples = list(deployment.samples.select_related("column"))
    quantities = (*LABORATORY_VALUES, INITIAL_DENSITY)
    batch_density = deployment.batch and deployment.batch.bulk_density_g_cm3
    # Show what the result will use, whether it was entered here or comes from the site.
    shown = copy.copy(deployment)
    shown.photosynthesis = deployment.photosynthesis or deployment.site.photosynthesis
    shown.management = deployment.management or deployment.site.management
    doubted = deployment.assessment.doubted

    def cells(sample: Sample) -> list[tuple[float | None, bool]]:
        """Each value, and whether a warning names it."""
        own = [(getattr(sample, q.key), (sample.column.code, q.key) in doubted) for q in LABORATORY_VALUES]
        return [*own, (sample.bulk_density_g_cm3 or batch_density, False)]

    return {
        "facts": display.facts(shown),
        "preview": [(say(TERMS[row["pathway"]]), layer(row), row) for row in deployment.assessment.results],
        "quantities": quantities,
        "samples": [(sample, cells(sample)) for sample in samples],
        "columns": {sample.column_id: sample.column for sample in samples}.values(),
        "measured": sum(sample.d13c_soil is not None for sample in samples),
        "may_exclude": access.can_review and deployment.state != State.APPROVED,
    }


def deployment_summary(deployment: Deployment) -> str:
    line = _("%(pathway)s, %(layer)s: %(input).1f g/m² (95%% interval %(ends)s)")
    return "\n".join(
        line
        % {
            "pathway": say(TERMS[row["pathway"]]),
            "layer": layer(row),
            "input": row["input_g_m2"],
            "ends": interval(row["ci95_g_m2"]),
        }
        for row in deployment.assessment.results
    )
