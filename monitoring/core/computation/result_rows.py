"""Write results and their sources. One may be a hundred megabytes of JSON, or one of thousands."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection

from monitoring.core.imports import bulk
from monitoring.core.models import Result, ResultSource

# PostgreSQL's usual compression of long texts takes as long as the calculation. Not every server has LZ4.
FAST_COMPRESSION = """
    SELECT set_config(name, 'lz4', true) FROM pg_settings
    WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)
"""
_OWN = ("key", "label", "subject", "inputs_json", "data_json", "digest", "stale", "created_by_id")


def as_stored(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":"))


def insert_results(new: Sequence[Result]) -> None:
    """Of one programme and kind, inside a transaction. The ORM would spend ten times as long on quoting."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(FAST_COMPRESSION)
    rows = ((r.job.pk, as_stored(r.params), *(getattr(r, name) for name in _OWN)) for r in new)
    shared = Result(programme=new[0].programme, kind=new[0].kind, software=new[0].software)
    bulk.insert(shared, ["job", "params", *_OWN], rows)
    ids = dict(Result.objects.filter(job__in=[result.job for result in new]).values_list("job", "pk"))
    for result in new:
        result.pk, result._state.adding = ids[result.job.pk], False


def insert_sources(rows: Iterable[tuple[int, str, int, str]]) -> None:
    """Each row is a result's id, and its source's ref, version and label."""
    bulk.insert(ResultSource(), ["result", "ref", "version", "label"], rows)
