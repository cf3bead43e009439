"""Programmes, their members, and the lists of terms that each programme keeps."""

from dataclasses import dataclass

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    """A superuser is the installation's administrator. That alone opens no programme."""

    name = models.CharField(_("Full name"), max_length=100, blank=True)
    must_change_password = models.BooleanField(default=False)
    is_demo = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def device_key(self) -> str:
        """Names what a browser keeps for this user. An id alone would recur on a new installation."""
        return f"{self.pk}-{int(self.date_joined.timestamp()):x}"


class Role(models.TextChoices):
    MANAGER = "manager", _("Manager")
    FIELD = "field", _("Field team")
    SUPERVISOR = "supervisor", _("Supervisor")
    VERIFIER = "verifier", _("Verifier")


EVERYONE = tuple(Role)
EDITORS = (Role.MANAGER, Role.SUPERVISOR, Role.FIELD)
REVIEWERS = (Role.MANAGER, Role.SUPERVISOR)
MANAGERS = (Role.MANAGER,)
OFFICE = (*REVIEWERS, Role.VERIFIER)  # those who read results; a field member's menu is spared their lists


class Programme(models.Model):
    name = models.CharField(_("Programme name"), max_length=200)
    organisation = models.CharField(_("Organisation"), max_length=200, blank=True)
    allow_self_approval = models.BooleanField(
        _("Let the only reviewer approve their own entries"), default=False
    )
    is_demo = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    def lock(self) -> None:
        """Until the transaction ends, hold back this programme's other review steps and new results."""
        list(Programme.objects.select_for_update(no_key=True).filter(pk=self.pk).values_list("pk"))

    def has_one_reviewer(self) -> bool:
        return self.memberships.filter(active=True, role__in=REVIEWERS).count() == 1


class Membership(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(_("Role"), max_length=12, choices=Role)
    active = models.BooleanField(_("Has access"), default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["programme", "user"], name="one_membership")]


@dataclass(frozen=True)
class Access:
    """Who is acting, in which programme, in what role."""

    user: User
    programme: Programme
    role: str

    @classmethod
    def of(cls, user: User, programme_id: int) -> "Access | None":
        if not user.is_active or not 0 < programme_id <= models.BigIntegerField.MAX_BIGINT:
            return None
        mine = Programme.objects.raw(
            "SELECT p.*, m.role FROM core_programme p JOIN core_membership m ON m.programme_id = p.id"
            " WHERE p.id = %s AND m.user_id = %s AND m.active",
            [programme_id, user.pk],
        )
        return next((cls(user, programme, vars(programme).pop("role")) for programme in mine), None)

    @property
    def can_edit(self) -> bool:
        return self.role in EDITORS

    @property
    def can_review(self) -> bool:
        return self.role in REVIEWERS

    @property
    def can_manage(self) -> bool:
        return self.role in MANAGERS

    @property
    def role_name(self) -> str:
        return str(Role(self.role).label)


class Term(models.Model):
    """An entry of an editable list. Records store its name, so changing a list never changes data."""

    class List(models.TextChoices):
        GRASSLAND_TYPE = "grassland_type", _("Grassland types")
        DEGRADATION = "degradation", _("Degradation grades")
        ACTIVITY = "activity", _("Restoration activities")

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="terms")
    list = models.CharField(max_length=20, choices=List)
    name = models.CharField(_("Name"), max_length=100)
    name_en = models.CharField(_("English name"), max_length=100, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["programme", "list", "name"], name="one_term")]

    def __str__(self) -> str:
        return self.name_en if self.name_en and get_language() == "en" else self.name
