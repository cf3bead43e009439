from dataclasses import asdict
from functools import cached_property
from typing import TypedDict

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import CorrectionSet, Job, Programme, StoredFile, User
from monitoring.sheets import ReadOptions


class Choices(TypedDict, total=False):
    """What the user decided about the records. How the file is read is in `Import.options`."""

    answers: dict[str, str]  # the key of an importer's question → the answer
    remembered: int  # the earlier import whose choices this one started with


class Import(models.Model):
    """One upload, from its preview to its confirmation, and its undoing."""

    class State(models.TextChoices):
        UNREAD = "unread", _("Not read yet")
        REFUSED = "refused", _("Needs corrections")
        READY = "ready", _("Waiting for confirmation")
        DONE = "done", _("Imported")
        UNDONE = "undone", _("Undone")

    CONFIRMED = (State.DONE, State.UNDONE)

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    importer = models.CharField(max_length=40)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    more_files = models.ManyToManyField(StoredFile, related_name="+")  # read with it as one workbook
    into = models.CharField(max_length=60, blank=True)  # the ref of the record that was chosen to receive it
    options = models.JSONField(default=dict)
    choices = models.JSONField(default=dict)
    shape = models.CharField(max_length=64, blank=True)  # equal for files with the same headers
    state = models.CharField(max_length=10, choices=State, default=State.UNREAD)
    preview = models.JSONField(default=dict)
    digest = models.CharField(max_length=64, blank=True)  # of the changes that the preview showed
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    marked = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    undone_at = models.DateTimeField(null=True)
    removed = models.PositiveIntegerField(default=0)  # records, by undoing it
    restored = models.PositiveIntegerField(default=0)
    # What it would change in submitted and approved records.
    correction = models.ForeignKey(CorrectionSet, models.PROTECT, null=True, related_name="+")

    def get_absolute_url(self) -> str:
        return reverse("imports:detail", args=[self.programme_id, self.pk])

    @property
    def title(self) -> str:
        return str(IMPORTERS[self.importer].title)

    @cached_property
    def files(self) -> list[StoredFile]:
        return [self.file, *sorted(self.more_files.all(), key=lambda file: (file.name, file.pk))]

    @property
    def name(self) -> str:
        return " + ".join(file.name for file in self.files)

    @property
    def confirmed(self) -> bool:
        return self.state in self.CONFIRMED

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.unfinished

    @property
    def badge(self) -> str:
        """The state of a job or record that has the same colour."""
        return {"refused": "failed", "ready": "submitted"}.get(self.state, self.state)

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(**self.options)

    @read_options.setter
    def read_options(self, options: ReadOptions) -> None:
        self.options = asdict(options)


class ImportedRecord(models.Model):
    """A record that an import added or changed. The row goes when that is undone."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="records")
    slug = models.CharField(max_length=40)
    record_id = models.BigIntegerField()
    version = models.PositiveIntegerField()  # the record's, right after the import

    class Meta:
        indexes = [models.Index(fields=["slug", "record_id"], name="imports_of_a_record")]

    @property
    def ref(self) -> str:
        return f"{self.slug}:{self.record_id}"

    @property
    def added(self) -> bool:
        return self.version == 1
