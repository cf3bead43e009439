"""The record of background work. A broker's message is only a hint that a row here is waiting."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models.people import Programme, User


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        FAILED = "failed", _("Failed")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    handler = models.CharField(max_length=60)
    params = models.JSONField(default=dict)
    key = models.CharField(max_length=64, db_index=True)  # equal for jobs that do the same work
    queue = models.CharField(max_length=20, default="default")
    label = models.CharField(max_length=300, blank=True)
    subject = models.CharField(max_length=60, blank=True, db_index=True)  # a record's ref
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.FloatField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    claim = models.UUIDField(null=True)  # only the run that holds it may finish the job
    errors = models.JSONField(default=list)  # notes, some with their place in a file
    url = models.CharField(max_length=500, blank=True)  # where the outcome is
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    alive_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.programme_id, self.pk])

    @property
    def unfinished(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def percent(self) -> int:
        return round(100 * self.progress)
