from dataclasses import asdict

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import Job, Programme, StoredFile, User
from monitoring.sheets import ReadOptions


class Import(models.Model):
    """One upload, from its preview to its confirmation."""

    class State(models.TextChoices):
        UNREAD = "unread", _("Not read yet")
        REFUSED = "refused", _("Needs corrections")
        READY = "ready", _("Waiting for confirmation")
        DONE = "done", _("Imported")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    importer = models.CharField(max_length=40)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    into = models.CharField(max_length=60, blank=True)  # the ref of the record that was chosen to receive it
    options = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.UNREAD)
    preview = models.JSONField(default=dict)
    digest = models.CharField(max_length=64, blank=True)  # of the changes that the preview showed
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    marked = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("imports:detail", args=[self.programme_id, self.pk])

    @property
    def title(self) -> str:
        return str(IMPORTERS[self.importer].title)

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
