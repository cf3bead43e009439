"""Invented soils for the tests of surveys."""

import math
from pathlib import Path

from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.methods.soil import Layer, Profile

# top, bottom, carbon g/kg, bulk density, gravel %
CHECK = [(0, 10, 24, 1.15, 2), (10, 20, 17, 1.25, 3), (20, 40, 11, 1.32, 5), (40, 60, 7, 1.38, 8)]
KEYS = ("top_cm", "bottom_cm", "soc_g_kg", "bulk_density_g_cm3", "gravel_percent")


def profile(layers, on_bedrock=False):
    return Profile(tuple(Layer(*layer) for layer in layers), on_bedrock)


def rows(layers, site="A", point="P1", year=2020, **more):
    return [
        {"site": site, "point": point, "year": year, **dict(zip(KEYS, x, strict=True)), **more}
        for x in layers
    ]


def topsoil(site, year, carbon, density=1.2, permanent=True, **more):
    """One 0–30 cm layer at each point: with the default density, 3.6 t C/hm² for each g/kg."""
    return [
        row
        for number, value in enumerate(carbon, 1)
        for row in rows([(0, 30, value, density, 0)], site, f"P{number}", year, permanent=permanent, **more)
    ]


def graded(surface_g_kg, density, bottoms=(10, 20, 30, 50)):
    """Layers of a soil whose carbon falls off with the mass above it, so that packing moves no carbon."""
    layers = []
    for top, bottom in zip((0, *bottoms), bottoms, strict=False):
        above, below = top * density, bottom * density
        carbon = surface_g_kg * 35 * (math.exp(-above / 35) - math.exp(-below / 35)) / (below - above)
        layers.append((top, bottom, carbon, density, 0))
    return layers


def calculate(kind, settings=None, **tables):
    return calculation(kind).run(Inputs(tables, settings or {}), Workspace(Path()))


def codes(found):
    return [warning["code"].removeprefix("surveys.") for warning in found["warnings"]]
