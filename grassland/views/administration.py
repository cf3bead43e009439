"""The administrator's page: whether the data is safe, and the latest backup."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from tempfile import TemporaryFile

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from grassland import health
from grassland.backup import daily
from grassland.locks import daily_backup_is_running
from monitoring.core.models import User
from monitoring.field.models import PhoneAddress

View = Callable[[HttpRequest], HttpResponseBase]
JOBS_SHOWN = 20


def administrator(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponseBase:
        if not (isinstance(request.user, User) and request.user.is_superuser):
            raise PermissionDenied
        return redirect("password") if request.user.must_change_password else view(request)

    return login_required(guarded)


class SecondFolderForm(forms.Form):
    folder = forms.CharField(
        label=gettext_lazy("Second folder for backups"),
        help_text=gettext_lazy(
            "A folder on another disk, a USB drive or a network share of the server's computer."
        ),
        required=False,
        max_length=500,
    )

    def clean_folder(self) -> Path | None:
        if not (typed := self.cleaned_data["folder"].strip('"')):
            return None
        folder = Path(typed)
        try:
            if folder.is_absolute() and not folder.resolve().is_relative_to(settings.DATA):
                TemporaryFile(dir=folder).close()
                return folder
        except OSError:
            pass
        raise forms.ValidationError(
            _("Give the full path of an existing folder that can be written to, outside the data folder.")
        )


@administrator
def administration(request: HttpRequest) -> HttpResponse:
    action = request.POST.get("action")
    form = SecondFolderForm(
        request.POST if action == "folder" else None,
        initial={"folder": daily.second_folder()},
        label_suffix="",
    )
    if form.is_valid():
        daily.set_second_folder(form.cleaned_data["folder"])
    if "carried" in request.POST:
        PhoneAddress.objects.filter(origin=request.POST["carried"]).delete()
        return redirect("administration")
    if action == "backup" or form.is_valid():
        daily.start_backup()
        messages.success(request, _("A backup has been started. Open this page again in a few minutes."))
        return redirect("administration")
    findings = sorted(health.run_checks(*health.RUNNING), key=lambda finding: finding.level == "ok")
    context = {
        "form": form,
        "findings": findings,
        "faults": sum(finding.level == "fault" for finding in findings),
        "backup": daily.read_status().last_good(),
        "running": daily_backup_is_running(),
        "jobs": health.stuck_jobs().select_related("programme").order_by("pk")[:JOBS_SHOWN],
    }
    return render(request, "installation/administration.html", context)


@administrator
def download_backup(request: HttpRequest) -> HttpResponseBase:
    if not (path := daily.read_status().last_good()):
        raise Http404
    return FileResponse(path.open("rb"), as_attachment=True, filename=f"grassland-{path.name}")
