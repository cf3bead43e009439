"""A result's body and charts for the web page, kept in a cache that may be emptied at any time."""

import hashlib
import json
from typing import Any

from django.core.cache import BaseCache, caches
from django.db.models.functions import Length
from django.utils.translation import get_language

from monitoring.core.models import Result
from monitoring.version import VERSION
from reports.frame import compose
from reports.package import source_digest
from reports.packed_rows import CHUNK, PackedRows
from reports.provenance import snapshot_of
from reports.render import charts_of, fonts
from reports.render.layout import Laid, lay_out
from reports.words import MISSING

# Bytes of inputs and results beyond which building the body would hold up the page.
LARGE = 600_000


def language_now() -> str:
    return "zh" if get_language().startswith("zh") else "en"


def key_of(result: Result, *more: Any) -> str:
    added = [path.name for path in fonts.added()]
    parts = [VERSION, source_digest(), added, result.pk, result.digest, *more]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


class _Size(Length):
    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        """Bytes are known without reading the text; characters would have to be counted."""
        return self.as_sql(compiler, connection, function="OCTET_LENGTH")


def is_large(result: Result) -> bool:
    sized = Result.objects.filter(pk=result.pk).annotate(size=_Size("inputs_json") + _Size("data_json"))
    return sized.filter(size__gt=LARGE).exists()


def _cache(large: bool) -> BaseCache:
    return caches["large_results" if large else "reports"]


def _kept(key: str) -> Any:
    return _cache(large=False).get(key) or _cache(large=True).get(key)


def body_of(result: Result, language: str, wait: bool) -> Laid | None:
    """None for a large result that is not in the cache, unless the caller will `wait`."""
    key = key_of(result, "body", language)
    laid: Laid | None = _kept(key)
    if laid is not None:
        return laid
    large = is_large(result)
    if wait or not large:
        cache = _cache(large)
        with snapshot_of(result) as snapshot:
            body = compose(snapshot, language)
            laid = {name: getattr(body, name) for name in ("title", "subject", "period")}
            laid["blocks"] = lay_out(body.blocks, language, printed=False)
        if wait and (charts := charts_of(body)):  # or each picture would build the whole body again
            cache.set(key_of(result, "charts", language), charts)
        laid["undrawable"] = fonts.undrawable(json.dumps(laid, ensure_ascii=False))
        for block in laid["blocks"]:
            if block["type"] == "table" and len(block["rows"]) > CHUNK:
                block |= {name: PackedRows(block[name]) for name in ("rows", "records")}
        cache.set(key, laid)
    return laid


def has_figures(result: Result, wait: bool = False) -> bool:
    """Whether it has a headline figure or a table with numbers. Without `wait`, a large result is taken to."""
    if (body := body_of(result, language_now(), wait)) is None:
        return True
    return any(
        any(item["value"] != MISSING for item in block["items"])
        if block["type"] == "figures"
        else any(block.get("numeric", ()))
        for block in body["blocks"]
    )


def picture_of(result: Result, language: str, index: int, narrow: bool) -> bytes | None:
    """None if the result has no such chart."""
    key = key_of(result, "chart", language, index, narrow)
    picture: bytes | None = _kept(key)
    if picture is None:
        from reports.render.drawing import draw  # matplotlib is slow to import

        charts = _kept(key_of(result, "charts", language))
        if charts is None:
            with snapshot_of(result) as snapshot:
                charts = charts_of(compose(snapshot, language))
        if index >= len(charts):
            return None
        picture = draw(charts[index], language, narrow)
        _cache(is_large(result)).set(key, picture)
    return picture
