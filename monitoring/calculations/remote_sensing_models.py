"""The first half of remote sensing: a model for each grassland type, from the rasters' values at the sites."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np

from monitoring.calculations.region_inputs import notes_json, site_rates
from monitoring.calculations.schemas.remote_sensing import (
    ModelJson,
    Models,
    RemoteSensingInputs,
    SiteSample,
    TrainingSiteRow,
)
from monitoring.calculations.weak_sites import evidence_notes
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.regions.regression import Model, fit
from monitoring.sheets.geo.geotiff import Raster, open_raster
from monitoring.sheets.geo.grid import values_at
from monitoring.sheets.geo.packing import Stated
from monitoring.sheets.layouts import region_rates


def _samples(
    rows: Sequence[TrainingSiteRow], type_map: Raster, types: Mapping[int, str], predictors: Sequence[Raster]
) -> tuple[list[SiteSample], list[Note], list[Note]]:
    """The sites that can train a model, with the rasters' values at each; those left out; warnings."""
    located = {
        i: (east, north)
        for i, r in enumerate(rows)
        if (east := r.get("longitude")) is not None and (north := r.get("latitude")) is not None
    }
    left_out = [
        note("regions.site_no_position", site=r["site"]) for i, r in enumerate(rows) if i not in located
    ]
    columns = [list(values_at(raster, list(located.values()))) for raster in (type_map, *predictors)]
    samples: list[SiteSample] = []
    differing = []
    for index, code, *values in zip(located, *columns, strict=True):
        site = rows[index]["site"]
        mapped = types.get(code)
        name = rows[index].get("grassland_type") or mapped
        if None in values:
            left_out.append(
                note("regions.site_no_value", site=site, layer=predictors[values.index(None)].name)
            )
        elif name is None or name not in types.values():
            left_out.append(note("regions.site_no_type", site=site))
        else:
            if name != mapped:
                differing.append(site)
            observed = rows[index]["rate_t_c_ha_a"]
            samples.append(
                {
                    "row": index,
                    "site": site,
                    "grassland_type": name,
                    "predictors": values,
                    "observed": observed,
                }
            )
    notes = [note("regions.type_differs", sites=differing)] if differing else []
    seen = Counter((sample["grassland_type"], *sample["predictors"]) for sample in samples)
    if twins := [s["site"] for s in samples if seen[s["grassland_type"], *s["predictors"]] > 1]:
        notes.append(note("regions.same_pixel", sites=twins))
    return samples, left_out, notes


def _fit_each(
    samples: Sequence[SiteSample], names: Sequence[str], predictors: int
) -> tuple[dict[str, Model], list[Note]]:
    """Also gives each sample its cross-validated prediction, where its type has a model."""
    models = {}
    refused: list[Note] = []
    for name in names:
        own = [sample for sample in samples if sample["grassland_type"] == name]
        x = np.reshape([sample["predictors"] for sample in own], (len(own), predictors))
        try:
            models[name] = fit(name, x, [sample["observed"] for sample in own])
        except Refusal as refusal:
            refused += refusal.notes
            continue
        for sample, predicted in zip(own, models[name].validation.predicted, strict=True):
            sample["predicted"] = float(predicted)
    return models, refused


def _model_json(name: str, model: Model) -> ModelJson:
    checked = model.validation
    return {
        "grassland_type": name,
        "n": model.n,
        "intercept": model.intercept,
        "slopes": model.slopes.tolist(),
        "low": model.low.tolist(),
        "high": model.high.tolist(),
        "r2": checked.r2,
        "rmse": checked.rmse,
        "bias": checked.bias,
        "rmse_of_mean": checked.rmse_of_mean,
        "p_value": checked.p_value,
        "has_skill": checked.has_skill,
    }


@dataclass
class Training:
    """The open rasters, and what the sites teach about them."""

    type_map: Raster
    predictors: list[Raster]
    types: dict[int, str]
    samples: list[SiteSample]
    models: dict[str, Model]
    left_out: list[Note]
    notes: list[Note]


@contextmanager
def trained(inputs: RemoteSensingInputs) -> Iterator[Training]:
    rows, layers = (
        inputs.tables["sites"],
        sorted(inputs.tables["rasters"], key=lambda r: r["role"] != "type_map"),
    )
    if [layer["role"] for layer in layers[:2]] != ["type_map", "predictor"]:
        raise Refusal(note("regions.rasters_needed"))
    if not (types := {row["code"]: row["grassland_type"] for row in inputs.tables["classes"]}):
        raise Refusal(note("regions.no_classes"))
    _, rate_notes = site_rates(rows, inputs.settings, region_rates.TRAINING_RATES)
    with ExitStack() as stack:
        type_map, *predictors = (
            stack.enter_context(
                open_raster(
                    inputs.files[layer["file"]],
                    layer["name"],
                    layer.get("band"),
                    Stated.of(layer.get("nodata"), layer.get("scale"), bool(layer.get("read_tags"))),
                )
            )
            for layer in layers
        )
        samples, left_out, sampling_notes = _samples(rows, type_map, types, predictors)
        models, refused = _fit_each(samples, sorted(set(types.values())), len(predictors))
        if not models:
            raise Refusal(*refused, *left_out)
        unskilled = [
            note("regions.no_skill", type=name, r2=model.validation.r2, p=model.validation.p_value)
            for name, model in models.items()
            if not model.validation.has_skill
        ]
        notes = [*unskilled, *evidence_notes(inputs.tables), *refused, *sampling_notes, *rate_notes]
        yield Training(type_map, predictors, types, samples, models, left_out, notes)


def training_json(found: Training) -> Models:
    return {
        "n": sum(model.n for model in found.models.values()),
        "predictors": [predictor.name for predictor in found.predictors],
        "models": [_model_json(name, model) for name, model in found.models.items()],
        "sites": found.samples,
        "left_out": notes_json(found.left_out),
        "warnings": notes_json([*found.notes, *(n for layer in found.predictors for n in layer.notes())]),
    }
