"""Grassland carbon monitoring: the science, the readers and the Django applications."""

from monitoring import moves

moves.install()
