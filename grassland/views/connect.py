"""Connecting a phone: the certificate, the steps, and the phone's check of itself. They need no login."""

from urllib.parse import urlsplit

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from grassland import serving
from grassland.tls.addresses import LOOPBACK, origin
from monitoring.field.labels import qr_code


def _secure_origins(request: HttpRequest) -> list[str]:
    """The one that this visitor has reached comes first."""
    origins = serving.current.origins() if serving.current else [settings.PUBLIC_URL]
    host = urlsplit(f"//{request.get_host()}").hostname
    if serving.current and serving.current.https_port and not origins:
        origins = [origin("https", LOOPBACK[0], serving.current.https_port)]
    secure = [each for each in origins if each.startswith("https://")]
    return sorted(secure, key=lambda each: urlsplit(each).hostname != host)


def connect(request: HttpRequest) -> HttpResponse:
    origins = _secure_origins(request)
    context: dict[str, object] = {"origins": origins}
    if origins and serving.current and serving.current.has_authority:
        from grassland.tls import authority

        root = authority.root_certificate(serving.tls_folder())
        hosts = (urlsplit(each).hostname or "" for each in origins)
        starts = [origin("http", host, serving.current.http_port) + reverse("connect") for host in hosts]
        context |= {
            "fingerprint": authority.fingerprint(root).replace(":", " "),
            "authority": root.subject.rfc4514_string().removeprefix("CN="),
        }
    else:
        starts = [each + reverse("phone-check") for each in origins]
    context["starts"] = [(address, qr_code(address)) for address in starts]
    return render(request, "installation/connect.html", context)


def authority_certificate(request: HttpRequest) -> HttpResponse:
    if not (serving.current and serving.current.has_authority):
        raise Http404
    from grassland.tls import authority

    response = HttpResponse((serving.tls_folder() / authority.ROOT).read_bytes())
    if "ios" in request.GET:  # Safari installs a profile only from a reply of this type that is no download
        response["Content-Type"] = "application/x-x509-ca-cert"
    else:  # Android's browsers try, and fail, to install that type themselves
        response["Content-Type"] = "application/octet-stream"
        response["Content-Disposition"] = 'attachment; filename="grassland-ca.crt"'
    return response


def phone_check(request: HttpRequest) -> HttpResponse:
    return render(request, "installation/phone_check.html")
