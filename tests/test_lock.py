import re

from tests.shared import ROOT


def test_wheels_made_on_one_python_serve_every_patch_release_of_it():
    """An installation without internet cannot fetch what only its own patch release needs."""
    lock = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^.*python_full_version \S+ '\d+\.\d+\.\d.*$", lock) == []
