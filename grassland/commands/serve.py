"""`grassland serve`: prepare the installation and serve it, with a worker thread unless Redis is set."""

import argparse
import errno
import os
import socket
import ssl
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from grassland.calc import default_language
from grassland.commands import refusing, start_django
from grassland.tls.addresses import LOOPBACK, is_private, network_hosts
from monitoring.methods.notes import Note, note
from monitoring.wording import explain

if TYPE_CHECKING:
    from grassland.serving import Serving

HTTP_PORT, HTTPS_PORT = 8000, 8443


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="grassland serve", description="Run the application.")
    parser.add_argument(
        "--demo", action="store_true", help="add a programme of invented data; print its logins"
    )
    parser.add_argument(
        "--host", help="address to listen on (default: this computer only; with --https, the local network)"
    )
    parser.add_argument("--port", type=int, help=f"default: {HTTP_PORT}; with --https, {HTTPS_PORT}")
    parser.add_argument("--https", action="store_true", help="serve TLS, which phones need for offline entry")
    parser.add_argument(
        "--http-port",
        type=int,
        help=f"with --https: for this computer, and for phones to fetch the certificate (default: {HTTP_PORT})",
    )
    parser.add_argument("--cert", type=Path, help="your own certificate and its chain (PEM); implies --https")
    parser.add_argument("--key", type=Path, help="its private key (PEM), unless that is in the same file")
    parser.add_argument("--open", action="store_true", help="open the application in this computer's browser")
    options = parser.parse_args(argv)
    options.https = options.https or bool(options.cert)
    if (options.key and not options.cert) or (options.http_port is not None and not options.https):
        parser.error("--key needs --cert, and --http-port needs --https")
    options.host = options.host or ("0.0.0.0" if options.https else "127.0.0.1")
    if options.port is None:
        options.port = HTTPS_PORT if options.https else HTTP_PORT
    return options


def welcome(address: str, demo: bool) -> None:
    from grassland.demo import demo_logins
    from monitoring.core.auth.accounts import setup_path

    if demo:
        print("正在准备演示项目（虚构数据）… Preparing the demo programme (invented data)…", flush=True)
        logins = demo_logins()
        print("演示账号 Demo logins (new passwords at every start):")
        for role, username, password in logins:
            print(f"  {role:<12}{username:<18}{password}")
    if path := setup_path():
        print(f"创建管理员（链接仅可使用一次）Create the administrator (one-time link):\n  {address}{path}")
    print(f"草地碳汇监测 Grassland: {address}/", flush=True)


def _tell(why: Note) -> None:
    print(explain(why, default_language()), file=sys.stderr, flush=True)


def _listen(host: str, port: int) -> socket.socket | Note:
    place = f"{host}:{port}"
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OverflowError:
        return note("operation.no_such_port", place=place)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            return note("operation.port_taken", place=place)
        return note("operation.cannot_listen", place=place, cause=str(error))


def _plain_listener(options: argparse.Namespace) -> socket.socket | Note:
    """Beside the TLS one. No phone keeps anything at this port, so any free one will do."""
    if options.http_port is not None:
        return _listen(options.host, options.http_port)
    usual = _listen(options.host, HTTP_PORT)
    return _listen(options.host, 0) if isinstance(usual, Note) else usual


def _address_file() -> Path:
    from grassland.installation import data_folder

    return data_folder() / "address.txt"


def _open_running_server() -> bool:
    """A second double-click opens the browser on the server that the first one started."""
    from grassland.installation import data_folder
    from grassland.locks import server_is_running

    if not (_address_file().exists() and server_is_running(data_folder())):
        return False
    webbrowser.open(_address_file().read_text(encoding="utf-8"))
    return True


def _may_go_on(serving: "Serving") -> bool:
    """Warn before a new address strands entries, and let someone at the keyboard turn back."""
    from grassland.serving import stranded_entries

    warnings = stranded_entries(serving)
    for warning in warnings:
        _tell(warning)
    if not (warnings and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        return True
    answer: list[str] = []
    asking = threading.Thread(target=lambda: answer.append(sys.stdin.readline()), daemon=True)
    _tell(note("serving.go_on"))
    asking.start()
    asking.join(30)  # a computer that starts by itself has nobody to answer
    return not "".join(answer).strip().lower().startswith("n")


def _announce(serving: "Serving", options: argparse.Namespace) -> None:
    from django.conf import settings

    from monitoring.core.auth.accounts import setup_path

    address = settings.PUBLIC_URL or serving.local()
    if serving.has_authority and (public := [h for h in network_hosts(options.host) if not is_private(h)]):
        _tell(note("serving.public_address", hosts=public))
    if options.https:
        secure = serving.origins() or [f"https://127.0.0.1:{serving.https_port}"]
        print(f"手机请先打开 Phones start at: {serving.local()}/connect/ → {secure[0]}")
    welcome(address, options.demo)
    _address_file().write_text(f"{address}/", encoding="utf-8")
    if options.open:
        first_page = address + (setup_path() or "/")
        threading.Thread(target=webbrowser.open, args=(first_page,), daemon=True).start()


def main(argv: Sequence[str]) -> int:
    options = parse(argv)
    listener = _listen(options.host, options.port)
    plain = _plain_listener(options) if options.https and not isinstance(listener, Note) else listener
    if isinstance(listener, Note) or isinstance(plain, Note):
        if options.open and _open_running_server():
            return 0
        _tell(next(each for each in (listener, plain) if isinstance(each, Note)))
        return 1
    if options.host not in LOOPBACK and not os.environ.get("GRASSLAND_URL"):
        # Phones reach such a server by whatever address the local network gave it.
        os.environ.setdefault("GRASSLAND_HOSTS", "*")
    if options.https:
        os.environ["GRASSLAND_OWN_TLS"] = "1"
    start_django()

    from grassland import serving
    from grassland.locks import installation_lock
    from grassland.upgrade import prepare

    with refusing(), installation_lock(exclusive=False):
        prepare()
        serving.current, context = serving.Serving(options.host, plain.getsockname()[1]), None
        if options.https:
            from grassland.tls.server import Certificate

            certificate = Certificate(serving.tls_folder(), options.host, options.cert, options.key)
            context = certificate.context()
            ports = plain.getsockname()[1], listener.getsockname()[1]
            serving.current = serving.Serving(options.host, *ports, certificate)
        if not _may_go_on(serving.current):
            return 1
        _announce(serving.current, options)
        run(plain, listener if context else None, context)
    return 0


def run(
    listener: socket.socket, secure: socket.socket | None = None, context: ssl.SSLContext | None = None
) -> None:
    import waitress
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application
    from django.db import connections

    from grassland import serving
    from grassland.backup.daily import start_schedule
    from grassland.celery import embedded_worker

    application = get_wsgi_application()

    def serve_plain() -> None:
        waitress.serve(
            application,
            sockets=[listener],
            threads=8,
            ident="grassland",
            # Above the application's own limit, so that a near miss is explained in the user's language.
            max_request_body_size=2 * settings.UPLOAD_LIMIT_MB * 1024**2,
            clear_untrusted_proxy_headers=not settings.PROXIES,
            _quiet=True,
        )

    connections.close_all()
    start_schedule(threading.Event())
    with nullcontext() if settings.REDIS_URL else embedded_worker():
        if secure and context and serving.current and serving.current.certificate:
            from grassland.tls import server

            threading.Thread(target=serve_plain, name="http", daemon=True).start()
            server.serve(application, secure, serving.current.certificate, context)
        else:
            serve_plain()
