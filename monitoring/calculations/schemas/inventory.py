"""A region's soil carbon stock by soil type."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Traced, Warned
from monitoring.calculations.schemas.regions import EvidenceTables, WholeRegionTables
from monitoring.calculations.schemas.surveys import LayerRow, SkippedProfile, VisitName


class SoilUnitRow(Traced):
    """A soil genus, or a whole subgroup."""

    soil_group: NotRequired[str | None]  # great group
    subgroup: str  # subgroup
    genus: NotRequired[str | None]  # genus
    area_hm2: float  # its area, hm²
    density_kg_m2: NotRequired[float | None]  # typed carbon density, kg C/m²
    uncertainty_percent: NotRequired[float | None]  # half that density's 95% interval, % of it
    depth_cm: NotRequired[float | None]  # depth of that density, cm
    sites: NotRequired[str | None]  # codes of the surveyed sites that give the density instead
    source: NotRequired[str | None]  # where a typed density comes from


class InventoryTables(EvidenceTables, WholeRegionTables):
    soils: list[SoilUnitRow]  # the soil types
    layers: NotRequired[list[LayerRow]]  # samples of the surveyed sites


class InventorySettings(TypedDict, total=False):
    region: str  # name of the region
    depth_cm: float | None  # the depth to count down to, cm
    extend: bool | None  # extend short profiles by fitted curves


InventoryInputs = Inputs[InventoryTables, InventorySettings]


class SubgroupStock(TypedDict):
    soil_group: str | None  # its great group
    subgroup: str  # its name
    area_hm2: float  # its area, hm²
    density_kg_m2: float  # area-weighted carbon density, kg C/m²
    stock_t_c: float  # area × density, t C
    ci95_t_c: Interval | None  # its interval, t C
    rows: list[int]  # the rows of `soils` that give its density
    area_rows: list[int]  # the rows that give its area


class GroupStock(TypedDict):
    soil_group: str  # great group
    stock_t_c: float  # its stock, t C


class UnitDensity(TypedDict):
    density_kg_m2: float | None  # typed or surveyed carbon density, kg C/m²
    ci95_kg_m2: Interval | None  # its interval, kg C/m²
    sites: list[str]  # the surveyed sites behind it


class ProfileUsed(VisitName):
    stock_t_c_ha: float  # carbon density down to the depth, t C/hm²
    estimated: bool  # part of it is extrapolated


class Inventory(Warned):
    depth_cm: float  # the depth counted down to, cm
    total_t_c: float  # the region's stock, t C
    ci95_t_c: Interval | None  # its interval, t C
    area_hm2: float  # area of all subgroups, hm²
    density_kg_m2: float  # mean carbon density, kg C/m²
    ci95_kg_m2: Interval | None  # its interval, kg C/m²
    estimated: bool  # some profile is extrapolated
    subgroups: list[SubgroupStock]  # each subgroup
    soil_groups: list[GroupStock]  # each great group
    units: list[UnitDensity]  # one for each row of `soils`
    profiles: list[ProfileUsed]  # of each surveyed site's latest usable year
    skipped: list[SkippedProfile]  # profiles left out, from that year on
