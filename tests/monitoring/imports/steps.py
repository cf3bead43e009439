"""Importing as the tests' users do."""

import pytest

from monitoring.core.imports import flow
from monitoring.core.imports.importers import IMPORTERS
from monitoring.sheets import SheetErrors
from monitoring.wording import locate


def bring(cast, slug, content, role="field", **options):
    content = content.encode() if isinstance(content, str) else content
    return flow.import_file(IMPORTERS[slug], cast.access(role), "测定.csv", content, **options)


def counts(upload):
    """(added, changed, left alone) for each model, parents first."""
    return [tuple(c.get(k, 0) for k in ("added", "changed", "unchanged")) for c in upload.preview["counts"]]


def refusals(cast, slug, content, **options):
    with pytest.raises(SheetErrors) as caught:
        bring(cast, slug, content, **options)
    assert all(locate(p, "zh") != locate(p, "en") for p in caught.value.problems)
    return [(p.note.code.split(".")[1], p.row, p.column) for p in caught.value.problems]


def body(reply):
    assert reply.status_code == 200
    return b"".join(reply.streaming_content)
