"""Codes that people would read as one and the same."""

import re
import unicodedata
from collections.abc import Iterable

_DASHES = re.compile(r"[\u2010-\u2015\u2212]")


def _plain(code: str) -> str:
    return _DASHES.sub("-", "".join(unicodedata.normalize("NFKC", code).casefold().split()))


def lookalike(code: str, stored: Iterable[str]) -> str | None:
    """A stored code that differs at most in case, spaces, or the width of its characters and dashes."""
    plain = _plain(code)
    return next((other for other in stored if _plain(other) == plain), None)
