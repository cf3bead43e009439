"""Eddy towers and chamber systems: stations, their upkeep, their files, and a dataset for each year."""
