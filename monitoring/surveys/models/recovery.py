"""A link's current vegetation verdict, copied from its result for lists."""

from django.db import models

from monitoring.surveys.models.figures import Indexed
from monitoring.surveys.models.links import ReferenceLink


class VegetationOutcome(Indexed):
    """`summary` is a `recovery.Summary`."""

    link = models.OneToOneField(ReferenceLink, models.PROTECT, related_name="vegetation")
    verdict = models.CharField(max_length=20)
    summary = models.JSONField()
