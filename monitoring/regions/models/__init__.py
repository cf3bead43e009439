from monitoring.regions.models.account import Account, Line
from monitoring.regions.models.rates import (
    MapClass,
    RasterLayer,
    RateAccount,
    RemoteSensing,
    TrainingSite,
    WeightedRate,
    WeightedSite,
)
from monitoring.regions.models.region import GrasslandArea, Region
from monitoring.regions.models.sink import Assessment, FactorSet
from monitoring.regions.models.soils import Estimation, Inventory

ACCOUNTS: tuple[type[Account], ...] = (
    WeightedRate,
    RemoteSensing,
    Inventory,
    Estimation,
    Assessment,
    FactorSet,
)

__all__ = [
    "ACCOUNTS",
    "Account",
    "Assessment",
    "Estimation",
    "FactorSet",
    "GrasslandArea",
    "Inventory",
    "Line",
    "MapClass",
    "RasterLayer",
    "RateAccount",
    "Region",
    "RemoteSensing",
    "TrainingSite",
    "WeightedRate",
    "WeightedSite",
]
