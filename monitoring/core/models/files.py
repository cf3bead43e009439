"""Files as they were uploaded or produced. A stored file never changes."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models.people import Programme, User


class StoredFile(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.BigIntegerField()
    content = models.FileField(max_length=200)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    uploaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class Attachment(models.Model):
    """Links a file to a record. Whoever may see the record may download the file."""

    class Purpose(models.TextChoices):
        ORIGINAL = "original", _("Original file")
        PHOTO = "photo", _("Photograph")

    ref = models.CharField(max_length=60)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="attachments")
    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.ORIGINAL)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["ref", "file"], name="one_attachment")]

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.file.programme_id, self.pk])
