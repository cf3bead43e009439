"""The species list as the quadrat form's script takes it, and the names in quadrats that it lacks."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from monitoring.core.auth.access import EDITORS, REVIEWERS, member
from monitoring.core.models import Access
from monitoring.surveys.forms.species import UnlistedFormSet
from monitoring.surveys.models import Species
from monitoring.surveys.species import offered_species, sound_alikes, unlisted_names

NAMES_AT_ONCE = 200


@member(EDITORS)
def offered(request: HttpRequest, access: Access) -> HttpResponse:
    return JsonResponse({"species": offered_species(access.programme)})


@member(REVIEWERS)
def unlisted(request: HttpRequest, access: Access) -> HttpResponse:
    """Add or merge them, all in one form. For the page of the list, only their number."""
    names = unlisted_names(access.programme)
    if request.headers.get("HX-Request"):
        return render(request, "surveys/unlisted_notice.html", {"count": len(names)})
    shown = names[:NAMES_AT_ONCE]
    if request.method == "POST":
        formset = UnlistedFormSet(request.POST, access=access)
        if formset.is_valid():
            messages.success(request, _("Names added or merged: %(count)s.") % {"count": formset.save()})
            return redirect("records:list", access.programme.pk, Species.slug)
    else:
        formset = UnlistedFormSet(
            initial=[{"name": each.name, "wanted": True} for each in shown], access=access
        )
    listed = list(Species.objects.visible_to(access).filter(same_as="").values_list("name", flat=True))
    written = [form["name"].value() or "" for form in formset]
    counts, alike = dict(names), sound_alikes(written, listed)
    context = {
        "title": _("Names that are not on the species list"),
        "formset": formset,
        "rows": [
            (form, name, counts.get(name), alike.get(name))
            for form, name in zip(formset, written, strict=True)
        ],
        "targets": [*listed, *written],
        "more": len(names) - len(shown),
    }
    return render(request, "surveys/unlisted.html", context)
