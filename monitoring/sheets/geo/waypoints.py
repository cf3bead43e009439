"""Points for a GPS receiver or a map program, as GPX 1.1 and KML 2.2. Both are in WGS 84."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

_NOT_XML = re.compile("[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ud800-\\udfff\\ufffe\\uffff]")


class Waypoint(NamedTuple):
    name: str
    latitude: float
    longitude: float
    description: str = ""


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_XML.sub(" ", text)


def _document(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))


def as_gpx(title: str, points: Iterable[Waypoint]) -> bytes:
    root = Element("gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="Grassland")
    _add_text(SubElement(root, "metadata"), "name", title)
    for point in points:
        waypoint = SubElement(root, "wpt", lat=f"{point.latitude:.6f}", lon=f"{point.longitude:.6f}")
        _add_text(waypoint, "name", point.name)
        _add_text(waypoint, "desc", point.description)
    return _document(root)


def as_kml(title: str, points: Iterable[Waypoint]) -> bytes:
    """A description would be shown as HTML, so the text goes into `Snippet`, which is plain."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _add_text(document, "name", title)
    for point in points:
        placemark = SubElement(document, "Placemark")
        _add_text(placemark, "name", point.name)
        _add_text(placemark, "Snippet", point.description)
        _add_text(
            SubElement(placemark, "Point"), "coordinates", f"{point.longitude:.6f},{point.latitude:.6f}"
        )
    return _document(root)
