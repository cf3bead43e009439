"""Settings read from the environment. A value that cannot be meant stops the start, and says which."""

import os
import re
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


def tile_source() -> tuple[str, str]:
    """GRASSLAND_MAP_TILES, and its host for the content security policy; both empty if it is not set."""
    text = os.environ.get("GRASSLAND_MAP_TILES", "").strip()
    match = re.fullmatch(r"(https?://[A-Za-z0-9.-]+(?::[0-9]+)?)/\S+", text)
    if text and not (match and set(re.findall(r"\{(.*?)\}", text)) == {"z", "x", "y"}):
        raise ImproperlyConfigured(
            f"GRASSLAND_MAP_TILES is “{text}”. Give one host, as in https://tiles.example.org/{{z}}/{{x}}/{{y}}.png."
        )
    return text, match[1] if match else ""
