"""Boundaries from GeoJSON, as polygons in longitude and latitude."""

import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from monitoring.methods.notes import Note, Refusal, note

LARGEST_BYTES = 50 * 2**20
_DEGREE_M = 111_195
_UNPRINTABLE = re.compile("[\\x00-\\x1f\\x7f\\ud800-\\udfff]")
_DEGREES = re.compile(r"(CRS:?84|EPSG:[\d.]*:?(4326|4490))$", re.IGNORECASE)
_EPSG = re.compile(r"EPSG:[\d.]*:?(\d{4,5})$", re.IGNORECASE)


@dataclass(frozen=True)
class Boundaries:
    shapes: dict[str, Any]  # by name, in the file's order
    notes: list[Note]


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


def _document(content: bytes, file: str, notes: list[Note]) -> Mapping[str, Any]:
    if len(content) > LARGEST_BYTES:
        raise Refusal(note("geo.boundary_too_large", file=file, limit=LARGEST_BYTES // 2**20))
    text = _text(content, file, notes)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise Refusal(note("geo.bad_json", file=file, line=error.lineno)) from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise Refusal(note("geo.not_geojson", file=file))
    return document


def _features(document: Mapping[str, Any], file: str) -> list[Mapping[str, Any]]:
    features = document.get("features")
    if document.get("type") == "Feature":
        features = [document]
    elif "coordinates" in document or "geometries" in document:
        features = [{"geometry": document}]
    if not isinstance(features, list) or not features or not all(isinstance(f, dict) for f in features):
        raise Refusal(note("geo.not_geojson", file=file))
    return features


def _in_degrees(polygon: Any, declared: Any, file: str) -> Any:
    """Older GeoJSON may name its coordinate system. Only an EPSG number is acted on."""
    if not declared:
        return polygon
    properties = declared.get("properties") if isinstance(declared, dict) else None
    name = str(properties.get("name")) if isinstance(properties, dict) else ""
    if _DEGREES.search(name):
        return polygon
    from rasterio.crs import CRS
    from rasterio.errors import CRSError

    from monitoring.sheets.geo.grid import WGS84, project

    try:
        source = CRS.from_epsg(int(code[1]) if (code := _EPSG.search(name)) else 0)
    except CRSError:
        raise Refusal(note("geo.not_degrees", file=file)) from None
    points = project(source, WGS84, shapely.get_coordinates(polygon))
    if not np.isfinite(points).all():
        raise Refusal(note("geo.not_degrees", file=file))
    return shapely.transform(polygon, lambda _: points)


def _polygon(feature: Mapping[str, Any], number: int, file: str) -> Any:
    try:
        with np.errstate(invalid="ignore"):
            parts = shapely.get_parts(shapely.get_parts(shape(feature["geometry"])))
        if len(parts) and all(part.geom_type == "Polygon" and not part.is_empty for part in parts):
            polygon = shapely.force_2d(shapely.multipolygons(parts))
            if np.isfinite(shapely.get_coordinates(polygon)).all():
                return polygon
    except (ShapelyError, LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        pass
    raise Refusal(note("geo.not_polygon", file=file, feature=number))


def _name(feature: Mapping[str, Any], field: str, number: int, file: str) -> str:
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    value = properties.get(field)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value) if isinstance(value, str | int | float) else ""
    name = " ".join(_UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", text)).split())
    if not name:
        raise Refusal(
            note("geo.no_name", file=file, feature=number, field=field, fields=list(properties)[:30])
        )
    return name


def read_boundaries(content: bytes, file: str, name_field: str | None = None) -> Boundaries:
    """Features of one name are joined. Without `name_field` they all are, under the name ""."""
    notes: list[Note] = []
    document = _document(content, file, notes)
    pieces: dict[str, list[Any]] = {}
    for number, feature in enumerate(_features(document, file), 1):
        polygon = _in_degrees(_polygon(feature, number, file), document.get("crs"), file)
        west, south, east, north = polygon.bounds
        if west < -180 or east > 180 or south < -90 or north > 90:
            raise Refusal(note("geo.not_degrees", file=file))
        if not polygon.is_valid:
            polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
            notes.append(note("geo.repaired", file=file, feature=number))
        if not polygon.area:
            raise Refusal(note("geo.not_polygon", file=file, feature=number))
        name = _name(feature, name_field, number, file) if name_field else ""
        pieces.setdefault(name, []).append(polygon)
    if joined := [name for name, parts in pieces.items() if name and len(parts) > 1]:
        notes.append(note("geo.joined", names=joined))
    return Boundaries({name: shapely.union_all(parts) for name, parts in pieces.items()}, notes)


def as_geojson(boundary: Any) -> bytes:
    return str(shapely.to_geojson(boundary)).encode()


def rough_area_hm2(boundary: Any) -> float:
    """On a sphere: within about half a per cent."""
    flat = shapely.transform(
        boundary, lambda p: np.column_stack([p[:, 0] * np.cos(np.radians(p[:, 1])), p[:, 1]])
    )
    return float(flat.area * _DEGREE_M**2 / 1e4)


def rings(boundary: Any, detail: int = 300) -> list[list[list[float]]]:
    """A boundary's lines, simplified for a drawing about `detail` points across."""
    if boundary.is_empty:
        return []
    west, south, east, north = boundary.bounds
    simple = boundary.simplify(max(east - west, north - south) / detail)
    return [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(shapely.get_parts(simple))]
