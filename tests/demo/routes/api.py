from monitoring.api.models import Token
from tests.demo.routes import ALL, MANAGER, Route


def routes(demo):
    Token.issue(demo.access("manager"), "station", "upload")
    return [
        Route("tokens:list", ALL),
        Route("tokens:list", ALL, post={"name": "script", "scope": "read"}),
        Route("tokens:revoke", MANAGER, (Token.objects.get().pk,), post={}, refusal=404),
    ]
