"""From a request's token to the same `Access` that the pages use."""

from datetime import timedelta

from django.http import HttpRequest
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from ninja.errors import HttpError
from ninja.security import HttpBearer

from monitoring.api.models import Token, digest_of
from monitoring.core.models import Access
from monitoring.core.models.people import EDITORS, EVERYONE

USE_NOTED_EVERY = timedelta(minutes=5)


class Request(HttpRequest):
    """A request that has passed `Bearer`."""

    auth: Access
    token: Token


def follow_language(request: HttpRequest) -> None:
    if request.headers.get("Accept-Language", "").startswith("en"):
        translation.activate("en")  # until the language middleware restores its own


class Bearer(HttpBearer):
    """A token from the programme's page of API tokens. Cookies count for nothing here."""

    def __init__(self, roles: tuple[str, ...], *scopes: str) -> None:
        super().__init__()
        self.roles, self.scopes = roles, scopes

    def __call__(self, request: HttpRequest) -> Access | None:
        follow_language(request)
        return super().__call__(request)

    def authenticate(self, request: HttpRequest, token: str) -> Access | None:
        stored = Token.objects.select_related("user").filter(digest=digest_of(token), revoked_at=None).first()
        access = Access.of(stored.user, stored.programme_id) if stored else None
        if stored is None or access is None:
            return None
        now = timezone.now()
        if stored.used_at is None or stored.used_at < now - USE_NOTED_EVERY:
            Token.objects.filter(pk=stored.pk).update(used_at=now)
        if stored.scope not in self.scopes:
            raise HttpError(403, _("This token's scope does not cover this. Create a token that does."))
        require_role(access, self.roles)
        request.token = stored  # type: ignore[attr-defined]
        return access


def require_role(access: Access, roles: tuple[str, ...]) -> None:
    if access.role not in roles:
        raise HttpError(403, _("Ask the programme's manager if you need another role."))


ANY = Bearer(EVERYONE, *Token.Scope)
READ = Bearer(EVERYONE, Token.Scope.READ, Token.Scope.WRITE)
READ_WORK = Bearer(EDITORS, Token.Scope.READ, Token.Scope.WRITE)
WRITE = Bearer(EDITORS, Token.Scope.WRITE)
UPLOAD = Bearer(EDITORS, Token.Scope.WRITE, Token.Scope.UPLOAD)
