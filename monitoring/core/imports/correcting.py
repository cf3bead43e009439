"""What a file changes in submitted and approved records becomes one correction."""

import tempfile

from monitoring.core.files import store_file
from monitoring.core.imports import originals
from monitoring.core.imports.models import Import
from monitoring.core.imports.planning import Plan
from monitoring.core.models import CorrectionSet, StoredFile
from monitoring.core.sets.proposing import Edit, propose_correction


def _evidence(upload: Import, plan: Plan) -> StoredFile:
    if len(upload.files) == 1:
        return upload.file
    with tempfile.TemporaryFile() as stream:
        originals.write_archive(stream, upload)
        return store_file(plan.access.programme, plan.access.user, originals.archive_name(upload), stream)


def propose(upload: Import, plan: Plan, reason: str) -> CorrectionSet:
    """Once the rest of the plan is saved, since a corrected record may point to a new one. Raises Refusal."""
    edits = []
    for stage in plan.stages:
        for entry in stage.touched():
            if entry.locked:
                for name in stage.resource.links:
                    if parent := getattr(entry.instance, name):
                        stage.resource.link(entry.instance, name, parent)
                edits.append(Edit(stage.resource.owner(entry.instance), entry.instance))
    return propose_correction(plan.access, edits, reason, _evidence(upload, plan))
