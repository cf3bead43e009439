"""The manual's table of the standards leads only to functions and pages that exist."""

import re
from pkgutil import resolve_name

import pytest
from django.urls import resolve

from monitoring.core.kinds import KINDS
from tests.shared import ROOT

LINES = (ROOT / "docs" / "standards.md").read_text(encoding="utf-8").splitlines()
ROWS = [cells for line in LINES if len(cells := line.strip("| ").split(" | ")) == 5][1:]


def quoted(column):
    return sorted({name for row in ROWS for name in re.findall("`([^`]+)`", row[column])})


def test_every_function_exists():
    assert len(quoted(3)) > 60
    assert all(resolve_name(f"monitoring.{name}") for name in quoted(3))


def test_every_page_exists():
    routes = [resolve(f"/p/1{address}") for address in quoted(2)]
    assert len(routes) > 20
    assert {route.kwargs["slug"] for route in routes if "slug" in route.kwargs} <= set(KINDS)


@pytest.mark.parametrize(
    ("document", "equations"),
    [("Inner Mongolia", "1 2"), ("Xinjiang", "1 2"), ("QX/T 810", "1 2 3 4 5 6 7 8 9 10 11 A.1 A.2 A.3 A.4")],
)
def test_every_numbered_equation_has_a_function(document, equations):
    rows = [row for row in ROWS if row[0] == document and "`" in row[3]]
    assert [number for row in rows for number in re.findall(r"eq\. ([A.\d]+)", row[1])] == equations.split()
