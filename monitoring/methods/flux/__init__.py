"""Sequestration rates from eddy towers and automatic chambers (草地固碳速率监测技术规程 §4.1).

`merging` joins files, `series` puts them on a regular grid, and `chain` runs the rest in order:
`screening`, `spikes`, `ustar`, `gaps`, `filling`. `sums` gives the standard's Table 1, and `partitioning`
splits NEE into photosynthesis and respiration. Times are whole seconds since
1970-01-01 on the station's clock, which is local standard time. A missing value is NaN.
"""
