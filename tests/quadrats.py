"""The worked example of vegetation recovery, and small tables for the calculation."""

import json
from pathlib import Path

import pytest

from monitoring.calculations import Inputs, Workspace, vegetation
from tests.shared import EXAMPLES

EXAMPLE = EXAMPLES / "species.csv"
LINK = {"site": "T", "reference": "R", "activity": "围封"}


def assert_matches_example(output):
    expected = json.loads((EXAMPLES / "species.expected.json").read_text(encoding="utf-8"))
    for part, rows in expected.items():
        names = [key for key in ("site", "year", "from_year", "to_year", "indicator") if key in rows[0]]
        given = {tuple(row[key] for key in names): row for row in output[part]}
        assert len(given) == len(rows)
        for row in rows:
            for key in row.keys() - set(names):
                assert given[tuple(row[name] for name in names)][key] == pytest.approx(row[key], abs=1e-5)


def quadrats(site, year, values, key="shoot_g_m2", **more):
    return [
        {"site": site, "year": year, "point": f"Q{number}", key: value, **more}
        for number, value in enumerate(values, 1)
    ]


def recover(rows, links=(LINK,), **tables):
    return vegetation.run(Inputs({"quadrats": rows, "links": list(links), **tables}), Workspace(Path()))


def codes(part):
    return [warning["code"].split(".")[1] for warning in part["warnings"]]
