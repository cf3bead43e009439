"""Importing as the tests' users do."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from monitoring.core.imports import flow
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.imports.models import Import
from monitoring.core.workflow import review
from monitoring.sheets import SheetErrors
from monitoring.wording import locate

LAYER_HEADER = "site,point,year,top_cm,bottom_cm,soc_g_kg,bulk_density_g_cm3\n"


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


def approve_all(cast, records):
    for record in records:
        review.submit(cast.reload(record), cast.access("field"))
        review.approve(cast.reload(record), cast.access("supervisor"))


def send(client, cast, slug, files):
    """Upload {name: content} through the page."""
    chosen = [SimpleUploadedFile(n, c.encode() if isinstance(c, str) else c) for n, c in files.items()]
    client.post(reverse("imports:new", args=[cast.programme.pk, slug]), {"file": chosen})
    return Import.objects.last()


def post(client, item, route, **fields):
    reply = client.post(reverse(f"imports:{route}", args=[item.programme_id, item.pk]), fields)
    item.refresh_from_db()
    return reply


def page(client, item):
    return client.get(item.get_absolute_url()).text


def confirm(client, item, **fields):
    return post(client, item, "confirm", digest=item.digest, **fields)
