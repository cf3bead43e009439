"""The headers that loggers, networks and people give to the quantities we need, and the formats they mark."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from monitoring.sheets.cells import plain
from monitoring.sheets.flux.units import DRIVER_UNIT_NAMES, driver_unit, flux_unit
from monitoring.sheets.units import fold
from monitoring.text import Text

ROLES = {
    "timestamp": Text("Date and time", "日期和时间"),
    "end": Text("End of the record", "时段结束时间"),
    "start": Text("Start of the record", "时段开始时间"),
    "middle": Text("Middle of the record", "时段中点时间"),
    "date": Text("Date", "日期"),
    "time": Text("Time of day", "时刻"),
    "year": Text("Year", "年"),
    "month": Text("Month", "月"),
    "day": Text("Day of the month", "日"),
    "doy": Text("Day of the year", "年积日"),
    "hour": Text("Hour", "时"),
    "minute": Text("Minute", "分"),
    "second": Text("Second", "秒"),
    "chamber": Text("Chamber", "箱号"),
    "nee": Text("CO₂ flux (NEE)", "CO₂ 通量（NEE）"),
    "flag": Text("Quality flag", "质量标志"),
    "publisher_qc": Text("Gap-filling flag (0 = measured)", "插补标志（0 为实测）"),
    "storage": Text("CO₂ storage term", "CO₂ 储存项"),
    "ustar": Text("Friction velocity u*", "摩擦风速 u*"),
    "rg": Text("Global radiation", "总辐射"),
    "par": Text("Photosynthetically active radiation", "光合有效辐射"),
    "tair": Text("Air temperature", "气温"),
    "vpd": Text("Vapour pressure deficit", "饱和水汽压差"),
    "rh": Text("Relative humidity", "相对湿度"),
}

# Names as `parse_header` reduces them. Where a file has several for one role, the earlier is preferred.
# These are the names of releases up to 1.1.0, whose results are read by them still. New ones go in `_ADDED`.
_NAMES = {
    "timestamp": "timestamp datetime dateiv ivdate csrtimestampmid tmstamp 日期时间 时间戳 观测时间",
    "end": "timestampend csrtimestampend timeend endtime datetimeend 结束时间",
    "start": "timestampstart csrtimestampbegin timestart starttime datetimestart 开始时间",
    "middle": "timestampmiddle timestampmid",
    "date": "date 日期 观测日期",
    "time": "time hhmm hourminute 时间 时刻",
    "year": "year yyyy yr 年 年份",
    "month": "month mon mth 月 月份",
    "day": "day dd 日",
    "doy": "doy dayofyear jday julianday 年积日 日序 儒略日",
    "hour": "hour hr hh 时 小时",
    "minute": "minute min 分 分钟",
    "second": "second sec 秒",
    "chamber": "csrport port chamber chamberid collar 箱号 通道 端口 label",
    "nee": "neevutref neecutref neevutustar50 neecutustar50 co2flux fc fcmolar fcmass fcwpl fcliwpl fcirga "
    "neeread nee neepi fcpi neeustarf neeu50f neef neepif fcpif fcf neevut50 "
    "csrfluxco2 csrflux expflux fco2dry fco2dryexp fco2 linflux fco2drylin neeorig neeustarorig "
    "净生态系统碳交换 净生态系统碳交换量 净生态系统交换量 "
    "净生态系统co2交换量 co2通量 二氧化碳通量 碳通量",
    "flag": "qcco2flux fcssitctest fcqc fcqcgrade qcfc qcnee csrerror 质量标志",
    "storage": "co2strg sc scsingle fcstorage 储存项",
    "ustar": "ustar ustarpi frictionvelocity 摩擦风速 摩擦速度",
    "rg": "swinf swinfmds swin rg rgf swinpi swinpif rsincoming rswin rsin swdown globalradiation "
    "solarradiation slrw "
    "太阳辐射 总辐射 太阳总辐射 向下短波辐射",
    "par": "ppfdin ppfdinpi ppfdinpif ppfd par pardensity parden parin csrpar 光合有效辐射",
    "tair": "taf tafmds ta tair tairf tapi tapif airtc airtemp thmp airtemperature taep ambtmpr "
    "csrtairamb csrtair tchamiv ivtcham tcham 近地面空气温度 冠层上方空气温度 空气温度 气温",
    "vpd": "vpdf vpdfmds vpd vpdpi vpdpif vpdair vpdep csrvpd 饱和水汽压差 饱和水汽压亏缺",
    "rh": "rh rhpi rhpif rhhmp rhep relativehumidity csrrh 近地面空气湿度 冠层上方空气湿度 空气相对湿度 相对湿度 空气湿度",
}
_ADDED = {
    "timestamp": "timestamputc datetimeutc datetimelocal",
    "time": "recordtime timeutc localtime 记录时间 采集时间 数据时间",  # alone, it holds the date too
    "minute": "minutes mins",
    "hour": "hours",
    "nee": "质控nee nee质控 质控后nee 观测nee 实测nee neeobs carbondioxideflux netecosystemexchange fluxco2 "
    "二氧化碳通量fc 净生态系统碳交换nee neevutreff neecutreff neevutustar50f neecutustar50f 插补nee nee插补 插补后nee",
    "flag": "qcneeforgf qcneecomposite qcneessitc qcneeother co2fluxqc co2fluxqa qaco2flux qafc fcqa "
    "fcmassqc fcmolarqc fcwplqc fcirgaqc co2通量质量标志 二氧化碳通量质量标志",
    "storage": "fs co2storage",
    "ustar": "frictionvel ustar摩擦风速",
    "rg": "dr gr dsr rsdown fsd swdn shortwavein incomingshortwave incomingshortwaveradiation "
    "向下的短波辐射 下行短波辐射 入射短波辐射 短波入射辐射 太阳短波辐射",
    "par": "pardown 光量子通量密度 光合有效辐射量",
    "tair": "tempair 大气温度",
    "vpd": "vaporpressuredeficit vapourpressuredeficit 饱和差 水汽压亏缺",
    "rh": "rhair airhumidity 大气相对湿度",
}
Known = Mapping[str, tuple[str, int]]  # name → role and rank


def _ranked(*lists: dict[str, str]) -> dict[str, tuple[str, int]]:
    names = {role: " ".join(each.get(role, "") for each in lists).split() for role in _NAMES}
    return {name: (role, rank) for role in names for rank, name in enumerate(names[role])}


KNOWN, LEGACY_KNOWN = _ranked(_NAMES, _ADDED), _ranked(_NAMES)
# Fluxes whose gaps are already filled
FILLED = tuple(
    name
    for name in KNOWN
    if KNOWN[name][0] == "nee" and re.fullmatch(r"nee[vc]ut.*|(nee|fc).*f|.*插补.*", name)
)
MEASURED = ("nee", "storage", "ustar", "rg", "par", "tair", "vpd", "rh")

_WITH_UNIT = re.compile(r"(.+?)\s*(?:/\s*)?[(\[【](.*)[)\]】]|(.+?)\s*/\s*(\D.*)")
# A sensor's position (TA_1_2_1), a logger's processing (_Avg) and the suffix of a repeated name (.1)
_QUALIFIER = re.compile(r"(?:_\d+_\d+_(?:\d+|a)|_\d|\.+\d+|_avg|[ _](?:mean|initial_value))$")
_BRACKETS = re.compile(r"[(\[【]((?:[^()\[\]【】]|\([^()]*\))*)[)\]】]")
# A sensor's level or height, as ChinaFLUX and the Heihe network write it: 一层空气温度, Ta_1_AVG, RH_5m
_SENSOR = re.compile(
    r"(?P<level>(?:[一二三四五六七]层|[\d.]+ ?[m米])?)(?P<name>.+?)(?P<place>(?:[_ ](?:[\d.]+(?:c?m)?|avg|mean)|[\d.]+m)*)"
)


class Header(NamedTuple):
    text: str
    name: str
    qualifier: str
    unit: str


def _is_unit(role: str, text: str) -> bool:
    return bool(flux_unit(text) if role == "nee" else role in DRIVER_UNIT_NAMES and driver_unit(role, text))


def _with_unit_in_name(name: str, known: Known) -> tuple[str, str]:
    """`tair_c` and `nee_mg_co2_m2_s` are a known name and one of its units."""
    for cut in re.finditer("[_ ]", name):
        head, tail = name[: cut.start()], name[cut.end() :]
        if _is_unit(known.get(fold(head), ("",))[0], tail):
            return head, tail
    return name, ""


def _simple_header(text: str, known: Known) -> Header:
    name, unit = plain(text)[:200], ""
    if (match := _WITH_UNIT.fullmatch(name)) and fold(name) not in known:
        name, unit = match[1] or match[3], match[2] or match[4] or ""
        if fold(unit) in known and known[fold(unit)][0] in MEASURED:  # a second name, as in 净碳交换（NEE）
            name, unit = name if fold(name) in known else unit, ""
    name = re.sub(r"^u\.$|^u[ _]?[*∗]", "ustar", name.lower())
    suffix = _QUALIFIER.search(name)
    if not unit and not suffix and fold(name) not in known:
        name, unit = _with_unit_in_name(name, known)
    return Header(text, fold(name[: suffix.start()] if suffix else name), suffix[0] if suffix else "", unit)


def parse_header(text: str, legacy: bool = False) -> Header:
    """With `legacy`, as releases up to 1.1.0 understood it."""
    header = _simple_header(text, LEGACY_KNOWN if legacy else KNOWN)
    if legacy:
        return header
    written = plain(text)[:200]
    name, *brackets = (
        (part.strip() for part in _BRACKETS.split(written) if part.strip(" /"))
        if written.strip("()[]【】 /")
        else [""]
    )
    if len(brackets) > 1 and not _is_unit(KNOWN.get(header.name, ("nee",))[0], header.unit):
        names = [_simple_header(part, KNOWN) for part in (name, *brackets)]
        best = next((each for each in names if each.name in KNOWN), names[0])
        role = KNOWN.get(best.name, ("nee",))[0]
        header = best._replace(text=text, unit=next((b for b in brackets if _is_unit(role, b)), header.unit))
    if header.name in KNOWN:
        return header
    name = name.lower()
    if name in ("u_", "u__"):  # what programs that allow no * in a name make of u*
        return header._replace(name="ustar")
    if re.match(r"qc[_. ]nee[_. ]", name):  # one of openeddy's single tests
        return header._replace(name="qcneeother")
    if (sensor := _SENSOR.fullmatch(name)) and KNOWN.get(fold(sensor["name"]), ("",))[0] in MEASURED:
        return header._replace(name=fold(sensor["name"]), qualifier=sensor["level"] + sensor["place"])
    return header


class Format(NamedTuple):
    """`units` are those that the format prescribes."""

    name: Text
    units: dict[str, str]
    chambers: bool = False


_NETWORK = {"nee": "umol m-2 s-1", "storage": "umol m-2 s-1", "vpd": "hPa"}
FORMATS = {
    "eddypro_full": Format(Text("EddyPro full output", "EddyPro 完整输出"), {**_NETWORK, "vpd": "Pa"}),
    "eddypro_fluxnet": Format(Text("EddyPro FLUXNET output", "EddyPro FLUXNET 输出"), _NETWORK),
    "eddypro_biomet": Format(Text("EddyPro biomet", "EddyPro 气象文件"), {}),
    "ameriflux": Format(Text("AmeriFlux BASE", "AmeriFlux BASE"), _NETWORK),
    "fluxnet2015": Format(Text("FLUXNET2015", "FLUXNET2015"), _NETWORK),
    "oneflux": Format(Text("ONEFlux input", "ONEFlux 输入文件"), _NETWORK),
    "toa5": Format(Text("Campbell TOA5", "Campbell TOA5"), {}),
    "reddyproc": Format(Text("REddyProc text", "REddyProc 文本"), _NETWORK),
    "chinaflux": Format(Text("ChinaFLUX sheet", "ChinaFLUX 数据表"), {}),
    "soilfluxpro": Format(Text("SoilFluxPro summary", "SoilFluxPro 汇总表"), {"nee": "umol m-2 s-1"}, True),
    "cosore": Format(Text("COSORE table", "COSORE 数据表"), {"nee": "umol m-2 s-1", "vpd": "kPa"}, True),
    "li8100": Format(Text("LI-8100 file", "LI-8100 数据文件"), {"nee": "umol m-2 s-1"}, True),
    "netcdf": Format(Text("netCDF", "netCDF"), {}),
    "table": Format(Text("Other table", "其他表格"), {}),
}
# Names that carry their unit into any file
NAME_UNITS = {"fcmass": "mg CO2 m-2 s-1", "fcmolar": "umol m-2 s-1"}
# Beside these, a logger's FC is EasyFlux's, in µmol. Older programs write Fc in mg.
EASYFLUX_NAMES = {"fcsamples", "fcssitctest"}
_EDDYPRO_NAMES = {
    "qcco2flux",
    "filename",
    "co2strg",
    "unco2flux",
    "usedrecords",
    "co2molefraction",
    "h2oflux",
}


def recognise(names: set[str], above: Sequence[str], known: Known = KNOWN) -> str:
    """The key in `FORMATS`, from the header's names and the first cells of the rows above it."""
    stamped = bool(names & {"timestampstart", "timestampend"})
    marks = {
        "netcdf": above[:1] == ["netcdf"] and known is KNOWN,
        "li8100": above[:1] == ["li8100"] and known is KNOWN,
        "toa5": "toa5" in above or {"timestamp", "record"} <= names,
        "eddypro_full": "co2flux" in names and ("fileinfo" in above or bool(names & _EDDYPRO_NAMES)),
        "eddypro_fluxnet": stamped and bool(names & {"filenamehf", "fcnr"}),
        "fluxnet2015": any(name.startswith(("neevut", "neecut")) for name in names),
        "oneflux": stamped and bool({"timeres", "htower"} & set(above)),
        "ameriflux": stamped,
        "cosore": bool(names & {"csrfluxco2", "csrflux"}),
        "soilfluxpro": bool(names & {"expflux", "linflux", "fco2dry", "fco2dryexp", "fco2drylin"}),
        "reddyproc": {"year", "doy", "hour", "nee"} <= names
        and bool(names & {"rg", "tair"})
        and len(names & {"rg", "tair", "tsoil", "vpd", "ustar"}) > 1,
        "chinaflux": {"年", "月", "日"} <= names,
        "eddypro_biomet": {"date", "time", "doy"} <= names
        and all(known[name][0] != "nee" for name in names & known.keys()),
    }
    return next((key for key, marked in marks.items() if marked), "table")
