"""A manager's pages for the programme's own fields."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import MANAGERS, member
from monitoring.core.custom.forms import CustomFieldForm, log_change
from monitoring.core.custom.models import CustomField
from monitoring.core.models import Access


def _saved(request: HttpRequest, access: Access) -> HttpResponse:
    messages.success(request, _("Saved. Phones get the change when they next update their sites."))
    return redirect("custom:list", access.programme.pk)


@member(MANAGERS)
def field_list(request: HttpRequest, access: Access) -> HttpResponse:
    form = CustomFieldForm(request.POST or None, access=access)
    if form.is_valid():
        form.save()
        return _saved(request, access)
    every = list(CustomField.objects.filter(programme=access.programme))
    groups = [
        (title, [f for f in every if f.target == target]) for target, title in CustomField.Target.choices
    ]
    return render(request, "core/custom_fields.html", {"form": form, "groups": [g for g in groups if g[1]]})


@member(MANAGERS)
def edit_field(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    field = get_object_or_404(CustomField.objects.filter(programme=access.programme), pk=pk)
    title = field.name
    form = CustomFieldForm(request.POST or None, access=access, instance=field)
    if form.is_valid():
        form.save()
        return _saved(request, access)
    return render(request, "core/plain_form.html", {"form": form, "title": title})


@member(MANAGERS)
@require_POST
def retire_field(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Or use it again. A field is never deleted: history and unsent entries may still name it."""
    field = get_object_or_404(CustomField.objects.filter(programme=access.programme), pk=pk)
    field.retired = "restore" not in request.POST
    field.save(update_fields=["retired"])
    log_change(access, field, "−" if field.retired else "＋")
    return _saved(request, access)
