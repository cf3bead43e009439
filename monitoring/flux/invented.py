"""Invented steppe fluxes for the demo, tests and benchmarks. No instrument measured any of this."""

import numpy as np

from monitoring.methods.flux.checks import solar_noon_h
from monitoring.methods.flux.drivers import vpd_hpa
from monitoring.methods.flux.series import DAY_S, Floats, Series, seconds

LATITUDE, LONGITUDE, UTC_OFFSET_H = 43.55, 116.67, 8
CALM_BELOW_M_S = 0.16
_HEADERS = {"nee": "FC", "ustar": "USTAR", "rg": "SW_IN", "tair": "TA", "vpd": "VPD"}


def invent(start: str, end: str, step_min: int = 30, seed: int = 1, gaps: float = 0.15) -> Series:
    """A tower from the start of one day to the start of another. "truth" is the flux before any error."""
    random, step_s = np.random.RandomState(seed), step_min * 60
    size = (seconds(end) - seconds(start)) // step_s
    time = seconds(start) + step_s * (np.arange(size) + 0.5)
    doy, hour = time / DAY_S % 365.25 + 1, time % DAY_S / 3600

    def weather(spread: float) -> Floats:
        days = np.arange(time[0], time[-1] + 2 * DAY_S, 2 * DAY_S)
        return np.interp(time, days, random.normal(0, spread, len(days)))

    declination, latitude = 0.409 * np.sin(2 * np.pi * doy / 365 - 1.39), np.radians(LATITUDE)
    angle = np.pi / 12 * (hour - solar_noon_h(180, LONGITUDE, UTC_OFFSET_H))
    sun = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(angle)
    rg = 1050 * np.maximum(sun, 0) * np.clip(0.75 + weather(0.2), 0.2, 1)
    tair = 2 - 19 * np.cos(2 * np.pi * (doy - 15) / 365) + 6 * np.cos(angle - 0.6) + weather(3)
    vpd = vpd_hpa(tair, np.clip(55 - 18 * np.cos(angle - 0.6) + weather(12), 10, 100))
    ustar = random.gamma(3, 0.07 + rg / 9000)
    green = np.exp(-(((doy - 200) / 48) ** 2)) * np.clip(1 + weather(0.12), 0.5, 1.5)
    truth = (0.75 + 0.7 * green) * 2.1 ** ((tair - 10) / 10) - 18 * green * rg / (rg + 380)
    nee = truth * np.where(rg < 10, np.minimum(ustar / CALM_BELOW_M_S, 1), 1)
    nee = nee + random.normal(0, 0.06 + 0.1 * np.abs(truth))
    nee[random.random_sample(size) < gaps / 2] = np.nan
    for begin in random.randint(0, size, int(gaps / 2 * size * step_s / (3 * DAY_S))):
        nee[begin : begin + 3 * DAY_S // step_s] = np.nan
    columns = {"nee": nee, "ustar": ustar, "rg": rg, "tair": tair, "vpd": vpd, "truth": truth}
    return Series(seconds(start), step_s, size, {name: values.round(3) for name, values in columns.items()})


def _text(header: list[str], columns: list[list[str]]) -> bytes:
    return "\n".join(map(",".join, [header, *zip(*columns, strict=True)])).encode() + b"\n"


def _numbers(values: Floats) -> list[str]:
    return [f"{value:g}" for value in np.nan_to_num(values, nan=-9999).tolist()]


def _stamps(time: np.ndarray) -> list[str]:
    return [text.replace("T", " ") for text in time.astype("datetime64[s]").astype(str).tolist()]


def tower_file(series: Series, rows: slice | np.ndarray = slice(None)) -> bytes:
    """In the layout of AmeriFlux BASE."""
    digits = str.maketrans("", "", "-: ")
    edges = (series.middle[rows] + half * series.step_s // 2 for half in (-1, 1))
    times = [[text.translate(digits)[:12] for text in _stamps(edge)] for edge in edges]
    values = [_numbers(series[name][rows]) for name in _HEADERS]
    header = ["TIMESTAMP_START", "TIMESTAMP_END", *_HEADERS.values()]
    return b"# Site: invented data\n" + _text(header, times + values)


def chamber_file(series: Series, chambers: int = 3, seed: int = 1) -> bytes:
    """In the layout of COSORE: each chamber closes once in each record, five minutes after the one before."""
    random = np.random.RandomState(seed)
    port = np.tile(np.arange(chambers), series.size)
    record = np.repeat(np.arange(series.size), chambers)
    flux = series["truth"][record] * (0.9 + 0.08 * port) + random.normal(0, 0.15, len(port))
    flux[np.isnan(series["nee"][record])] = np.nan
    columns = [
        [str(number + 1) for number in port.tolist()],
        _stamps(series.start + record * series.step_s + 300 * port + 60),
        *(_numbers(v.round(3)) for v in (flux, series["rg"][record] * 2.3, series["tair"][record])),
    ]
    return _text(["CSR_PORT", "CSR_TIMESTAMP_BEGIN", "CSR_FLUX_CO2", "CSR_PAR", "CSR_TAIR"], columns)
