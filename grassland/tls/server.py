"""Serve the application over TLS, and keep its certificate current.

uvicorn shakes hands without a thread for each, so a phone that loses its signal holds up nobody else.
"""

import logging
import socket
import ssl
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import uvicorn
from a2wsgi import WSGIMiddleware
from cryptography import x509

from grassland.tls import authority
from grassland.tls.addresses import LOOPBACK, is_private, network_hosts
from monitoring.methods.notes import Refusal, note

logger = logging.getLogger(__name__)
CHECK_SECONDS = 30
THREADS = 24  # an upload on a weak signal keeps its thread for as long as it lasts


class Certificate(NamedTuple):
    """The user's own, or else the local authority's for this computer's present addresses."""

    folder: Path
    listening_on: str
    own: Path | None = None
    own_key: Path | None = None

    @property
    def path(self) -> Path:
        return self.own or self.folder / authority.SERVER

    def hosts(self) -> list[str]:
        """Those by which other devices can reach the server, and will trust it."""
        if not self.own:
            return [host for host in network_hosts(self.listening_on) if is_private(host)]
        named = authority.hosts_of(x509.load_pem_x509_certificates(self.own.read_bytes())[0])
        return sorted(host for host in named if "*" not in host and host not in LOOPBACK)

    def renew(self) -> None:
        if not self.own:
            authority.renew(self.folder, {*LOOPBACK, *self.hosts()})

    def load(self, context: ssl.SSLContext) -> None:
        try:
            # Tried apart first: a failure would leave the serving context with half a pair.
            for each in (ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), context):
                each.load_cert_chain(self.path, self.own_key, password="")
        except OSError as error:
            cause = getattr(error, "reason", None) or error.strerror
            raise Refusal(note("serving.bad_certificate", path=str(self.path), cause=cause)) from None

    def context(self) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.renew()
        self.load(context)
        return context


def _keep_current(certificate: Certificate, context: ssl.SSLContext, stop: threading.Event) -> None:
    loaded = certificate.path.read_bytes()
    while not stop.wait(CHECK_SECONDS):
        try:
            certificate.renew()
            if (content := certificate.path.read_bytes()) != loaded:
                certificate.load(context)
                loaded = content
        except Exception:
            logger.exception("Could not renew the certificate")


def serve(
    application: Callable[..., Any],
    listener: socket.socket,
    certificate: Certificate,
    context: ssl.SSLContext,
) -> None:
    config = uvicorn.Config(
        WSGIMiddleware(application, workers=THREADS),
        loop="asyncio",
        http="h11",
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=60,
        timeout_graceful_shutdown=5,
    )
    config.load()
    config.ssl = context
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)  # to notice phones that have gone
    stop = threading.Event()
    threading.Thread(target=_keep_current, args=(certificate, context, stop), name="tls", daemon=True).start()
    try:
        uvicorn.Server(config).run(sockets=[listener])
    except KeyboardInterrupt:
        pass
    finally:
        stop.set()
