"""Issued reports, which never change; files rendered on request; and checks of uploaded packages."""

import json
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Programme, Result, StoredFile, User
from monitoring.methods.notes import Refusal, note
from reports.frame import Frame


class Standing(models.TextChoices):
    VALID = "valid", _("In force")
    FLAGGED = "flagged", _("Data changed since issue")
    SUPERSEDED = "superseded", _("Superseded")


class IssuedReportQuerySet(models.QuerySet["IssuedReport"]):
    def of(self, programme: Programme) -> Self:
        """Every member sees every issued report, whatever has happened to its data since."""
        reports = self.filter(programme=programme).select_related("result", "issued_by", "superseded_by")
        large = ("frame_json", "hashes")
        return reports.defer(
            "result__inputs_json", "result__data_json", *large, *(f"superseded_by__{name}" for name in large)
        )

    def latest_versions(self) -> Self:
        return self.filter(superseded_by=None)

    def standing(self, standing: str) -> Self:
        if standing == Standing.SUPERSEDED:
            return self.exclude(superseded_by=None)
        return self.latest_versions().filter(result__stale=standing == Standing.FLAGGED)


class IssuedReport(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    result = models.ForeignKey(Result, models.PROTECT, related_name="issued")
    number = models.CharField(_("Report number"), max_length=40)
    revision = models.PositiveIntegerField(default=1)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, related_name="superseded_by")
    language = models.CharField(max_length=2)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    issued_at = models.DateTimeField(default=timezone.now)
    frame_json = models.TextField()
    package = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")  # it holds the report's files
    hashes = models.JSONField()  # the package's manifest
    fingerprint = models.CharField(max_length=64)

    objects = IssuedReportQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["programme", "number"], name="one_report_number")]

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise Refusal(note("reports.frozen", number=self.number))
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("reports:report", args=[self.programme_id, self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        raise Refusal(note("reports.frozen", number=self.number))

    @cached_property
    def frame(self) -> Frame:
        return Frame.from_json(json.loads(self.frame_json))

    @property
    def standing(self) -> Standing:
        if hasattr(self, "superseded_by"):
            return Standing.SUPERSEDED
        return Standing.FLAGGED if self.result.stale else Standing.VALID


class IssuingKey(models.Model):
    """An Ed25519 key of the installation, for all its programmes. See `reports.keys`."""

    fingerprint = models.CharField(max_length=64, unique=True)
    secret = models.CharField(max_length=64, blank=True)  # in hexadecimal; erased when the key is replaced
    in_use = models.BooleanField(default=True)
    created_at = models.DateTimeField(default=timezone.now)
    retired_at = models.DateTimeField(null=True)
    leaked = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["in_use"], condition=models.Q(in_use=True), name="one_key_in_use")
        ]

    def __str__(self) -> str:
        return self.fingerprint


class Rendition(models.Model):
    """A draft or a translation, kept for a while so that it is made once."""

    result = models.ForeignKey(Result, models.PROTECT, related_name="+")
    key = models.CharField(max_length=64, unique=True)  # of all that decides its contents
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")


class PackageCheck(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    outcome = models.JSONField()  # see `reports.package.verify.Verification`
    report = models.ForeignKey(
        IssuedReport, models.PROTECT, null=True, related_name="+"
    )  # that it claims to be
    checked_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    checked_at = models.DateTimeField(default=timezone.now)

    def get_absolute_url(self) -> str:
        return reverse("reports:check", args=[self.programme_id, self.pk])
