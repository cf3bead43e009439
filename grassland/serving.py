"""The addresses that `grassland serve` answers on, and those that phones know but it no longer has."""

from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils import timezone

from grassland.tls.addresses import EVERY_ADDRESS, network_hosts, origin
from monitoring.methods.notes import Note, note

if TYPE_CHECKING:
    from grassland.tls.server import Certificate

LONGEST_TRIP = timedelta(days=90)


@dataclass(frozen=True)
class Serving:
    host: str
    http_port: int
    https_port: int | None = None
    certificate: "Certificate | None" = None

    def origins(self) -> list[str]:
        """Where phones enter data, the likeliest first."""
        if settings.PUBLIC_URL:
            return [settings.PUBLIC_URL]
        if self.certificate and self.https_port:
            return [origin("https", host, self.https_port) for host in self.certificate.hosts()]
        return [origin("http", host, self.http_port) for host in network_hosts(self.host)]

    def local(self) -> str:
        """For the browser of this computer, which needs no certificate."""
        host = dict(zip(EVERY_ADDRESS, ("127.0.0.1", "::1"), strict=True)).get(self.host, self.host)
        return origin("http", host, self.http_port)

    @property
    def has_authority(self) -> bool:
        return bool(self.certificate and not self.certificate.own)


current: Serving | None = None  # None under gunicorn, and in commands that serve nothing


def tls_folder() -> Path:
    return Path(settings.DATA) / "tls"


def stranded_entries(serving: Serving) -> list[Note]:
    """A browser keeps entries by address, so those made at one that is no longer served cannot be sent."""
    from monitoring.field.models import PhoneAddress

    origins = serving.origins()
    lost = PhoneAddress.objects.filter(used_at__gt=timezone.now() - LONGEST_TRIP).exclude(origin__in=origins)
    people: dict[str, list[str]] = {}
    for row in lost.select_related("user").order_by("origin", "pk"):
        people.setdefault(row.origin, []).append(str(row.user))
    return [note("serving.stranded", old=old, people=names) for old, names in people.items()]
