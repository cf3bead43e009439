"""The placemarks of a KML document, as Google Earth and Ovital (奥维) write them. Links are not followed."""

import re
from collections.abc import Iterator

from lxml import etree

from monitoring.methods.notes import Refusal, note
from monitoring.sheets.files.markup import decoded
from monitoring.sheets.geo.features import Feature, Geometry, Layer


def _points(element: etree.ElementBase) -> list[list[float]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "")
    tuples = [each.split(",") for each in text.split()]
    tuples += [(fix.text or "").split() for fix in element.iterfind("{*}coord")]  # those of a GPS track
    return [[float(longitude), float(latitude)] for longitude, latitude, *_ in tuples]


def _geometries(placemark: etree.ElementBase) -> Iterator[Geometry]:
    for element in placemark.iter("{*}Polygon", "{*}LineString", "{*}LinearRing", "{*}Track", "{*}Point"):
        kind = etree.QName(element).localname
        if kind == "Polygon":
            rings = (f"{{*}}{side}BoundaryIs/{{*}}LinearRing" for side in ("outer", "inner"))
            yield {
                "type": kind,
                "coordinates": [_points(r) for path in rings for r in element.iterfind(path)],
            }
        elif kind == "Point":
            yield {"type": kind, "coordinates": _points(element)[0]}
        elif next(element.iterancestors("{*}Polygon"), None) is None:
            yield {"type": "LineString", "coordinates": _points(element)}


def _properties(placemark: etree.ElementBase) -> dict[str, object]:
    properties = {data.get("name", ""): data.findtext("{*}value") for data in placemark.iter("{*}Data")}
    properties |= {data.get("name", ""): data.text for data in placemark.iter("{*}SimpleData")}
    if name := placemark.findtext("{*}name"):
        properties["name"] = name
    return properties


def read(content: bytes, file: str) -> Layer:
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True
    )
    document = etree.fromstring(decoded(content)[0].encode(), parser)
    for system in document.iter("{*}OvCoordType"):
        if re.search("GCJ|BD", system.text or "", re.IGNORECASE):
            raise Refusal(note("geo.shifted", file=file, system=system.text[:20]))
    features = [
        Feature({"type": "GeometryCollection", "geometries": geometries}, _properties(placemark))
        for placemark in document.iter("{*}Placemark")
        if (geometries := list(_geometries(placemark)))
    ]
    if not features:
        raise Refusal(note("geo.not_geojson", file=file))
    return Layer(features)
