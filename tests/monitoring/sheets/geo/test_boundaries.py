import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.methods.notes import Refusal
from monitoring.sheets.geo.boundaries import as_geojson, read_boundaries
from tests.regional import box, features, refused

SQUARE = box(116, 43, 117, 44)


def read(content, field="name"):
    return read_boundaries(
        content if isinstance(content, bytes) else json.dumps(content).encode(), "a.json", field
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
def test_names_survive_the_usual_encodings(encoding):
    found = read(features(**{"西乌旗\0 ": SQUARE}).decode().encode(encoding))
    assert (list(found.shapes), len(found.notes)) == (["西乌旗"], encoding == "gb18030")


def test_features_of_one_name_are_joined_and_can_be_stored():
    found = read(features(a=SQUARE, b=box(117, 43, 118, 44)).replace(b'"b"', b'"a"'))
    assert [note.code for note in found.notes] == ["geo.joined"]
    assert read(as_geojson(found.shapes["a"]), None).shapes[""].area == 2


def test_a_crossed_outline_is_repaired_with_a_note():
    found = read({"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]]}, None)
    assert (found.shapes[""].area, [note.code for note in found.notes]) == (2, ["geo.repaired"])


def test_a_declared_projection_is_converted():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32650"}}
    found = read(box(500_000, 0, 501_000, 1000) | {"crs": crs}, None)
    assert found.shapes[""].bounds == pytest.approx((117, 0, 117.009, 0.009), abs=1e-4)


@pytest.mark.parametrize(
    ("code", "content"),
    [
        ("bad_json", b"{name: 1}"),
        ("not_geojson", b"<kml/>"),
        ("not_geojson", b"[]"),
        ("not_geojson", b"[" * 100_000),
        ("not_degrees", features(a=box(43, 116, 44, 117))),
        ("not_degrees", SQUARE | {"crs": {"type": "link", "properties": {"href": "other.prj"}}}),
        ("not_polygon", features(a={"type": "Point", "coordinates": [116, 43]})),
        ("not_polygon", features(a=None)),
        ("not_polygon", features(a=box(116, 43, float("nan"), 44))),
        ("no_name", features(a=SQUARE).replace(b'"name"', b'"NAME"')),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_boundaries_are_refused(code, content):
    with refused(code, "a.json"):
        read(content)


NESTED = st.recursive(
    st.none() | st.floats() | st.integers(-9, 9) | st.text(max_size=2), st.lists, max_leaves=20
)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.sampled_from(["Polygon", "MultiPolygon", "GeometryCollection", "Point", 7]), NESTED)
def test_any_geometry_is_read_or_refused(kind, coordinates):
    with contextlib.suppress(Refusal):
        assert (
            read({"type": kind, "coordinates": coordinates, "geometries": coordinates}, None).shapes[""].area
        )
