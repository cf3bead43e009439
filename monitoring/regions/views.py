"""The choice of a method, many boundaries at once, and an account's rasters."""

from django.contrib import messages
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from monitoring.calculations import calculation
from monitoring.core.auth.access import EDITORS, member
from monitoring.core.files import send_file
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access
from monitoring.methods.notes import Refusal
from monitoring.regions.descriptions import GUIDES
from monitoring.regions.models import RasterLayer, Region, RemoteSensing
from monitoring.regions.region_forms import BoundariesForm

SHOWN_PER_KIND = 3


@member()
def accounts(request: HttpRequest, access: Access) -> HttpResponse:
    region = request.GET.get("region", "")
    methods = [
        {
            "kind": kind,
            "guide": guide,
            "clause": calculation(model.calculation).clause,
            "recent": kind.records(access).order_by("-updated_at")[:SHOWN_PER_KIND],
            "list_url": kind.list_url(access.programme),
            "new_url": kind.new_url(access.programme) + (f"?region={region}" if region.isdecimal() else ""),
        }
        for model, guide in GUIDES.items()
        for kind in [KINDS[model.slug]]
    ]
    context = {"methods": methods, "has_regions": Region.objects.visible_to(access).exists()}
    return render(request, "regions/accounts.html", context)


@member(EDITORS)
def boundaries(request: HttpRequest, access: Access) -> HttpResponse:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = BoundariesForm(*sent, access=access, initial=request.GET.dict())
    if form.is_valid():
        try:
            form.commit()
        except Refusal as refusal:
            form.add_error(None, say(refusal))
        except IntegrityError:
            form.add_error(None, _("Someone has just added one of these regions. Upload the file again."))
        else:
            messages.success(request, _("Boundaries stored: %(count)s.") % {"count": len(form.regions)})
            for remark in form.found.notes[:10]:
                messages.warning(request, say(remark))
            return redirect(KINDS[Region.slug].list_url(access.programme))
    return render(request, "regions/boundaries.html", {"form": form})


@member()
def raster(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    layers = RasterLayer.objects.filter(account__in=RemoteSensing.objects.visible_to(access))
    return send_file(get_object_or_404(layers, pk=pk).upload)
