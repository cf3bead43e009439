"""Codes that people would read as one and the same."""

from collections.abc import Iterable

from monitoring.sheets.cells import bare_code


def lookalike(code: str, stored: Iterable[str]) -> str | None:
    """A stored code that differs at most in case, spaces, or the width of its characters and dashes."""
    bare = bare_code(code)
    return next((other for other in stored if bare_code(other) == bare), None)
