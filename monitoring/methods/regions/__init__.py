"""Regional rates and stocks: area weighting, regression on rasters, inventory and estimation."""
