"""Sequestration rate by direct measurement. Times are ISO text in local standard time."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Traced, Warned


class _Reading(TypedDict, total=False):
    """How a file is to be read. What is not stated is recognised from the file."""

    unit: str | None  # unit of the flux
    stamp_marks: str | None  # whether a lone time column marks a record's "end", "start" or "middle"
    shift_h: float | None  # clock correction, h
    date_order: str | None  # "dmy" or "mdy"
    decimal: str | None  # decimal mark
    encoding: str | None  # text encoding
    worksheet: str | None  # the worksheet to read
    columns: str | None  # JSON: the header of each quantity
    units: str | None  # JSON: the unit of each quantity
    year: int | None  # of the first record, where the file does not give it
    where: str | None  # JSON: the values that a row must have to be read, by header
    # JSON: how each table was read, a list of `sheets.flux.options.FrozenTable`. "auto" recognises it afresh.
    # Without either, the file is read as by releases up to 1.1.0.
    reading: str | None
    decision: str | None  # where it disagrees with an earlier file: "keep", "replace" or "drop"


class FileRow(Traced, _Reading):
    file: str  # its name in `Inputs.files`


class ExclusionRow(Traced):
    start: str  # start of the period left out
    end: str  # its end
    chamber: NotRequired[str | None]  # the only chamber concerned
    reason: str  # why


class MaintenanceRow(Traced):
    date: str  # day of the visit, ISO
    cleaned: bool  # the instruments were cleaned
    calibrated: bool  # the gas analyser was calibrated
    mown: bool  # the vegetation was mown
    stopped: bool  # the system was taken out of service
    technician: str | None  # who did the work
    remarks: str | None  # anything else


class FluxTables(TypedDict):
    files: list[FileRow]  # logger files, in the order of merging
    exclusions: NotRequired[list[ExclusionRow]]  # periods left out
    maintenance: NotRequired[list[MaintenanceRow]]  # the year's visits


class FluxSettings(TypedDict, total=False):
    station: str | None  # station code
    site: str  # site code
    year: int | None  # the only year to use; None uses every record
    system: str | None  # "tower", "transparent" or "dark"
    latitude: float | None  # degrees north
    longitude: float | None  # degrees east
    utc_offset_h: float | None  # time zone, h east of UTC
    screen_flags: bool | None  # remove records with a bad quality flag
    limit_umol: float | None  # remove fluxes beyond ± this, µmol m⁻² s⁻¹
    stuck_run: int | None  # remove runs of this many identical values or more
    ustar: str | None  # the u* filter: "auto", "stated" or "none"
    ustar_m_s: float | None  # the stated u* threshold, m/s
    bootstrap: int | None  # number of bootstrap samples of the threshold
    spikes: bool | None  # apply the two spike rules, at a tower
    ustar_rule: str | None  # "night" (the default) or "oneflux"
    # 2 has the definition of a gap, the long-gap term, frozen uptake and the other u* rule's total.
    # 1 or None gives the result of releases up to 1.1.0, key for key.
    method_version: int | None
    partition: bool | None  # split NEE into photosynthesis and respiration
    choices: bool | None  # work out the year under each other choice of processing
    refill: bool | None  # fill again what the data's publisher had filled
    add_storage: bool | None  # add the storage term
    seed: int | None  # seed of the bootstrap
    previous_record: str | None  # time of the last record before the year
    next_record: str | None  # time of the first record after the year
    height_m: float | None  # measuring height, m. This and the next seven enter no figure
    instruments: str | None  # models and serial numbers
    fence: str | None  # its description
    mowing: str | None  # how the vegetation inside it is kept
    season_first_month: int | None  # first month of the growing season
    season_last_month: int | None  # its last
    last_cleaned: str | None  # day of the last cleaning before the year, or of entering service, ISO
    vegetation_surveyed: bool | None  # the site has approved quadrats of the year
    record: str | None  # the station's record, as `kind:id`


FluxInputs = Inputs[FluxTables, FluxSettings]


class Efflux(TypedDict, total=False):
    efflux_g_c_m2: float | None  # from dark chambers, in place of NEE and CSR, g C/m²


class TowerTotal(TypedDict, total=False):
    long_gap_g_c_m2: float | None  # what long gaps add in quadrature to the interval's half-width, g C/m²
    gpp_g_c_m2: float | None  # gross primary production, positive for uptake, g C/m²
    reco_g_c_m2: float | None  # ecosystem respiration, positive for release, g C/m²


class PeriodTotal(Efflux, TowerTotal):
    """Sums over a day, month, season or year. They are None unless the whole period is covered."""

    period: str  # "2024-07-01", "2024-07", a season such as "2024-JJA", or "2024"
    nee_g_c_m2: float | None  # net ecosystem exchange, negative for uptake, g C/m²
    csr_g_c_m2: float | None  # carbon sequestration rate, −NEE, g C/m²
    nee_g_co2_m2: float | None  # NEE, g CO₂/m²
    csr_g_co2_m2: float | None  # CSR, g CO₂/m²
    se_g_c_m2: float | None  # standard error of the sum, long gaps included, g C/m²
    measured_share: float  # part of the period that was measured, 0 to 1
    coverage: float  # part that was measured or filled, 0 to 1
    ci95_g_c_m2: Interval | None  # of the CSR or the efflux, g C/m²
    n: int  # number of a tower's measured records, or of chambers


class YearThreshold(TypedDict):
    ustar_threshold: float | None  # the u* threshold used, m/s
    ustar_basis: str | None  # "seasons", "pooled", "other_years" or "stated"
    ustar_percentiles: list[float] | None  # its bootstrap percentiles 5, 50 and 95, m/s
    ustar_csr_g_c_m2: list[float | None] | None  # the annual CSR at each of those, g C/m²
    ustar_range_g_c_m2: list[float] | None  # the lowest and highest of them and the CSR itself, g C/m²


class Alternative(TypedDict):
    choice: str  # the one choice made otherwise: a key of `wording.flux.CHOICES`
    csr_g_c_m2: float  # the annual CSR that it gives, g C/m²
    change_g_c_m2: float  # that minus the reported CSR, g C/m²


class YearSensitivity(TypedDict, total=False):
    """A tower's, from method version 2."""

    ustar_rule: str | None  # "night" or "oneflux"; None if the year is not filtered
    other_rule_csr_g_c_m2: float | None  # the CSR under the other of the two, g C/m²
    frozen_days: int  # number of days that never pass 0 °C
    frozen_nee_g_c_m2: float | None  # NEE summed over them, g C/m²; None without air temperature
    csr_without_frozen_g_c_m2: float | None  # the CSR less that sum, where it is an uptake, g C/m²
    choices: list[Alternative]  # the CSR under other choices


class LongGap(TypedDict):
    """An outage of 7 days or more."""

    start: str  # end of the last record before it
    end: str  # start of the first record after it
    days: float  # its length
    half_width_g_c_m2: float | None  # of the 95% interval of its filled sum, g C/m²; None if it is not filled


class YearTotal(PeriodTotal, YearThreshold, YearSensitivity):
    """A calendar year."""


class SeasonCurve(TypedDict):
    """Night flux against friction velocity."""

    season: str  # such as "2024-JJA"
    year: int  # the year that it counts in
    n: int  # number of night records
    threshold: float | None  # the season's own u* threshold, m/s
    ustar_m_s: list[float]  # mean u* of each bin, m/s
    nee_umol: list[float]  # mean NEE of each bin, µmol CO₂ m⁻² s⁻¹


class ColumnRead(TypedDict):
    header: str  # as in the file
    role: str  # the quantity that it was read as, such as "nee"
    unit: str  # the unit that it was read in


class Span(TypedDict):
    """Some records."""

    first: str  # end of the first record
    last: str  # end of the last record
    step_min: int  # length of a record, min
    valid: int  # number of flux values


class FileRead(Span):
    name: str  # the file, and any worksheet
    record: str | None  # its dataset's record, as `kind:id`
    format: str  # a key of `sheets.flux.vocabulary.FORMATS`
    rows: int  # number of records
    columns: list[ColumnRead]  # those that were used
    unread: NotRequired[list[str]]  # the headers of the others, where the file was recognised afresh


class ChamberTotals(Span):
    chamber: str  # its number
    measured_nee_g_c_m2: float | None  # plain sum of its values as read, g C/m²
    monthly_flux_g_c_m2: dict[str, float | None]  # its filled total in each month, g C/m²


class Counts(TypedDict):
    removed: dict[str, int]  # number of records removed for each reason
    quality: dict[str, int]  # number "unfilled", "measured", and filled in class "1", "2" and "3"


class TowerExtras(TypedDict, total=False):
    long_gaps: list[LongGap]  # from method version 2
    e0_k: float | None  # where NEE was to be partitioned: the temperature sensitivity of respiration, K


class Flux(Span, Counts, TowerExtras, Warned):
    system: str  # "tower", "transparent", "dark", "chambers" (not said which) or "weather"
    records: int  # number of records after merging
    repeated: int  # number given more than once
    measured_nee_g_c_m2: float | None  # plain sum of the values as read, g C/m²
    files: list[FileRead]  # how each was read
    days: list[PeriodTotal]  # each day
    months: list[PeriodTotal]  # each month
    seasons: list[PeriodTotal]  # each quarter from March, June, September and December
    years: list[YearTotal]  # each year
    ustar_seasons: list[SeasonCurve]  # a tower's
    chambers: list[ChamberTotals]  # each chamber
