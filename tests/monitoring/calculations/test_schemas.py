"""Every calculation declares what it takes and gives."""

import ast
import inspect
import json
import zipfile
from typing import Any, Literal, NotRequired, TypedDict, get_args, get_origin, is_typeddict

import pytest

from monitoring.calculations import calculation
from tests.schemas import declared, hints, kinds, mismatches, output_mismatches
from tests.shared import ROOT


def parts(annotation):
    """The type and every type inside it."""
    yield annotation
    if get_origin(annotation) is not Literal:
        inner = hints(annotation).values() if is_typeddict(annotation) else get_args(annotation)
        for each in inner:
            yield from parts(each)


@pytest.mark.parametrize("kind", kinds())
def test_tables_settings_and_output_are_typed_dicts_without_any(kind):
    for annotation in declared(kind):
        assert is_typeddict(annotation)
        assert not {Any, dict, list} & set(parts(annotation))


@pytest.mark.parametrize("kind", kinds())
def test_a_row_declares_the_columns_of_its_sheet(kind):
    tables = hints(declared(kind)[0])
    keys = {name: set(hints(get_args(rows)[0])) for name, rows in tables.items()}
    sheets = calculation(kind).tables
    assert keys == {name: {column.key for column in sheet.columns} for name, sheet in sheets.items()}


def test_every_key_has_a_comment_with_its_meaning():
    types = {part for kind in kinds() for top in declared(kind) for part in parts(top)}
    bare = []
    for module in {inspect.getmodule(each) for each in types if is_typeddict(each)}:
        source = inspect.getsource(module)
        lines = source.splitlines()
        for node in ast.parse(source).body:
            if isinstance(node, ast.ClassDef) and is_typeddict(getattr(module, node.name)):
                for key in (line for line in node.body if isinstance(line, ast.AnnAssign)):
                    if "#" not in lines[key.end_lineno - 1] and not lines[key.lineno - 2].strip().startswith(
                        "#"
                    ):
                        bare.append(f"{node.name}.{key.target.id}")
    assert bare == []


def test_the_results_of_every_release_are_of_the_declared_types():
    """A key that was added since must be `NotRequired`, or reports would count on it."""
    paths = sorted((ROOT / "tests/releases").glob("**/*.zip"))
    checked = set()
    for path in (path for path in paths if path.name != "backup.zip"):
        with zipfile.ZipFile(path) as package:
            kind = json.loads(package.read("report.json"))["kind"]
            assert output_mismatches(kind, json.loads(package.read("results.json"))) == [], path
            checked.add(kind)
    assert len(checked) >= 13  # the kinds of release 1.1.0


class Layer(TypedDict):
    top_cm: float
    rows: list[int]
    gravel: NotRequired[float | None]


@pytest.mark.parametrize(
    ("value", "fault"),
    [
        ({"top_cm": 0}, ".rows is missing"),
        ({"top_cm": 0, "rows": [], "ph": 7}, ".ph is not in Layer"),
        ({"top_cm": None, "rows": []}, ".top_cm: None is not <class 'float'>"),
        ({"top_cm": True, "rows": []}, ".top_cm: True is not <class 'float'>"),
        ({"top_cm": 0, "rows": [1.5]}, ".rows[]: 1.5 is not <class 'int'>"),
        ({"top_cm": 0, "rows": [], "gravel": "5"}, ".gravel: '5' is not <class 'float'>"),
    ],
)
def test_the_check_itself_names_each_fault(value, fault):
    assert mismatches(value, Layer) == [fault]
