"""Regional sequestration rate by remote sensing."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Traced, Warned
from monitoring.calculations.schemas.regions import (
    EvidenceTables,
    GrasslandAreaRow,
    RateSettings,
    SiteRateRow,
    WholeRegionTables,
)
from monitoring.methods.notes import NoteJson


class TrainingSiteRow(SiteRateRow):
    longitude: NotRequired[float | None]  # degrees east
    latitude: NotRequired[float | None]  # degrees north


class RasterRow(Traced):
    role: str  # "predictor" or "type_map"
    name: str  # what it shows
    band: NotRequired[int | None]  # the band to read, from 1
    nodata: NotRequired[float | None]  # stored value of a missing pixel, if the file does not say
    scale: NotRequired[float | None]  # multiplies the stored values
    file: str  # its name in `Inputs.files`
    read_tags: NotRequired[bool | None]  # the file's metadata on scale and missing values are heeded


class ClassRow(Traced):
    code: int  # pixel value in the type map
    grassland_type: str  # name of the type


class BoundaryRow(Traced):
    region: str  # name of the region or subregion
    whole: NotRequired[bool | None]  # it is the whole region
    file: str  # its name in `Inputs.files`


class RemoteSensingTables(EvidenceTables, WholeRegionTables):
    sites: list[TrainingSiteRow]  # the sites and their rates
    rasters: list[RasterRow]  # the type map and the predictors
    classes: list[ClassRow]  # the type map's legend
    boundaries: NotRequired[list[BoundaryRow]]  # of the region and its subregions
    grassland_areas: NotRequired[list[GrasslandAreaRow]]  # the region's recorded grassland


RemoteSensingInputs = Inputs[RemoteSensingTables, RateSettings]


class SiteSample(TypedDict):
    row: int  # its row of `sites`
    site: str  # site code
    grassland_type: str  # the type whose model it trains
    predictors: list[float]  # each predictor's value at the site
    observed: float  # its measured rate, t C/hm²/a
    predicted: NotRequired[float]  # by a model fitted without it, t C/hm²/a; absent if its type has none


class ModelJson(TypedDict):
    """One grassland type's regression, and its leave-one-site-out validation."""

    grassland_type: str  # name of the type
    n: int  # number of sites
    intercept: float  # t C/hm²/a
    slopes: list[float]  # t C/hm²/a for one unit of each predictor
    low: list[float]  # each predictor's lowest value at a site
    high: list[float]  # and its highest
    r2: float  # cross-validated R²
    rmse: float  # root mean square error, t C/hm²/a
    bias: float  # mean of predicted less observed, t C/hm²/a
    rmse_of_mean: float  # the error of predicting by the other sites' mean, t C/hm²/a
    p_value: float  # of the regression's F test
    has_skill: bool  # R² is above 0 and p below 0.05


class Models(Warned):
    n: int  # number of sites in the models
    predictors: list[str]  # their names, in the order of every list of values
    models: list[ModelJson]  # by grassland type
    sites: list[SiteSample]  # those that could train a model
    left_out: list[NoteJson]  # the others


class MappedRate(TypedDict):
    """The mean over some grassland. Its figures are None if no pixel of it was predicted."""

    area_hm2: float  # grassland in the type map, hm²
    predicted_hm2: float  # the part with a prediction, hm²
    rate_t_c_ha_a: float | None  # mean rate of that part, t C/hm²/a
    ci95_t_c_ha_a: Interval | None  # its interval, from the coefficients' errors, t C/hm²/a
    total_t_c_a: float | None  # rate × predicted area, t C/a
    outside_share: float | None  # the part of that area beyond the sites' predictor range, 0 to 1
    has_skill: bool  # every model used has skill


class TypeRate(MappedRate):
    grassland_type: str  # name of the type
    mean_predictors: list[float] | None  # area-weighted mean of each predictor


class ZoneRate(MappedRate):
    region: str  # name of the subregion


class MapJson(TypedDict):
    """How to draw the preview."""

    unit: str  # of the coordinates: "°", "km", or "" for pixels
    aspect: float  # drawn length of a unit northward over one eastward
    pixels: list[int]  # width and height of the full raster
    extent: list[float]  # west, east, south and north
    outlines: list[list[list[float]]]  # the boundaries, as lines of (x, y)
    sites: list[list[float]]  # (x, y) of each site


class RemoteSensing(MappedRate, Models):
    rate_t_co2_ha_a: float  # the rate as CO₂, t CO₂/hm²/a
    total_ci95_t_c_a: Interval  # interval of the total, t C/a
    types: list[TypeRate]  # by grassland type
    zones: list[ZoneRate]  # by subregion
    map: MapJson  # for the figure
