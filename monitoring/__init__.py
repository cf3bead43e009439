"""Grassland carbon monitoring: the science, the readers and the Django applications."""
