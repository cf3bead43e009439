"""Users' rasters and boundaries. Unusable files raise `Refusal`. These modules are slow to import."""
