"""Verifying a package by upload."""

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from monitoring.core.auth.access import member
from monitoring.core.files import store_file
from monitoring.core.models import Access
from monitoring.text import Text
from reports.checking import request_check
from reports.frame import grouped
from reports.keys import current_key
from reports.models import IssuingKey, PackageCheck, Standing
from reports.package.verify import CHECKS, SIGNATURE, conclusion
from reports.page import language_now


class UploadForm(forms.Form):
    package = forms.FileField(
        label=_("Verification package (ZIP)"), widget=forms.FileInput({"accept": ".zip"})
    )


def _checks(access: Access) -> QuerySet[PackageCheck]:
    """A check is its author's own business."""
    return PackageCheck.objects.filter(programme=access.programme, checked_by=access.user)


def _verdict(check: PackageCheck) -> Text:
    return conclusion(check.outcome["verdict"], check.outcome["fingerprint"])


@member()
def upload(request: HttpRequest, access: Access) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        sent = form.cleaned_data["package"]
        return redirect(request_check(access, store_file(access.programme, access.user, sent.name, sent)))
    recent = [(check, _verdict(check)) for check in _checks(access).order_by("-pk")[:10]]
    key, retired = current_key(), IssuingKey.objects.filter(in_use=False).order_by("-pk")
    context = {
        "form": form,
        "recent": recent,
        "language": language_now(),
        "key": key,
        "key_groups": grouped(key.fingerprint),
        "retired": [(old, grouped(old.fingerprint)) for old in retired],
    }
    return render(request, "reports/verify.html", context)


@member()
def check(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    package_check = get_object_or_404(_checks(access), pk=pk)
    outcome, report = package_check.outcome, package_check.report
    # The fingerprint is the manifest's hash, so it vouches only for files that match the manifest.
    same = bool(report and report.fingerprint == outcome["fingerprint"] and outcome["checks"].get("hashes"))
    steps = ({"signature": SIGNATURE} if "signature" in outcome["checks"] else {}) | CHECKS
    signer = outcome.get("key", "")
    context = {
        "signer": grouped(signer),
        "own_key": IssuingKey.objects.filter(fingerprint=signer).first(),
        "check": package_check,
        "outcome": outcome,
        "verdict": _verdict(package_check),
        "steps": [(text, outcome["checks"].get(key)) for key, text in steps.items()],
        "report": report,
        "same": same,
        "in_force": bool(report and report.standing == Standing.VALID),
        "digest": grouped(outcome["digest"]),
    }
    return render(request, "reports/check.html", context)
