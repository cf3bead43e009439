"""GeoJSON and Esri JSON."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import shapely

from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.geo.features import Feature, Geometry, Layer, damage_refused


def _text(content: bytes, file: str, notes: list[Note]) -> str:
    """Unicode, as GeoJSON requires; or else the Chinese code page, in which older GIS programs write."""
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        notes.append(note("geo.not_unicode", file=file))
    try:
        return content.decode("gb18030")
    except UnicodeDecodeError:
        raise Refusal(note("geo.unreadable_text", file=file)) from None


def _member(value: object, key: str) -> Mapping[str, Any]:
    member = value.get(key) if isinstance(value, dict) else None
    return member if isinstance(member, dict) else {}


def _esri_geometry(geometry: Geometry) -> Geometry | None:
    """Esri lists outer rings and holes together. A ring inside an odd number of others is a hole."""
    if "paths" in geometry:
        return {"type": "MultiLineString", "coordinates": geometry["paths"]}
    if "x" in geometry:
        return {"type": "Point", "coordinates": [geometry["x"], geometry["y"]]}
    if not geometry.get("rings"):
        return None
    area = shapely.Polygon()
    for ring in geometry["rings"]:
        outline = shapely.Polygon([point[:2] for point in ring])
        area = area.symmetric_difference(
            shapely.make_valid(outline, method="structure", keep_collapsed=False)
        )
    return dict(area.__geo_interface__)


def _esri_layer(
    document: Mapping[str, Any], features: Sequence[Mapping[str, Any]], notes: list[Note]
) -> Layer:
    system = _member(document, "spatialReference") or _member(features[0].get("geometry"), "spatialReference")
    number = system.get("latestWkid") or system.get("wkid")
    crs = f"EPSG:{3857 if number == 102100 else number}" if number else str(system.get("wkt", ""))
    return Layer(
        [
            Feature(_esri_geometry(_member(each, "geometry")), _member(each, "attributes"))
            for each in features
        ],
        crs,
        notes,
    )


def read(content: bytes, file: str) -> Layer:
    notes: list[Note] = []
    try:
        document = json.loads(_text(content, file, notes))
    except json.JSONDecodeError as error:
        raise Refusal(note("geo.bad_json", file=file, line=error.lineno)) from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise Refusal(note("geo.not_geojson", file=file))
    features = document.get("features")
    if "geometry" in document:
        features = [document]
    elif {"coordinates", "geometries", "rings"} & document.keys():
        features = [{"geometry": document}]
    if not isinstance(features, list) or not features or not all(isinstance(f, dict) for f in features):
        raise Refusal(note("geo.not_geojson", file=file))
    if any({"rings", "paths"} & _member(feature, "geometry").keys() for feature in features):
        with damage_refused(file):
            return _esri_layer(document, features, notes)
    # Older GeoJSON may name its coordinate system. A link to one is not followed.
    crs = str(_member(document["crs"], "properties").get("name")) if document.get("crs") else ""
    return Layer(
        [Feature(each.get("geometry"), _member(each, "properties")) for each in features], crs, notes
    )
