"""The page of tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from monitoring.api.models import Token
from monitoring.api.reference import reference
from monitoring.core.auth.access import member
from monitoring.core.models import Access

__all__ = ["TokenForm", "reference", "revoke", "tokens"]


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "scope"]

    def __init__(self, access: Access, data: Any) -> None:
        super().__init__(data, label_suffix="")
        if not access.can_edit:
            self.fields["scope"].choices = Token.Scope.choices[:1]  # type: ignore[attr-defined]


def _visible(access: Access) -> QuerySet[Token]:
    tokens = Token.objects.filter(programme=access.programme)
    return tokens if access.can_manage else tokens.filter(user=access.user)


@never_cache
@member()
def tokens(request: HttpRequest, access: Access) -> HttpResponse:
    form = TokenForm(access, request.POST or None)
    secret = ""
    if form.is_valid():
        secret, form = Token.issue(access, **form.cleaned_data), TokenForm(access, None)
    listed = _visible(access).select_related("user").order_by(F("revoked_at").desc(nulls_first=True), "-pk")
    context = {
        "form": form,
        "secret": secret,
        "tokens": listed,
        "root": request.build_absolute_uri("/api/v1/"),
    }
    return render(request, "api/tokens.html", context)


@member()
@require_POST
def revoke(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    token = get_object_or_404(_visible(access), pk=pk)
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
    messages.success(request, _("The token “%(name)s” no longer works.") % {"name": token.name})
    return redirect("tokens:list", access.programme.pk)
