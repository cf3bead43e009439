"""Names that release 1.1.0 made public. Verifying needs no earlier wording, so every note has one sentence."""

from collections.abc import Iterator
from contextlib import contextmanager

from monitoring.text import Text

SENTENCES: dict[int, dict[str, Text]] = {}


@contextmanager
def worded_as(layout: int) -> Iterator[None]:
    yield


def earlier_sentence(code: str) -> Text | None:
    return None
