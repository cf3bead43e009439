"""What release 1.1.0 left on phones. Its own offline page wrote the files in release_1.1.0/, from invented values."""

import gzip
import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from monitoring.columns.models import Deployment
from monitoring.core.models import Attachment
from monitoring.surveys.models import Layer, Profile, Quadrat
from tests.cast import make_cast
from tests.monitoring.field.entries import add_site
from tests.monitoring.field.outings import counts, save

pytestmark = pytest.mark.browser
FOLDER = Path(__file__).with_name("release_1.1.0")


@pytest.fixture
def cast(transactional_db):
    return make_cast()


def test_its_queue_arrives_and_its_draft_is_finished_in_its_own_form(cast, outing):
    site = add_site(cast)
    page = outing.prepare(cast)
    header, entries = (FOLDER / "queue.jsonl").read_text("utf-8").split("\n", 1)
    header = json.loads(header) | {"programme": page.evaluate("field.details.key")}
    content = f"{json.dumps(header)}\n{entries}".encode()
    page.set_input_files("#queue-file", {"name": "queue.jsonl", "mimeType": "text/plain", "buffer": content})
    counts(page, sent=4)
    quadrat, profile = Quadrat.objects.get(), Profile.objects.get()
    assert (quadrat.site.code, quadrat.cover_percent, quadrat.shoot_g_m2, quadrat.root_g_m2) == (
        "XL-09",
        45,
        182.4,
        1210,
    )
    assert (profile.permanent, profile.pattern, profile.remarks) == (True, "five_point", "坡脚")
    measured = profile.layers.values_list("soc_g_kg", "bulk_density_g_cm3", "gravel_percent")
    assert list(measured) == [(21.5, 1.18, 2)] + [(None, None, None)] * 8
    assert Attachment.objects.get().ref == profile.ref
    assert Deployment.objects.get(code="D1").columns.count() == 12

    draft = json.loads(gzip.decompress((FOLDER / "draft.json.gz").read_bytes()))
    draft["programme"], draft["values"]["site"] = cast.programme.pk, str(site.pk)
    page.evaluate("(draft) => field.store.write((db) => db.put('entries', draft))", draft)
    page.goto(f"/field/?p={cast.programme.pk}#/entry/{draft['id']}")
    expect(page.locator("[name=layers-new3-soc_g_kg]")).to_have_value("14.2")
    page.fill("[name=layers-new3-bulk_density_g_cm3]", "1.3")
    save(page)
    counts(page, sent=5)
    finished = Layer.objects.get(profile__point="P2", soc_g_kg=14.2)
    assert (finished.top_cm, finished.bulk_density_g_cm3) == (10, 1.3)
