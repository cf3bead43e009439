"""Keep other programs' settings for PROJ and GDAL away from the copies inside rasterio.

QGIS and PostGIS set them for the whole computer. They name a database of another version, which PROJ refuses,
or options that move coordinates.
"""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

FOREIGN = ("PROJ_", "GDAL_DATA", "GDAL_DRIVER_PATH", "GDAL_SKIP", "GTIFF_", "GEOTIFF_CSV", "OGR_", "OSR_")


def use_bundled_data() -> None:
    """A rasterio that was built against the system's PROJ, as conda's is, keeps the system's settings."""
    spec = find_spec("rasterio")
    if not (spec and spec.origin and (bundled := Path(spec.origin).with_name("proj_data")).is_dir()):
        return
    foreign = [name for name in os.environ if name.upper().startswith(FOREIGN)]
    for name in foreign:
        del os.environ[name]
    if foreign and "rasterio" in sys.modules:  # it has read them already
        from rasterio.env import set_proj_data_search_path

        set_proj_data_search_path(str(bundled))
