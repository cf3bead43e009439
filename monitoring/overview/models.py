from django.db import models

from monitoring.core.models import Programme, StoredFile


class BaseMap(models.Model):
    """The picture under a programme's map, for a server without internet."""

    programme = models.OneToOneField(Programme, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    layout = models.JSONField()  # a `tiles.Layout`
    credit = models.CharField(max_length=200, blank=True)
