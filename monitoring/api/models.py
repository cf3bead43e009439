import hashlib
import secrets

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Access, Programme, User

PREFIX = "grassland_"


def digest_of(secret: str) -> str:
    """A secret is 256 random bits, so a fast hash without salt protects it."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    """Acts as its owner in one programme, within its scope and the role that the owner has at the time."""

    class Scope(models.TextChoices):
        READ = "read", _("Read only")
        WRITE = "write", _("Read, enter records and upload")
        UPLOAD = "upload", _("Upload flux files only")

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(_("What it is for"), max_length=100)
    scope = models.CharField(_("It may"), max_length=10, choices=Scope, default=Scope.READ)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    ending = models.CharField(max_length=4, editable=False)  # of the secret, to tell tokens apart
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    used_at = models.DateTimeField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)

    @classmethod
    def issue(cls, access: Access, name: str, scope: str) -> str:
        """Returns the secret, which is stored nowhere."""
        secret = PREFIX + secrets.token_urlsafe(32)
        cls.objects.create(
            programme=access.programme,
            user=access.user,
            name=name,
            scope=scope,
            digest=digest_of(secret),
            ending=secret[-4:],
        )
        return secret
