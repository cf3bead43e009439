"""Regional sequestration rates from applying the sites' models to every pixel of the rasters."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.borrowed_rates import borrowed
from monitoring.calculations.other_areas import comparing_areas
from monitoring.calculations.region_inputs import ends, input_tables, spans_zero
from monitoring.calculations.remote_sensing_models import Training, trained, training_json
from monitoring.calculations.schemas.remote_sensing import (
    MapJson,
    MappedRate,
    Models,
    RemoteSensing,
    RemoteSensingInputs,
    TrainingSiteRow,
)
from monitoring.calculations.weak_sites import EVIDENCE
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.regions.regression import Model
from monitoring.methods.stats import CO2_PER_C, weighted_sum
from monitoring.sheets.geo.boundaries import read_boundaries, rings
from monitoring.sheets.geo.grid import Grid
from monitoring.sheets.geo.prediction import Prediction, Tally, predict
from monitoring.sheets.layouts import region_rates, regions
from monitoring.text import Text

RATES_FILE, PREVIEW_FILE = "rates.tif", "preview.npy"
_WORTH_A_NOTE = 0.001  # share of an area
_AREAS_AGREE = 0.1
_FAR_RANGES = 5  # beyond the sites' range by this many times its width


def _rate_json(tallies: Mapping[str, Tally], models: Mapping[str, Model]) -> MappedRate:
    """The mean rate of the predicted part of some grassland."""
    used = {name: tally for name, tally in sorted(tallies.items()) if tally.predicted_hm2}
    area = math.fsum(tally.predicted_hm2 for tally in used.values())
    terms = [(t.predicted_hm2 / area, models[name].mean_rate(t.mean_predictors)) for name, t in used.items()]
    rate = weighted_sum(terms) if terms else None
    return {
        "area_hm2": math.fsum(tally.area_hm2 for tally in tallies.values()),
        "predicted_hm2": area,
        "rate_t_c_ha_a": rate.value if rate else None,
        "ci95_t_c_ha_a": ends(rate.ci95) if rate else None,
        "total_t_c_a": rate.value * area if rate else None,
        "outside_share": math.fsum(tally.outside_hm2 for tally in used.values()) / area if area else None,
        "has_skill": bool(used) and all(models[name].validation.has_skill for name in used),
    }


def _map_json(
    grid: Grid, result: Prediction, outlines: Sequence[Any], sites: Sequence[TrainingSiteRow]
) -> MapJson:
    """How to draw the preview: in degrees or kilometres, or in pixels where the grid is not north-up."""
    a, b, west, d, e, north = grid.transform[:6]
    unit, aspect = "°", 1.0
    if b or d or a < 0 or e > 0:
        unit, a, e, west, north = "", 1, -1, 0, grid.height
    elif grid.crs.is_projected:
        unit = "km"
        a, e, west, north = (value * grid.crs.linear_units_factor[1] / 1000 for value in (a, e, west, north))
    else:
        aspect = 1 / max(0.1, math.cos(math.radians(north + e * grid.height / 2)))

    def placed(points: Any) -> list[list[float]]:
        return [[round(west + a * column, 5), round(north + e * row, 5)] for column, row in points]

    rows, columns = (count * result.step for count in result.preview.shape)
    points = grid.pixels_of(np.array([[site["longitude"], site["latitude"]] for site in sites], float))
    return {
        "unit": unit,
        "aspect": aspect,
        "pixels": [grid.width, grid.height],
        "extent": [west, west + a * columns, north + e * rows, north],
        "outlines": [placed(ring) for outline in outlines for ring in rings(outline)],
        "sites": placed(point for point in points.tolist() if math.isfinite(sum(point))),
    }


def _coverage_notes(whole: MappedRate, result: Prediction, recorded_hm2: float) -> list[Note]:
    notes = []
    if (missed := 1 - whole["predicted_hm2"] / whole["area_hm2"]) > _WORTH_A_NOTE:
        notes.append(note("regions.unpredicted", percent=100 * missed))
    if (outside := whole["outside_share"] or 0) > _WORTH_A_NOTE:
        notes.append(note("regions.outside_range", percent=100 * outside))
    if recorded_hm2 and abs(whole["area_hm2"] / recorded_hm2 - 1) > _AREAS_AGREE:
        notes.append(note("regions.map_area_differs", mapped=whole["area_hm2"], recorded=recorded_hm2))
    if result.other_codes:
        notes.append(note("regions.other_codes", codes=sorted(result.other_codes)[:30]))
    if spans_zero(whole["ci95_t_c_ha_a"]):
        notes.append(note("regions.includes_zero"))
    return notes


def _outlines(inputs: RemoteSensingInputs, grid: Grid, notes: list[Note]) -> tuple[list[str], list[Any]]:
    """The zones' names; and the outline of the region, followed by theirs."""
    names, outlines = [], [shapely.box(0, 0, grid.width, grid.height)]
    rows = inputs.tables.get("boundaries", ())
    for row in rows:
        boundary = read_boundaries(inputs.files[row["file"]].read_bytes(), row["region"]).shapes[""]
        outline = grid.outline(boundary)
        beyond = grid.share_beyond(outline)
        if row.get("whole") and beyond == 1:
            raise Refusal(note("regions.nothing_predicted"))
        if beyond > _WORTH_A_NOTE:
            notes.append(note("geo.zone_beyond", zone=row["region"], percent=100 * beyond))
        if row.get("whole"):
            outlines[0] = outline
        else:
            names.append(row["region"])
            outlines.append(outline)
    if len(names) == len(rows):
        notes.append(note("regions.no_boundary"))
    return names, outlines


def _far_notes(training: Training, result: Prediction) -> Iterator[Note]:
    """A few pixels that hold a code in place of a value can move the mean more than all the others."""
    for (name, index), extremes in sorted(result.extremes.items()):
        low, high = float(training.models[name].low[index]), float(training.models[name].high[index])
        reach, layer = _FAR_RANGES * (high - low), training.predictors[index].name
        for value in extremes:
            if math.isfinite(value) and not low - reach <= value <= high + reach:
                yield note("regions.far_outside", layer=layer, value=float(value), low=low, high=high)


def validate(inputs: RemoteSensingInputs) -> Models:
    """The models and their validation alone. It reads only the pixels under the sites, so it is quick."""
    with trained(inputs) as training:
        _outlines(inputs, Grid(training.type_map), training.notes)
        return training_json(training)


def run(inputs: RemoteSensingInputs, workspace: Workspace) -> RemoteSensing:
    with trained(inputs) as training:
        grid, models = Grid(training.type_map), training.models
        zones, outlines = _outlines(inputs, grid, training.notes)
        path = workspace.folder / RATES_FILE
        result = predict(
            training.type_map, training.types, training.predictors, models, outlines, path, workspace.progress
        )
    whole = _rate_json(result.tallies[0], models)
    rate, interval = whole["rate_t_c_ha_a"], whole["ci95_t_c_ha_a"]
    if rate is None or interval is None:
        raise Refusal(note("regions.nothing_predicted"))
    np.save(workspace.folder / PREVIEW_FILE, result.preview)
    recorded = math.fsum(row["area_hm2"] for row in inputs.tables.get("grassland_areas", ()))
    training.notes = [
        *_far_notes(training, result),
        *training.notes,
        *_coverage_notes(whole, result, recorded),
    ]
    sites = [inputs.tables["sites"][sample["row"]] for sample in training.samples]
    return {
        **whole,
        **training_json(training),
        "rate_t_co2_ha_a": rate * CO2_PER_C,
        "total_ci95_t_c_a": [end * whole["predicted_hm2"] for end in interval],
        "types": [
            {
                "grassland_type": name,
                "mean_predictors": tally.mean_predictors if tally.predicted_hm2 else None,
                **_rate_json({name: tally}, models),
            }
            for name, tally in sorted(result.tallies[0].items())
        ],
        "zones": [
            {"region": name, **_rate_json(tallies, models)}
            for name, tallies in zip(zones, result.tallies[1:], strict=True)
        ],
        "map": _map_json(grid, result, outlines, sites),
    }


CALCULATION = comparing_areas(
    Calculation(
        "remote_sensing",
        Text("Regional sequestration rate by remote sensing", "区域固碳速率（遥感反演法）"),
        Text("草地固碳速率监测技术规程 §5.2", "《草地固碳速率监测技术规程》5.2"),
        input_tables(
            region_rates.TRAINING_RATES,
            region_rates.RASTER_INPUTS,
            region_rates.MAP_CLASSES,
            region_rates.BOUNDARIES,
            regions.GRASSLAND_AREAS,
            *EVIDENCE,
        ),
        run,
        region_rates.RATE_SETTINGS,
        borrowed,
    )
)
