from django.db import models
from django.utils import timezone

from monitoring.core.models import Programme, User


class Receipt(models.Model):
    """What was last stored from one entry: enough to know a repeat, and to apply a later correction."""

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+", db_index=False)
    entry = models.UUIDField()
    saves = models.JSONField(default=list)  # every save of the entry that the record reflects
    last_save = models.CharField(max_length=64)
    ref = models.CharField(max_length=60)
    step = models.CharField(max_length=30)  # the form that a correction goes through
    sent = models.JSONField()  # the inputs as they arrived
    rows = models.JSONField(default=dict)  # a row's prefix in `sent` → its prefix now that it has an id
    photos = models.JSONField(default=list)  # file names
    version = models.PositiveIntegerField()  # the record's, afterwards
    base = models.JSONField()  # what that form showed at that version
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["programme", "entry"], name="one_receipt")]


class PhoneAddress(models.Model):
    """An address at which someone has used the offline page. A browser keeps unsent entries by address."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    origin = models.CharField(max_length=300)
    used_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "origin"], name="one_phone_address")]
