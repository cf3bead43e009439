"""Input rows that several regional accounts take."""

from typing import NotRequired, TypedDict

from monitoring.calculations.schemas.common import ExcludedRow, Traced


class WeakSiteRow(Traced):
    """A site whose figure deserves less trust than the account would suggest."""

    site: str  # site code
    no_interval: bool | None  # its rate has no confidence interval
    unapproved: int | None  # number of its records that are not yet approved
    partly_entered: NotRequired[str | None]  # years that are entered only in part
    unused: NotRequired[str | None]  # surveyed years that its figure does not use


class OtherAreaRow(TypedDict):
    """Another approved account of the same region."""

    account: str  # its name
    kind: str  # its calculation
    area_hm2: float  # the area that it gives the region, hm²


class EvidenceTables(TypedDict, total=False):
    """Tables that qualify an account's sites. Each is present only if it has rows."""

    weak_sites: list[WeakSiteRow]  # sites with weak evidence
    excluded: list[ExcludedRow]  # profiles and quadrats ruled out at those sites


class WholeRegionTables(TypedDict, total=False):
    """For the accounts that cover a whole region."""

    other_areas: list[OtherAreaRow]  # its other approved accounts


class GrasslandAreaRow(Traced):
    grassland_type: str  # name of the type
    area_hm2: float  # its area in the region, hm²


class RateBasis(TypedDict, total=False):
    """What kind of rate a site has, or an account pools."""

    method: str | None  # "stock_difference", "eddy_covariance" or "chamber"
    depth_cm: float | None  # soil depth of a stock difference, cm
    pools: str | None  # "soil", "soil_equal_mass" or "ecosystem"
    start_year: int | None  # first year of the period
    end_year: int | None  # last year of the period


class RateSettings(RateBasis):
    region: str  # name of the region


class SiteRateRow(Traced, RateBasis):
    site: str  # site code
    grassland_type: NotRequired[str | None]  # name of its type
    rate_t_c_ha_a: float  # sequestration rate, t C/hm²/a; an account refuses a row without one
    margin_t_c_ha_a: NotRequired[float | None]  # half its 95% confidence interval, t C/hm²/a
    source: NotRequired[str | None]  # where a typed rate comes from
    density_artefact: NotRequired[bool | None]  # a change of bulk density explains the rate
