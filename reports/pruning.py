"""Drafts, translations and uploaded packages are kept for a week. Whatever else uses a file keeps it."""

from contextlib import suppress
from datetime import timedelta
from functools import partial

from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone

from monitoring.core.models import Job, StoredFile
from reports.models import Rendition

KEPT = timedelta(days=7)
CHECK_HANDLER = "check_package"


def _erase_unless_shared(file: StoredFile, path: str) -> None:
    """Equal bytes under two names are one file on disk."""
    if not StoredFile.objects.filter(sha256=file.sha256, content=path).exists():
        with suppress(OSError):  # Windows will not delete a file that is being downloaded
            default_storage.delete(path)


def discard(file: StoredFile) -> None:
    Rendition.objects.filter(file=file).delete()
    with suppress(IntegrityError), transaction.atomic():  # every other use of a file protects it
        StoredFile.objects.filter(pk=file.pk).delete()
        transaction.on_commit(partial(_erase_unless_shared, file, str(file.content.name)))


def prune() -> None:
    """Run by the jobs that add such files, so that no scheduler is needed."""
    cutoff = timezone.now() - KEPT
    checks = Job.objects.filter(handler=CHECK_HANDLER)
    over = Q(finished_at__lt=cutoff)
    checked, wanted = (
        {params["file"] for params in jobs.values_list("params", flat=True)}
        for jobs in (checks.filter(over), checks.exclude(over))
    )
    made = Q(pk__in=Rendition.objects.values("file"), uploaded_at__lt=cutoff)
    for file in StoredFile.objects.filter(made | Q(pk__in=checked)).exclude(pk__in=wanted):
        discard(file)
