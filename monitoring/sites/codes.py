"""Codes that people would read as one and the same."""

from collections.abc import Iterable

from monitoring.sheets.cells import plain


def _bare(code: str) -> str:
    return "".join(plain(code).casefold().split())


def lookalike(code: str, stored: Iterable[str]) -> str | None:
    """A stored code that differs at most in case, spaces, or the width of its characters and dashes."""
    bare = _bare(code)
    return next((other for other in stored if _bare(other) == bare), None)
