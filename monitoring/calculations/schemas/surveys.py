"""What the survey calculations share: their input rows, and profiles and quadrats as results hold them."""

from typing import NotRequired, TypedDict

from monitoring.calculations.schemas.common import EstimateJson, ExcludedRow, Traced
from monitoring.methods.notes import NoteJson
from monitoring.methods.outcome import Verdict


class SiteRow(Traced):
    site: str  # site code
    area_hm2: NotRequired[float | None]  # area of the site, hm²


class VisitRow(Traced):
    site: str  # site code
    point: str  # point or quadrat number
    year: NotRequired[int | None]  # survey year, if there is no date
    date: NotRequired[str | None]  # sampling date, ISO
    permanent: NotRequired[bool | None]  # the same spot is sampled in each round


class _LayerValues(TypedDict, total=False):
    replicate: int | None  # number of the parallel sample
    sample_code: str | None  # code on the sample bag
    soc_g_kg: float | None  # organic carbon, g/kg
    som_g_kg: float | None  # organic matter, g/kg; used if carbon is not given
    bulk_density_g_cm3: float | None  # bulk density of the fine earth, g/cm³
    ring_code: str | None  # number on the cutting ring
    ring_dry_mass_g: float | None  # dry soil in the cutting ring, g
    ring_volume_cm3: float | None  # volume of the ring, cm³
    ring_gravel_g: float | None  # gravel in the ring, g
    gravel_percent: float | None  # gravel, % by volume
    pattern: str | None  # sampling pattern, a choice of the sheet
    lab_method: str | None  # laboratory method for carbon, a choice of the sheet
    bedrock: bool | None  # the profile ends on bedrock
    gravel_unmeasured: bool | None  # gravel was not measured, so a blank counts as 0


class LayerRow(VisitRow, _LayerValues):
    """One parallel sample of one soil layer."""

    top_cm: float  # upper limit of the layer, cm
    bottom_cm: float  # lower limit of the layer, cm


class QuadratRow(VisitRow, total=False):
    cover_percent: float | None  # vegetation cover, %
    shoot_g_m2: float | None  # dry mass of shoots, g/m²
    root_g_m2: float | None  # dry mass of roots, g/m²
    root_depth_cm: float | None  # depth to which roots were sampled, cm
    litter_g_m2: float | None  # dry mass of litter, g/m²
    shoot_carbon_percent: float | None  # carbon in the shoots' dry mass, %
    root_carbon_percent: float | None  # carbon in the roots' dry mass, %
    litter_carbon_percent: float | None  # carbon in the litter's dry mass, %
    frame_m2: float | None  # area of the frame, m²
    height_cm: float | None  # mean height of the stand, cm
    fresh_g: float | None  # shoots as cut, g
    dry_g: float | None  # all the shoots, dried, g
    subsample_fresh_g: float | None  # the part of the shoots that was dried, while fresh, g
    subsample_dry_g: float | None  # that part, dried, g
    litter_dry_g: float | None  # litter, dried, g
    root_dry_g: float | None  # roots, dried, g
    corer_cm: float | None  # inner diameter of the root corer, cm
    cores: int | None  # number of cores in `root_dry_g`
    root_area_cm2: float | None  # ground dug for `root_dry_g` instead, cm²
    latitude: float | None  # degrees north
    longitude: float | None  # degrees east
    accuracy_m: float | None  # accuracy of the position, m


class SpeciesRow(Traced):
    """One species in one quadrat."""

    site: str  # site code
    point: str  # quadrat number
    year: int | None  # survey year
    species: str  # the name as the team wrote it
    cover_percent: NotRequired[float | None]  # the species' cover, %
    height_cm: NotRequired[float | None]  # its height, cm
    count: NotRequired[int | None]  # number of plants or tussocks
    fresh_g: NotRequired[float | None]  # its shoots as cut, g
    dry_g: NotRequired[float | None]  # its shoots, dried, g
    dry_g_m2: NotRequired[float | None]  # the same per area, if the grams are not given, g/m²
    edible: NotRequired[bool | None]  # None: as the species list says


class PlaceRow(Traced):
    """What decides whether two sites are alike."""

    site: str  # site code
    grassland_type: NotRequired[str | None]  # its grassland type
    latitude: NotRequired[float | None]  # degrees north
    longitude: NotRequired[float | None]  # degrees east


class Reviewed(TypedDict):
    excluded: NotRequired[list[ExcludedRow]]  # what a reviewer ruled out


class SoilTables(Reviewed):
    layers: list[LayerRow]  # soil samples


class SurveyTables(SoilTables):
    sites: NotRequired[list[SiteRow]]  # the surveyed sites
    quadrats: NotRequired[list[QuadratRow]]  # vegetation quadrats
    species: NotRequired[list[SpeciesRow]]  # of quadrats whose shoots were weighed by species


class Omissions(TypedDict, total=False):
    """Settings that count data which exist but are not in the result."""

    unapproved: int | None  # number of records not yet approved
    unsurveyed: int | None  # number of sites without approved data
    provisional_year: int | None  # the year of an incomplete survey that is in the result
    held_year: int | None  # the year of an incomplete survey that is kept out of it


class SiteName(TypedDict):
    site: str  # site code
    record: str | None  # the site's record, as `kind:id`


class VisitName(TypedDict):
    site: str  # site code
    point: str  # point or quadrat number
    year: int | None  # survey year
    record: str | None  # the profile's or quadrat's record, as `kind:id`


class SkippedProfile(VisitName):
    reason: NoteJson  # why it is left out


class LayerStock(TypedDict):
    """A layer, with its parallel samples averaged."""

    top_cm: float  # upper limit, cm
    bottom_cm: float  # lower limit, cm
    counted_cm: float  # its thickness above the result's depth, cm
    soc_g_kg: float  # organic carbon, g/kg
    bulk_density_g_cm3: float  # bulk density, g/cm³
    gravel_percent: float  # gravel, % by volume
    stock_t_c_ha: float  # carbon in the counted thickness, t C/hm²
    rows: list[int]  # its rows of `layers`
    # In a comparison, the equal-mass curve across the layer: its fine earth (t/hm²), the slopes at its top
    # and bottom (g/kg), its share within the reference mass (0 to 1), and the carbon in that (t C/hm²).
    segment: NotRequired[list[float]]


class MeasuredProfile(VisitName):
    on_bedrock: bool  # it ends on bedrock
    reaches_depth: bool  # it was sampled down to the result's depth
    measured_t_c_ha: float  # carbon of the sampled layers above that depth, t C/hm²
    mass_t_ha: float  # their fine earth, t/hm²
    layers: list[LayerStock]  # from the surface down, those below the depth too


class MeanLayer(TypedDict):
    """A depth range, averaged over the profiles that were sampled in exactly that range."""

    top_cm: float  # upper limit, cm
    bottom_cm: float  # lower limit, cm
    n: int  # number of profiles
    soc_g_kg: float  # mean organic carbon, g/kg
    bulk_density_g_cm3: float  # mean bulk density, g/cm³


class QuadratCarbon(VisitName):
    row: int  # its row of `quadrats`
    t_c_ha: dict[str, float]  # carbon of "shoot", "root" and "litter", where measured, t C/hm²


class YearDensity(EstimateJson):
    """A site's mean soil carbon density at fixed depth in one year, t C/hm²."""

    year: int  # survey year
    mean_profile: list[MeanLayer]  # for drawing


class ChangeJson(TypedDict):
    """One pool in two years."""

    paired: bool  # points are paired; otherwise the years are independent samples
    first: EstimateJson  # mean density in the first year, t C/hm²
    second: EstimateJson  # mean density in the second year, t C/hm²
    rate: EstimateJson  # annual change, t C/hm²/a
    point_rates: list[list[str | float]] | None  # if paired, each point's number and its rate, t C/hm²/a


class ComparedProfile(MeasuredProfile):
    reference_mass_t_ha: float  # the fine-earth mass at which it is compared, t/hm²
    equal_mass_t_c_ha: float  # its carbon down to that mass, t C/hm²


class SoilComparison(TypedDict):
    """A site's soil in two years."""

    fixed_depth: ChangeJson  # down to the same depth
    equal_mass: ChangeJson  # down to the same mass of fine earth
    mass_change: float  # relative change of the fine earth above the depth; 0.05 is 5% more
    verdict: Verdict  # judged at equal mass
    density_artefact: bool  # a change of bulk density explains the change at fixed depth
    profiles: list[ComparedProfile]  # the first year's, then the second's
