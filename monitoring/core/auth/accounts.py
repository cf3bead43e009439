"""Accounts and memberships, arranged so that control of one programme never opens another."""

import secrets

from axes.utils import reset
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import salted_hmac

from monitoring.core.models import Access, Event, Membership, Programme, Role, User
from monitoring.core.terms import seed_terms
from monitoring.methods.notes import Refusal, note

PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that look alike


def setup_token() -> str | None:
    """The secret in the link that creates the administrator. There is none once one exists."""
    if User.objects.filter(is_superuser=True).exists():
        return None
    return salted_hmac("grassland.setup", "administrator", algorithm="sha256").hexdigest()[:40]


def setup_path() -> str | None:
    token = setup_token()
    return token and reverse("setup", args=[token])


def new_password(user: User, must_change: bool = True) -> str:
    """Set a random password, which ends the account's sessions and lifts any lockout."""
    password = "-".join("".join(secrets.choice(PASSWORD_LETTERS) for _ in range(4)) for _ in range(3))
    user.set_password(password)
    user.must_change_password = must_change
    user.save(update_fields=["password", "must_change_password"])
    reset(username=user.username)
    return password


@transaction.atomic
def create_programme(name: str, manager: User, organisation: str = "", is_demo: bool = False) -> Programme:
    programme = Programme.objects.create(name=name, organisation=organisation, is_demo=is_demo)
    Membership.objects.create(programme=programme, user=manager, role=Role.MANAGER)
    seed_terms(programme)
    return programme


def log_programme(access: Access, action: str, what: str) -> None:
    ref = f"programme:{access.programme.pk}"
    Event.objects.create(programme=access.programme, ref=ref, action=action, user=access.user, reason=what)


@transaction.atomic
def existing_account(access: Access, username: str) -> User | None:
    """The account that `add_member` would bring in. Raises Refusal if this user may not."""
    user = User.objects.select_for_update().filter(username__iexact=username).first()
    if user and user.memberships.filter(programme=access.programme).exists():
        raise Refusal(note("core.already_member", username=username))
    if user and access.user.is_superuser and user.is_demo:
        raise Refusal(note("core.demo_account", username=username))
    if user and not access.user.is_superuser:
        raise Refusal(note("core.username_taken", username=username))
    return user


@transaction.atomic
def add_member(access: Access, username: str, name: str, role: str) -> tuple[User, str]:
    """Create an account in this programme, and return it with its first password.

    Only the administrator may bring in an account that exists. It gets a new password too, because the
    managers of its other programme may know the present one.
    """
    user = existing_account(access, username) or User.objects.create_user(username, name=name)
    Membership.objects.create(programme=access.programme, user=user, role=role)
    log_programme(access, Event.Action.ADD_MEMBER, f"{user.username} ({role})")
    return user, new_password(user)


def may_reset(access: Access, user: User) -> bool:
    """A manager resets only an account that has never belonged to another programme."""
    if user == access.user:
        return False
    if access.user.is_superuser:
        return True
    return not user.is_superuser and not user.memberships.exclude(programme=access.programme).exists()


@transaction.atomic
def reset_password(access: Access, member: Membership) -> str:
    user = User.objects.select_for_update().get(pk=member.user_id)
    if not may_reset(access, user):
        raise Refusal(note("core.cannot_reset", username=user.username))
    log_programme(access, Event.Action.RESET_PASSWORD, user.username)
    return new_password(user)


@transaction.atomic
def change_member(access: Access, member: Membership, role: str, active: bool) -> None:
    access.programme.lock()
    others = access.programme.memberships.filter(active=True, role=Role.MANAGER).exclude(pk=member.pk)
    if not (active and role == Role.MANAGER) and not others.exists():
        raise Refusal(note("core.last_manager"))
    Membership.objects.filter(pk=member.pk).update(role=role, active=active)
    log_programme(access, Event.Action.CHANGE_MEMBER, f"{member.user.username} ({role if active else '—'})")
