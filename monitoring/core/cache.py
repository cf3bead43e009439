"""Keep what is slow to work out from a whole programme, under a key that changes whenever the answer could."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.cache import caches

from monitoring.version import VERSION

T = TypeVar("T")


def get_or_compute(work_out: Callable[[], T], *stamp: Any) -> T:
    """`stamp` names the question and everything that the answer depends on. Nothing expires by time."""
    key = hashlib.sha256(json.dumps([VERSION, *stamp], default=str).encode()).hexdigest()
    answer: T | None = caches["reports"].get(key)
    if answer is None:
        caches["reports"].set(key, answer := work_out())
    return answer
