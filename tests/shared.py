"""Files that tests read: invented examples in the project, and public data kept beside it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "tests" / "examples"


def public_data(name):
    """A file under ../shared/data. The test is skipped, visibly, where that folder is absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"public data not present: ../shared/data/{name}")
    return path
