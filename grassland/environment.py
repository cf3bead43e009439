"""Settings read from the environment. A value that cannot be meant stops the start, and says which."""

import os
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port


def whole_number(name: str, default: int, least: int = 0) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{name} is “{text}”. Give a whole number of at least {least}.")
    return int(text)


def public_url() -> str:
    """GRASSLAND_URL as a browser sends it in `Origin`: lower case, without a default port or a final slash."""
    text = os.environ.get("GRASSLAND_URL", "").strip()
    if not text:
        return ""
    try:
        parts = urlsplit(text.lower().rstrip("/"))
    except ValueError:
        parts = urlsplit("")
    host, port = split_domain_port(parts.netloc)
    if parts.scheme not in ("http", "https") or not host or parts.path or parts.query or parts.fragment:
        raise ImproperlyConfigured(
            f"GRASSLAND_URL is “{text}”. Give a scheme and a host with no path, as in https://carbon.example.org."
        )
    usual = port in ("", "443" if parts.scheme == "https" else "80")
    return f"{parts.scheme}://{host}" if usual else f"{parts.scheme}://{host}:{port}"
