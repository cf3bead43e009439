import pkgutil
from importlib import import_module

from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from monitoring.core.kinds import KINDS
from tests.demo import routes as tables
from tests.demo.routes import ALL

# Routes outside any programme: what an anonymous visitor gets. The API has its own test of every operation.
OUTSIDE = {
    "start": ((), 302),
    "health": ((), 200),
    "setup": (("guess",), 404),
    "login": ((), 200),
    "logout": ((), 405),
    "csrf": ((), 200),
    "password": ((), 302),
    "language": (("en",), 302),
    "programmes": ((), 302),
    "connect": ((), 200),
    "authority-certificate": ((), 404),
    "phone-check": ((), 200),
    "administration": ((), 302),
    "download-backup": ((), 302),
    "offline": ((), 200),
    "service-worker": ((), 200),
    "manifest": ((), 200),
}


def route_names(resolver, prefix="", namespace=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from route_names(entry, prefix + str(entry.pattern), inner)
        elif not f"{prefix}{entry.pattern}".lstrip("^").startswith("api/"):
            yield f"{namespace}{entry.name}"


def status(client, route, programme):
    url = reverse(route.name, args=[programme.pk, *route.args])
    with transaction.atomic():
        send = client.get if route.post is None else client.post
        reply = send(url, route.post, query_params=route.query)
        transaction.set_rollback(True)
    return "login" if reply.status_code == 302 and reply.url.startswith("/login/") else reply.status_code


def test_every_route_as_anonymous_outsider_and_each_role(demo, other_cast, as_user):
    modules = [import_module(f"{tables.__name__}.{m.name}") for m in pkgutil.iter_modules(tables.__path__)]
    routes = [route for module in modules for route in module.routes(demo)]
    assert set(route_names(get_resolver())) == {route.name for route in routes} | set(OUTSIDE)
    assert {route.args[0] for route in routes if route.name == "records:new"} == set(KINDS)

    anonymous, outsider = Client(), as_user(other_cast.manager)
    members = {role: as_user(getattr(demo, role)) for role in ALL}
    wrong = [
        (name, "anonymous")
        for name, (args, expected) in OUTSIDE.items()
        if Client().get(reverse(name, args=args)).status_code != expected
    ]
    for route in routes:
        tries = [
            ("anonymous", anonymous, demo.programme, {"login"}),
            ("outsider", outsider, demo.programme, {404}),
        ]
        if any(isinstance(arg, int) for arg in route.args) or route.name == "go":
            tries.append(("outsider, through their own programme", outsider, other_cast.programme, {404}))
        for role, client in members.items():
            tries.append(
                (role, client, demo.programme, {200, 202, 302} if role in route.roles else {route.refusal})
            )
        for who, client, programme, expected in tries:
            if (got := status(client, route, programme)) not in expected:
                wrong.append((route.name, route.args, who, got))
    assert wrong == []
