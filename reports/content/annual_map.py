"""An annual report's map of sites and boundaries."""

import math
from collections.abc import Iterator

from monitoring.calculations.annual_inputs import OUTLINE_KINDS, ROLES
from monitoring.calculations.schemas.annual import AnnualTables
from monitoring.text import Text
from reports.charts import Axis, Chart, Series
from reports.document import Block, Paragraph
from reports.words import fill

_MOST_MARKED = 60  # beyond this many sites, they are small dots
_OUTLINE_COLOURS = {"region": 4, "stratum": 3}
_NOTE = Text(
    "A sketch in WGS 84. Boundaries are the programme's own, simplified. Sites without coordinates: {count}.",
    "示意图，采用 WGS 84 坐标。边界由项目提供并经简化，不作为划界依据。无坐标的样地：{count} 块。",
)


def _boundaries(tables: AnnualTables) -> Iterator[Series]:
    import shapely

    for kind, name in OUTLINE_KINDS.items():
        points: list[tuple[float | None, ...]] = []
        for row in tables["outlines"]:
            if row["kind"] == kind:
                for ring in shapely.get_parts(shapely.from_wkt(row["lines"])):
                    points += [*ring.coords, (None, None)]
        if points:
            x, y = [point[0] for point in points], [point[1] for point in points]
            yield Series("line", x, y, name, colour=_OUTLINE_COLOURS[kind])


def site_map(tables: AnnualTables) -> Block:
    placed = [
        (site["role"], site["longitude"], site["latitude"])
        for site in tables["sites"]
        if site["longitude"] is not None and site["latitude"] is not None
    ]
    series = list(_boundaries(tables))
    for colour, (role, name) in enumerate(ROLES.items()):
        if own := [(x, y) for each, x, y in placed if each == role]:
            east, north = zip(*own, strict=True)
            many = len(placed) > _MOST_MARKED
            series.append(Series("dots" if many else "points", east, north, name, colour=colour))
    latitudes = [y for each in series for y in each.y if y is not None]
    if not latitudes:
        return Paragraph(Text("No site has coordinates, so there is no map.", "样地均无坐标，未绘制分布图。"))
    return Chart(
        Text("The sites", "样地分布图"),
        Axis(Text("Longitude (°E)", "东经（°）")),
        Axis(Text("Latitude (°N)", "北纬（°）")),
        series,
        note=fill(_NOTE, count=len(tables["sites"]) - len(placed)),
        aspect=1 / max(0.1, math.cos(math.radians((min(latitudes) + max(latitudes)) / 2))),
    )
