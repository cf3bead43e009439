"""Computed results, each with a frozen copy of its inputs. Only `current` and `stale` ever change."""

import json
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.db.models.functions import Cast, Concat
from django.urls import reverse
from django.utils import timezone

from monitoring.calculations import calculation
from monitoring.core.i18n import say
from monitoring.core.models.files import StoredFile
from monitoring.core.models.jobs import Job
from monitoring.core.models.people import Access, Programme, Role, User


def result_url(programme_id: int, pk: int) -> str:
    return reverse("reports:result", args=[programme_id, pk])


class ResultQuerySet(models.QuerySet["Result"]):
    def visible_to(self, access: Access) -> Self:
        """A verifier sees only results whose data is still approved."""
        results = self.filter(programme=access.programme)
        return results.filter(stale=False) if access.role == Role.VERIFIER else results

    def valid(self) -> Self:
        return self.filter(current=True, stale=False)

    def brief(self) -> Self:
        """Without the large columns, for lists."""
        return self.defer("inputs_json", "data_json")


class Result(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40)
    params = models.JSONField(default=dict)
    key = models.CharField(max_length=64)  # equal for successive answers to one question
    label = models.CharField(max_length=300)
    subject = models.CharField(max_length=60, blank=True, db_index=True)  # a record's ref
    # Text rather than a JSON column: PostgreSQL would reorder keys and respell numbers.
    inputs_json = models.TextField()
    data_json = models.TextField()
    digest = models.CharField(max_length=64)  # of the inputs, the sources' versions and the software version
    software = models.CharField(max_length=20)
    current = models.BooleanField(default=True)  # False once replaced; it may still be true for its own data
    stale = models.BooleanField(default=False)  # True once anything it rests on has changed
    job = models.OneToOneField(Job, models.PROTECT, related_name="result")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    objects = ResultQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["key"], condition=models.Q(current=True), name="one_current_result"
            )
        ]
        indexes = [
            models.Index(fields=["programme", "current", "kind"]),
            models.Index(fields=["programme", "kind", "created_at"], name="results_by_age"),
            models.Index(fields=["key"], name="result_question"),
            # Lists join on this alone, and need not read the wide rows.
            models.Index(fields=["stale", "id"], name="result_validity"),
        ]

    def __str__(self) -> str:
        return f"{self.title} · {self.label}" if self.label else self.title

    def get_absolute_url(self) -> str:
        return result_url(self.programme_id, self.pk)

    @property
    def ref(self) -> str:
        return f"result:{self.pk}"

    @property
    def title(self) -> str:
        return say(calculation(self.kind).title)

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """`tables` and `settings`. Input files are among `files`."""
        return dict(json.loads(self.inputs_json))

    @cached_property
    def data(self) -> dict[str, Any]:
        return dict(json.loads(self.data_json))


class ResultSource(models.Model):
    """A record at the version that was used, or an earlier result (`result:id`)."""

    result = models.ForeignKey(Result, models.PROTECT, related_name="sources", db_index=False)
    ref = models.CharField(max_length=60, db_index=True)
    version = models.PositiveIntegerField(default=0)
    label = models.CharField(max_length=300)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["result", "id"], name="sources_in_order")]


def sources_naming(slug: str) -> models.QuerySet[ResultSource]:
    """For `Exists`: the sources that name the outer query's row, a record of this kind or a "result"."""
    ref = Concat(models.Value(f"{slug}:"), Cast(models.OuterRef("pk"), models.CharField()))
    return ResultSource.objects.filter(ref=ref)


class ResultFile(models.Model):
    class Purpose(models.TextChoices):
        INPUT = "input"  # read by the calculation
        OUTPUT = "output"  # written by it
        ATTACHMENT = "attachment"  # an original or photograph that a source had at the time

    result = models.ForeignKey(Result, models.PROTECT, related_name="files")
    purpose = models.CharField(max_length=10, choices=Purpose)
    name = models.CharField(max_length=255)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]
