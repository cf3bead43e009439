"""`grassland serve`: prepare the installation and serve it, with a worker thread unless Redis is set."""

import argparse
import errno
import os
import socket
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from grassland.commands import refusing, start_django

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="grassland serve", description="Run the application.")
    parser.add_argument(
        "--demo", action="store_true", help="add a programme of invented data; print its logins"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: this computer only)"
    )
    parser.add_argument("--port", type=int, default=8000)
    return parser.parse_args(argv)


def welcome(address: str, demo: bool) -> None:
    from grassland.demo import demo_logins
    from monitoring.core.accounts import setup_path

    if demo:
        print("正在准备演示项目（虚构数据）… Preparing the demo programme (invented data)…", flush=True)
        logins = demo_logins()
        print("演示账号 Demo logins (new passwords at every start):")
        for role, username, password in logins:
            print(f"  {role:<12}{username:<18}{password}")
    if path := setup_path():
        print(f"创建管理员（链接仅可使用一次）Create the administrator (one-time link):\n  {address}{path}")
    print(f"草地碳汇监测 Grassland: {address}/", flush=True)


def _why_not_listening(options: argparse.Namespace, error: Exception) -> str:
    from grassland.calc import default_language
    from monitoring.methods.notes import note
    from monitoring.wording import explain

    place = f"{options.host}:{options.port}"
    if isinstance(error, OverflowError):
        why = note("operation.no_such_port", place=place)
    elif getattr(error, "errno", None) == errno.EADDRINUSE:
        why = note("operation.port_taken", place=place)
    else:
        why = note("operation.cannot_listen", place=place, cause=str(error))
    return explain(why, default_language())


def main(argv: Sequence[str]) -> int:
    options = parse(argv)
    family = socket.AF_INET6 if ":" in options.host else socket.AF_INET
    try:
        listener = socket.create_server((options.host, options.port), family=family)
    except (OSError, OverflowError) as error:
        print(_why_not_listening(options, error), file=sys.stderr)
        return 1
    if options.host not in LOOPBACK and not os.environ.get("GRASSLAND_URL"):
        # Phones reach such a server by whatever address the local network gave it.
        os.environ.setdefault("GRASSLAND_HOSTS", "*")
    start_django()

    from django.conf import settings

    from grassland.locks import installation_lock
    from grassland.upgrade import prepare

    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(options.host, options.host)
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    with refusing(), installation_lock(exclusive=False):
        prepare()
        welcome(settings.PUBLIC_URL or address, options.demo)
        run(listener)
    return 0


def run(listener: socket.socket) -> None:
    import waitress
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application
    from django.db import connections

    from grassland.celery import embedded_worker

    connections.close_all()
    with nullcontext() if settings.REDIS_URL else embedded_worker():
        waitress.serve(
            get_wsgi_application(),
            sockets=[listener],
            threads=8,
            ident="grassland",
            # Above the application's own limit, so that a near miss is explained in the user's language.
            max_request_body_size=2 * settings.UPLOAD_LIMIT_MB * 1024**2,
            clear_untrusted_proxy_headers=not settings.PROXIES,
            _quiet=True,
        )
