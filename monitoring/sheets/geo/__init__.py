"""Users' rasters and boundaries. Unusable files raise `Refusal`. These modules are slow to import."""

from monitoring.sheets.geo.environment import use_bundled_data

use_bundled_data()
