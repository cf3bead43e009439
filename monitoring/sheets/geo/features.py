"""What every format of boundaries is read into.

Everything is read from the bytes in hand, by libraries that cannot follow a path or an address.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from monitoring.methods.notes import Note, Refusal, note

Geometry = Mapping[str, Any]  # as in GeoJSON


@dataclass(frozen=True)
class Feature:
    geometry: Geometry | None
    properties: Mapping[str, object]


@dataclass(frozen=True)
class Layer:
    """`crs` is an EPSG name or WKT, or empty for longitude and latitude."""

    features: Sequence[Feature]
    crs: str = ""
    notes: Sequence[Note] = ()


@contextmanager
def damage_refused(file: str) -> Iterator[None]:
    """Decoders fail on a damaged file with errors of every type."""
    try:
        yield
    except Refusal:
        raise
    except Exception as error:
        raise Refusal(note("geo.damaged", file=file)) from error


def chosen_layer(layers: Mapping[str, Callable[[], Layer]], wanted: str, file: str) -> Layer:
    """Two layers are never joined unasked."""
    if not layers:
        raise Refusal(note("geo.not_geojson", file=file))
    if wanted in layers or (not wanted and len(layers) == 1):
        return layers[wanted or next(iter(layers))]()
    raise Refusal(note("geo.which_layer", file=file, layers=list(layers)[:30]))
