"""Boundaries from a file of any format that is read, as polygons in longitude and latitude."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from zipfile import ZipFile, ZipInfo

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.files.archives import open_zip
from monitoring.sheets.geo import geojson, geopackage, kml, shapefiles
from monitoring.sheets.geo.crs import to_degrees
from monitoring.sheets.geo.features import Feature, Layer, chosen_layer, damage_refused
from monitoring.sheets.table import SheetErrors

LARGEST_BYTES = 50 * 2**20
_DEGREE_M = 111_195
_UNPRINTABLE = re.compile("[\\x00-\\x1f\\x7f\\ud800-\\udfff]")
_WIDEST_GAP = 0.02  # between the ends of a walked boundary, as a share of its length
_UTF8_NAME = 0x800


@dataclass(frozen=True)
class Boundaries:
    shapes: dict[str, Any]  # by name, in the file's order
    notes: list[Note]


def _member_name(member: ZipInfo) -> str:
    """Chinese Windows writes a ZIP's names in its own code page, and macOS in UTF-8, without saying so."""
    if member.flag_bits & _UTF8_NAME:
        return member.filename
    stored = member.filename.encode("cp437", "replace")
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode("gb18030", "replace")


def _zipped_layers(archive: ZipFile, file: str) -> dict[str, Callable[[], Layer]]:
    """Each Shapefile and each KML document, by its path without the extension."""
    groups: dict[str, dict[str, bytes]] = {}
    for member in archive.infolist():
        stem, _, extension = _member_name(member).rpartition(".")
        if extension.lower() in (*shapefiles.PARTS, "kml") and not stem.startswith("__MACOSX"):
            groups.setdefault(stem, {})[extension.lower()] = archive.read(member)
    layers: dict[str, Callable[[], Layer]] = {}
    for name, parts in groups.items():
        if "shp" in parts:
            layers[name] = partial(shapefiles.read, parts, file)
        elif "kml" in parts:
            layers[name] = partial(kml.read, parts["kml"], file)
    return layers


def _layer(content: bytes, file: str, layer: str) -> Layer:
    """The format is told from the content, never the name."""
    too_large = Refusal(note("geo.boundary_too_large", file=file, limit=LARGEST_BYTES // 2**20))
    if len(content) > LARGEST_BYTES:
        raise too_large
    with damage_refused(file):
        if content.startswith(geopackage.MARK):
            return geopackage.read(content, file, layer)
        if content.startswith(b"PK"):
            try:
                archive = open_zip(content, 2 * LARGEST_BYTES)
            except SheetErrors as errors:
                if errors.problems[0].note.code == "sheets.unpacks_too_large":
                    raise too_large from None
                raise
            return chosen_layer(_zipped_layers(archive, file), layer, file)
        if content.startswith(shapefiles.MARK):
            raise Refusal(note("geo.shapefile_incomplete", file=file))
        if layer:
            raise Refusal(note("geo.no_layers", file=file))
        if re.match(rb"[\xef\xbb\xbf\xfe\xff\0\s]*<", content):
            return kml.read(content, file)
    return geojson.read(content, file)


def _is_closed(line: Any) -> bool:
    points = shapely.get_coordinates(line)
    return len(points) > 3 and bool(np.hypot(*(points[0] - points[-1])) <= _WIDEST_GAP * line.length)


def _polygon(feature: Feature, number: int, file: str, closed: list[int]) -> Any:
    """None for a point, which only labels a place.

    A line that ends where it began is an outline, and its number joins `closed`.
    """
    try:
        with np.errstate(invalid="ignore"):
            parts = list(shapely.get_parts(shapely.get_parts(shape(feature.geometry))))
        outlines = [part for part in parts if part.geom_type != "Point"]
        if parts and not outlines:
            return None
        if outlines and all(part.geom_type == "LineString" and _is_closed(part) for part in outlines):
            outlines = [shapely.Polygon(shapely.get_coordinates(line)) for line in outlines]
            closed.append(number)
        if outlines and all(part.geom_type == "Polygon" and not part.is_empty for part in outlines):
            polygon = shapely.force_2d(shapely.multipolygons(outlines))
            if np.isfinite(shapely.get_coordinates(polygon)).all():
                return polygon
    except (ShapelyError, LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        pass
    raise Refusal(note("geo.not_polygon", file=file, feature=number))


def _name(feature: Feature, field: str, number: int, file: str) -> str:
    properties = feature.properties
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


def read_boundaries(content: bytes, file: str, name_field: str | None = None, layer: str = "") -> Boundaries:
    """Features of one name are joined. Without `name_field` they all are, under the name "".

    `layer` chooses among the layers of a GeoPackage or ZIP that has several.
    """
    source = _layer(content, file, layer)
    notes = list(source.notes)
    convert = to_degrees(source.crs, file, notes)
    pieces: dict[str, list[Any]] = {}
    points = 0
    closed: list[int] = []
    repaired: list[int] = []
    for number, feature in enumerate(source.features, 1):
        if (polygon := _polygon(feature, number, file, closed)) is None:
            points += 1
            continue
        polygon = shapely.transform(polygon, convert)
        west, south, east, north = polygon.bounds
        if west < -180 or east > 180 or south < -90 or north > 90:
            raise Refusal(note("geo.not_degrees", file=file))
        if not polygon.is_valid:
            polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
            repaired.append(number)
        if not polygon.area:
            raise Refusal(note("geo.not_polygon", file=file, feature=number))
        name = _name(feature, name_field, number, file) if name_field else ""
        pieces.setdefault(name, []).append(polygon)
    if not pieces:
        raise Refusal(note("geo.not_polygon", file=file, feature=1))
    for code, numbers in (("geo.line_closed", closed), ("geo.repaired", repaired)):
        if numbers:
            listed = [*numbers[:10], f"… ({len(numbers)})"] if len(numbers) > 10 else numbers
            notes.append(note(code, file=file, feature=listed))
    if points:
        notes.append(note("geo.points_left_out", file=file, count=points))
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
