"""Esri Shapefiles, from the bytes of their parts."""

import codecs
import io
from collections.abc import Mapping
from contextlib import suppress

import shapefile

from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.geo.features import Feature, Layer

MARK = b"\0\0\x27\x0a"
PARTS = ("shp", "shx", "dbf", "prj", "cpg")


def _declared_encoding(cpg: bytes) -> list[str]:
    """A `.cpg` holds a name such as UTF-8, or a Windows code page such as 936 or ANSI 1252."""
    name = cpg.decode("utf-8-sig", "replace").strip().rpartition(" ")[2]
    with suppress(LookupError, ValueError):
        encoding = codecs.lookup(f"cp{name}" if name.isdigit() else name).name
        return ["gb18030" if encoding in ("gbk", "gb2312") else encoding]
    return []


def _features(parts: Mapping[str, bytes], encoding: str) -> list[Feature]:
    streams = {part: io.BytesIO(parts[part]) for part in ("shp", "shx", "dbf") if part in parts}
    reader = shapefile.Reader(encoding=encoding, **streams)
    features = []
    for index, shape in enumerate(reader.iterShapes()):
        # Read by index, since iterating skips a deleted row and would shift the names of those after it.
        record = reader.record(index)
        if record is not None and shape is not None:
            geometry = None if shape.shapeType == shapefile.NULL else shape.__geo_interface__
            features.append(Feature(geometry, record.as_dict()))
    return features


def _in_any_encoding(parts: Mapping[str, bytes], file: str, notes: list[Note]) -> list[Feature]:
    declared = _declared_encoding(parts.get("cpg", b""))
    for encoding in (*declared, "utf-8", "gb18030"):
        with suppress(UnicodeDecodeError, shapefile.ShapefileException):
            features = _features(parts, encoding)
            if encoding == "gb18030" and encoding not in declared:
                notes.append(note("geo.not_unicode", file=file))
            return features
    _features(parts, "latin-1")  # fails if the file is damaged
    raise Refusal(note("geo.unreadable_text", file=file))


def read(parts: Mapping[str, bytes], file: str) -> Layer:
    """`parts` are keyed by extension."""
    if "dbf" not in parts:
        raise Refusal(note("geo.shapefile_incomplete", file=file))
    notes: list[Note] = []
    features = _in_any_encoding(parts, file, notes)
    crs = parts.get("prj", b"").decode("utf-8-sig", "replace").strip()
    if not crs:
        west, south, east, north = shapefile.Reader(shp=io.BytesIO(parts["shp"])).bbox
        if max(abs(west), abs(east)) > 180 or max(abs(south), abs(north)) > 90:
            raise Refusal(note("geo.shapefile_incomplete", file=file))
        notes.append(note("geo.degrees_assumed", file=file))
    return Layer(features, crs, notes)
