"""The manual's table of the standards leads to pages that exist, and to functions that explain themselves."""

import inspect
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


def is_documented_here(value):
    """Functions, and the classes of the science. Models, forms and constants have no equation of their own."""
    return inspect.isfunction(value) or (inspect.isclass(value) and ".methods." in value.__module__)


FUNCTIONS = [name for name in quoted(3) if is_documented_here(resolve_name(f"monitoring.{name}"))]
# The end of a parameter's name, and the unit that its description must then give.
UNITS = {
    "_cm": "cm",
    "_g_cm3": "g/cm³",
    "_cm3": "cm³",
    "_g_kg": "g/kg",
    "_g_m2": "g/m²",
    "_g": "g",
    "_hm2": "hm²",
    "_t_c": "t C",
    "_t_c_ha": "t C/hm²",
    "_t_ha": "t/hm²",
    "_percent": "%",
    "_percent_a": "%/a",
    "_umol": "µmol",
    "_m_s": "m/s",
}
ANY_UNIT = (
    r"hm²|g/m²|%|‰|µmol|0 to 1|\b(t C|t CO₂e|cm|kg|g\b|a\.$|unit|fraction|share|years|days|degrees|hours)"
)


def described_parameters(docstring):
    section = docstring.partition("\nArgs:\n")[2].partition("\n\n")[0]
    return dict(re.findall(r"^    (\w+): (.*(?:\n        .*)*)", section, re.MULTILINE))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_states_its_equation_its_source_and_its_parameters_with_units(name):
    function = resolve_name(f"monitoring.{name}")
    docstring = inspect.getdoc(function) or ""
    text = " ".join(docstring.partition("\nArgs:\n")[0].split())
    assert " = " in text or "Rule: " in text
    assert "Source: " in text
    described, parameters = described_parameters(docstring), inspect.signature(function).parameters
    assert list(described) == list(parameters)
    for parameter in parameters.values():
        description = " ".join(described[parameter.name].split())
        if unit := next((unit for end, unit in UNITS.items() if parameter.name.endswith(end)), None):
            assert re.search(rf"(?<![\w/]){re.escape(unit)}(?![\w/])", description), parameter.name
        elif re.search("float", str(parameter.annotation)):
            assert re.search(ANY_UNIT, description), parameter.name
