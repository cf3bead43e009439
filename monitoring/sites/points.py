"""The points of a site that a team can walk to. Each app adds its own with `@point_source`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from monitoring.core.models import Access
from monitoring.sites.models import Site


@dataclass(frozen=True)
class Point:
    code: str  # the point's number in the record that is entered there
    latitude: float
    longitude: float
    kind: str = "profile"  # the slug of that record
    note: str = ""  # where the position comes from, in the active language
    permanent: bool = False  # whether the record starts as one of a permanent point
    surveyed: bool = False  # measured on the spot, rather than planned
    accuracy_m: float | None = None
    photo: int | None = None  # the id of an Attachment that shows the place
    photo_year: int | None = None


PointSource = Callable[[Access, Site], Iterable[Point]]
POINT_SOURCES: list[PointSource] = []


def point_source(source: PointSource) -> PointSource:
    POINT_SOURCES.append(source)
    return source


def points_of(access: Access, site: Site) -> list[Point]:
    """Each once. A surveyed position wins over a planned one."""
    every = [point for source in POINT_SOURCES for point in source(access, site)]
    every.sort(key=lambda point: point.surveyed)
    return list({(point.kind, point.code): point for point in every}.values())
