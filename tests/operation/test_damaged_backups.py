"""A backup is checked from end to end before anything is touched."""

import json
import random
import zipfile

import pytest

from grassland.backup.reader import open_backup
from monitoring.methods.notes import Refusal
from monitoring.wording import explain
from tests.operation.archives import rewritten

pytestmark = pytest.mark.services
SITES = "tables/sites_site.jsonl"


def refusal(path):
    with pytest.raises(Refusal) as caught, open_backup(path):
        pass
    (why,) = caught.value.notes
    assert explain(why, "zh") != explain(why, "en")
    return why.code.removeprefix("operation.")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"members": {SITES: None}, "resealed": False}, "damaged"),
        ({"members": {SITES: b"[]\n"}, "resealed": False}, "damaged"),
        ({"members": {"manifest.json": b"{"}, "resealed": False}, "damaged"),
        ({"members": {"manifest.json": b"[]"}, "resealed": False}, "damaged"),
        ({"members": {"manifest.json": None}, "resealed": False}, "not_a_backup"),
        ({"members": {"files/../secret.key": b"x"}}, "damaged"),
        ({"members": {"files//absolute": b"x"}}, "damaged"),
        ({"members": {"files/C:\\x": b"x"}}, "damaged"),
        ({"about": {"format": "grassland-package"}}, "not_a_backup"),
        ({"about": {"format_version": 2}}, "later_format"),
        ({"about": {"migrations": [["sites", "0999_later"]]}}, "later_backup"),
        ({"about": {"tables": {}}}, "other_tables"),
        ({"about": {"counters": {"sites_site": "many"}}}, "damaged"),
    ],
)
def test_each_kind_of_damage_is_named(seeded, tmp_path, change, expected, settings):
    settings.MIGRATION_MODULES = {}  # a backup is checked against the real migrations
    assert refusal(rewritten(seeded.backup, tmp_path / "changed.zip", **change)) == expected


def test_a_backup_cut_short_is_refused(seeded, tmp_path):
    whole = seeded.backup.read_bytes()
    for length in (0, 10, len(whole) // 2, len(whole) - 30):
        (tmp_path / "cut.zip").write_bytes(whole[:length])
        assert refusal(tmp_path / "cut.zip") == "not_a_backup"


def test_a_flipped_bit_is_refused_or_harmless(seeded, tmp_path):
    whole, draw, refused = seeded.backup.read_bytes(), random.Random(1), 0
    with zipfile.ZipFile(seeded.backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    for position in [
        *draw.sample(range(len(whole)), 8),
        *draw.sample(range(len(whole) - 3000, len(whole)), 8),
    ]:
        flipped = bytearray(whole)
        flipped[position] ^= 1 << draw.randrange(8)
        (tmp_path / "flipped.zip").write_bytes(flipped)
        try:
            with open_backup(tmp_path / "flipped.zip") as backup:
                assert backup.manifest == manifest  # and every member has the hash that it gives
        except Refusal:
            refused += 1
    assert refused >= 7
