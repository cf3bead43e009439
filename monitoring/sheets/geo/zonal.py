"""The mean of a raster in each zone, weighted by true pixel area."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from monitoring.sheets.geo.geotiff import Raster
from monitoring.sheets.geo.grid import Grid, inside


@dataclass
class ZoneMean:
    """`pixels` have a value and their centre in the zone; `missing` have only the centre there."""

    zone: str
    share_beyond: float
    pixels: int = 0
    missing: int = 0
    area_hm2: float = 0.0
    weighted: float = 0.0

    @property
    def mean(self) -> float | None:
        return self.weighted / self.area_hm2 if self.pixels else None


def zonal_means(raster: Raster, zones: Mapping[str, Any]) -> list[ZoneMean]:
    grid = Grid(raster)
    outlines = [grid.outline(boundary) for boundary in zones.values()]
    means = [
        ZoneMean(name, grid.share_beyond(outline)) for name, outline in zip(zones, outlines, strict=True)
    ]
    for window in grid.windows():
        values = None
        for zone, outline in zip(means, outlines, strict=True):
            if (within := inside(outline, window)) is None:
                continue
            values = raster.read(window) if values is None else values
            counted = within & ~np.isnan(values)
            areas = grid.areas_hm2(window, counted)
            zone.pixels += len(areas)
            zone.missing += int(within.sum()) - len(areas)
            zone.area_hm2 += float(areas.sum())
            zone.weighted += float((areas * values[counted]).sum())
    return means
