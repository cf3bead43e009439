"""The installation's signing keys. They live in the database, so every worker and every backup has them."""

from django.db import transaction
from django.utils import timezone

from reports.models import IssuingKey
from reports.package.signatures import SigningKey


def current_key() -> IssuingKey:
    """Made on first use. Processes that ask together get the same one."""
    if key := IssuingKey.objects.filter(in_use=True).first():
        return key
    made = SigningKey.generate()
    defaults = {"secret": made.secret.hex(), "fingerprint": made.fingerprint}
    return IssuingKey.objects.get_or_create(in_use=True, defaults=defaults)[0]


def signing_key() -> SigningKey:
    return SigningKey(bytes.fromhex(current_key().secret))


@transaction.atomic
def replace_key(leaked: bool = False) -> IssuingKey:
    """The old key's secret is erased. Its fingerprint is kept, for the packages that it signed."""
    IssuingKey.objects.filter(in_use=True).update(
        in_use=False, secret="", retired_at=timezone.now(), leaked=leaked
    )
    return current_key()
