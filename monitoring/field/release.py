"""The files of the offline page, and the version by which a phone learns that they have changed."""

import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils import translation

from monitoring.core.views import manual
from monitoring.field.words import words
from monitoring.version import VERSION

STYLES = (
    "vendor/bootstrap/bootstrap.min.css",
    "vendor/leaflet/leaflet.css",
    "core/app.css",
    "surveys/surveys.css",
    "surveys/species.css",
    "field/field.css",
)
SCRIPTS = (
    "core/browser.js",
    "vendor/leaflet/leaflet.js",
    "vendor/jsqr/jsQR.js",
    "core/position.js",
    "core/forms.js",
    "surveys/layers.js",
    "surveys/earlier.js",
    "surveys/species.js",
    "field/map.js",
    "field/page.js",
    "field/store.js",
    "field/sync.js",
    "field/pack.js",
    "field/transfer.js",
    "field/photos.js",
    "field/errors.js",
    "field/editor.js",
    "field/readiness.js",
    "field/walk.js",
    "field/scan.js",
    "field/guide.js",
    "field/views.js",
    "field/main.js",
)
ICONS = ("core/icon.svg", "field/icon-192.png", "field/icon-512.png")


def source(name: str) -> bytes:
    return Path(str(finders.find(name))).read_bytes()


@cache
def address(name: str) -> str:
    """Distinct for each content, so that the phone's copy never stands in for a newer one."""
    return f"{static(name)}?v={hashlib.sha256(source(name)).hexdigest()[:12]}"


def page(language: str) -> str:
    """It holds nothing about any user or programme: all of that is in each user's own database."""
    with translation.override(language):
        context = {
            "language": language,
            "styles": [address(name) for name in STYLES],
            "scripts": [address(name) for name in SCRIPTS],
            "icon": address(ICONS[0]),
            "touch_icon": address(ICONS[1]),
            "words": words(),
            "guide": [
                (name.removeprefix("guide/"), *manual.read_page(name))
                for name in sorted(manual.pages())
                if name.startswith("guide/")
            ],
        }
        return render_to_string("field/offline.html", context)


def release() -> dict[str, object]:
    """What the service worker keeps. Any change to it makes browsers install the worker anew."""
    languages = [code for code, _name in settings.LANGUAGES]
    content = VERSION + "".join(map(page, languages))
    return {
        "version": hashlib.sha256(content.encode()).hexdigest()[:16],
        "page": reverse("offline"),
        "languages": languages,
        "files": [address(name) for name in (*STYLES, *SCRIPTS, *ICONS[:2])],
    }
