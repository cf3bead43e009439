"""Choosing one column for each quantity, and bringing it into the methods' unit."""

import re
from contextlib import suppress

import numpy as np

from monitoring.methods.flux.drivers import vpd_hpa
from monitoring.methods.flux.series import Floats, Mask
from monitoring.methods.notes import note
from monitoring.sheets.cells import parse_text
from monitoring.sheets.flux import flags, units
from monitoring.sheets.flux.layout import Field, Layout
from monitoring.sheets.flux.options import FluxOptions
from monitoring.sheets.flux.values import numbers
from monitoring.sheets.flux.vocabulary import EASYFLUX_NAMES, FILLED, FORMATS, KNOWN, LEGACY_KNOWN, NAME_UNITS
from monitoring.sheets.table import SheetErrors

# What a working sensor can give, in the order of reading: VPD is checked against the two before it.
POSSIBLE = {
    "tair": (-70, 70),
    "rh": (0, 110),
    "vpd": (-5, 150),
    "rg": (-100, 2000),
    "par": (-200, 4000),
    "ustar": (0, 10),
}
_FLUX_CODES = (6999, 7999, 9999, 99999, 999999, 9999.9, 9999.99)
_SHORT_FLUX_CODES = (999, 999.9, -99, -99.9, -99.99)
_CHAMBER_NAMES = ("chamber", "chamberid", "collar", "箱号")
_PORT_NAMES = ("csrport", "port", "通道", "端口")  # a tower's logger has ports too
_NEE = re.compile("nee|netecosystem|净生态")
_USUAL_UNITS = {"tair": "°C", "rh": "%", "rg": "W/m²", "par": "µmol m⁻² s⁻¹", "ustar": "m/s"}


def chamber_names(layout: Layout, options: FluxOptions) -> np.ndarray | None:
    """Each record's chamber; None for a tower or a weather station."""
    columns = layout.fields.get("chamber", [])
    stated = "chamber" in options.columns.values() or bool(options.frozen and columns)
    expected = options.chambers or FORMATS[layout.format].chambers
    if not (stated or expected):
        names_one = _CHAMBER_NAMES + (_PORT_NAMES if layout.format == "table" else ())
        columns = [column for column in columns if column.header.name in names_one]
    if "nee" not in layout.fields or not (columns or expected):
        return None
    for column in columns:
        names = {cell: (parse_text(cell) or "0").removesuffix(".0")[:40] for cell in set(column.cells)}
        if set(names.values()) != {"0"} or column is columns[-1]:  # port 0: there is no multiplexer
            layout.use("chamber", column)
            return np.array([names[cell] for cell in column.cells])
    return np.full(len(layout.rows), "1")


def _coded(raw: Floats, unit: units.Unit) -> Mask:
    """Where a flux is a code for no value. In a small unit the short codes are values that do occur."""
    return np.isin(raw, _FLUX_CODES + (_SHORT_FLUX_CODES if unit.factor >= 1 else ()))


class Quantities:
    def __init__(self, layout: Layout, options: FluxOptions, decimal: str, step_s: int) -> None:
        self.layout, self.options, self.decimal, self.step_s = layout, options, decimal, step_s
        self.values: dict[str, Floats] = {}
        self.known = LEGACY_KNOWN if options.legacy else KNOWN

    def read(self) -> dict[str, Floats]:
        if "nee" in self.layout.fields:
            self._flux()
        for role in POSSIBLE:
            if role in self.layout.fields:
                self._driver(role)
        return self.values

    def _note(self, name: str, column: Field, **values: object) -> None:
        self.layout.notes.append(note(f"flux.{name}", column=column.header.text, **values))

    def _is_stated(self, role: str) -> bool:
        """Whether the role's column was chosen by the user, or by an earlier reading."""
        if self.options.frozen or self.options.legacy:
            return bool(self.options.frozen) or role in self.options.columns.values()
        return any(self.options.role_of(c.header.text) == role for c in self.layout.fields.get(role, ()))

    def _overruled(self, role: str, column: Field) -> str:
        if self.options.frozen:
            return column.unit
        stated = {text.strip().casefold(): unit for text, unit in self.options.units.items()}
        return stated.get(column.header.text.casefold()) or stated.get(role, "")

    def _converted(self, values: Floats, unit: units.Unit) -> Floats:
        return values * (unit.factor / self.step_s if unit.per_record else unit.factor) + unit.offset

    def _flux(self) -> None:
        layout = self.layout
        columns = layout.fields["nee"]
        read = ((column, numbers(layout, column, self.decimal)) for column in columns)
        column, raw = next(
            (pair for pair in read if np.isfinite(pair[1]).any()),
            (columns[0], np.full(len(layout.rows), np.nan)),
        )
        for twin in columns:
            if twin is not column and twin.header.name == column.header.name:
                with suppress(SheetErrors):
                    if np.array_equal(numbers(layout, twin, self.decimal), raw, equal_nan=True):
                        continue
                self._note("several_fluxes", column, position=column.position + 1, other=twin.position + 1)
            elif twin.header.name != column.header.name and twin.header.name not in FILLED:
                self._compare(column, raw, twin)
        unit = self._flux_unit(column)
        coded = _coded(raw, unit)
        if coded.any():
            self._note("missing_codes", column, codes=np.unique(raw[coded]).tolist(), count=int(coded.sum()))
        nee = self.values["nee"] = self._converted(np.where(coded, np.nan, raw), unit)
        layout.use("nee", column, unit.name)
        if flag := self._companion("flag", column):
            self._flag(flag)
        if filled := self._companion("publisher_qc", column):
            classes = numbers(layout, filled, self.decimal)
            # A value without its flag cannot be counted as measured.
            self.values["publisher_qc"] = np.where(np.isnan(nee), np.nan, np.nan_to_num(classes, nan=3))
            layout.use("publisher_qc", filled)
        elif column.header.name in FILLED and column.header.name in self.known:
            self._note("no_fill_flag", column)
        # A column called NEE already holds the storage term.
        name = column.header.name
        is_nee = name.startswith("nee") or (not self.options.legacy and _NEE.search(name))
        if not is_nee or self._is_stated("storage"):
            self._storage(column, unit)

    def _flag(self, column: Field) -> None:
        """A flag whose meaning is open is left unread, which raises a question; if the user chose it, refused."""
        layout, name = self.layout, column.header.name
        grades = numbers(layout, column, self.decimal)
        stated = "" if self.options.legacy else self._overruled("flag", column)
        scale = flags.scale_named(stated) if stated else flags.usual_scale(name, grades, layout.format)
        known = KNOWN.get(name, ("",))[0] == "flag"
        if not scale or (not (self.options.legacy or stated) and flags.is_open(name, known, grades)):
            if stated or self._is_stated("flag"):
                why = note("flux.flag_scale", column=column.header.text, scales=list(flags.SCALES))
                raise layout.error(layout.problem(why, column))
            return
        if name in ("qafc", "fcqa") and not stated and scale == "0–2" and 2 in grades and 0 not in grades:
            self._note("flag_scale_assumed", column)  # the Heihe network has used both scales
        self.values["flagged"] = np.where(
            np.isnan(grades + self.values["nee"]), np.nan, flags.is_bad(grades, scale)
        )
        layout.use("flag", column, scale)

    def _compare(self, column: Field, raw: Floats, other: Field) -> None:
        """Say so if a flux column that was passed over holds far more than the one that was read."""
        with suppress(SheetErrors):
            count, rival = (
                int(np.isfinite(v).sum()) for v in (raw, numbers(self.layout, other, self.decimal))
            )
            if rival > 2 * count:
                self._note("fuller_flux", column, count=count, other=other.header.text, other_count=rival)

    def _companion(self, role: str, flux: Field) -> Field | None:
        """The column of this role that belongs to the chosen flux."""
        columns = self.layout.fields.get(role, [])
        if self._is_stated(role):
            return columns[0] if columns else None
        if role == "publisher_qc":
            # To take a flag for a publisher's turns off all screening, so the flux must be known to be filled.
            if not (self.options.legacy or flux.header.name in FILLED or self.layout.format == "netcdf"):
                return None
            columns = [column for column in columns if column.header.name == flux.header.name + "qc"]
        if role == "flag":
            others = {other.header.qualifier for other in self.layout.fields["nee"]}
            others -= {"", flux.header.qualifier}
            columns = [column for column in columns if column.header.qualifier not in others]
        matching = [column for column in columns if column.header.qualifier == flux.header.qualifier]
        return next(iter(matching or columns), None)

    def _storage(self, flux: Field, flux_unit: units.Unit) -> None:
        """Without a unit of its own, it is in that of the flux."""
        layout, known = self.layout, list(units.FLUX_UNITS)
        if not (column := self._companion("storage", flux)):
            return
        overruled = self._overruled("storage", column)
        unit = units.flux_unit(overruled or column.unit, True)
        if overruled and not unit:
            raise layout.error(layout.problem(note("flux.unknown_unit", unit=overruled, units=known), column))
        if not unit and column.unit != flux.unit and self._has_unit(column):
            self._note("driver_unit_unknown", column, units=known)
            return
        unit, raw = unit or flux_unit, numbers(layout, column, self.decimal)
        self.values["storage"] = self._converted(np.where(_coded(raw, unit), np.nan, raw), unit)
        layout.use("storage", column, unit.name)

    def _has_unit(self, column: Field) -> bool:
        """EddyPro's units are fixed, however its unit row has been garbled."""
        return units.is_stated(column.unit) and self.layout.format != "eddypro_full"

    def _flux_unit(self, column: Field) -> units.Unit:
        """In order: one stated for this column, the file's, one stated for the upload, the format's."""
        layout, name = self.layout, column.header.name
        known = list(units.FLUX_UNITS)
        overruled = self._overruled("nee", column)
        for text in (overruled, self.options.unit):
            if text and not units.flux_unit(text):
                raise layout.error(layout.problem(note("flux.unknown_unit", unit=text, units=known), column))
        written = units.flux_unit(column.unit, layout.format in ("toa5", "chinaflux") or name == "fcmass")
        stated = units.flux_unit(self.options.unit)
        if written and stated and not overruled and written[1:] != stated[1:]:
            self._note("unit_disagrees", column, written=written.name, stated=stated.name)
        if unit := units.flux_unit(overruled) or written or stated:
            return unit
        if self._has_unit(column):
            why = note("flux.unknown_unit", unit=column.unit[:60], units=known)
            raise layout.error(layout.problem(why, column))
        prescribed = NAME_UNITS.get(name) or FORMATS[layout.format].units.get("nee", "")
        easyflux = not prescribed and name == "fc" and any(h.name in EASYFLUX_NAMES for h in layout.headers)
        if unit := units.flux_unit("umol m-2 s-1" if easyflux else prescribed):
            if easyflux or layout.format == "reddyproc":  # known only by names, which any table may borrow
                self._note("unit_of_format", column, unit=unit.name)
            return unit
        raise layout.error(layout.problem(note("flux.no_unit", units=known), column))

    def _driver(self, role: str) -> None:
        """The preferred sensor, unless another has markedly more values."""
        candidates = []
        for column in self.layout.fields[role]:
            before = len(self.layout.notes)
            raw = numbers(self.layout, column, self.decimal, needed=False)
            unit = self._driver_unit(role, column, raw) if np.isfinite(raw).any() else None
            values = self._converted(raw, unit) if unit else np.full(len(raw), np.nan)
            low, high = POSSIBLE[role]
            if (impossible := (values < low) | (values > high)).any():
                values[impossible] = np.nan
                self._note("impossible_driver", column, count=int(impossible.sum()))
            candidates.append(
                (int(np.isfinite(values).sum()), column, values, unit, self.layout.notes[before:])
            )
            del self.layout.notes[before:]
        most = max(candidate[0] for candidate in candidates)
        count, column, values, unit, notes = next(c for c in candidates if c[0] >= 0.8 * most)
        self.layout.notes += notes
        if count and unit:
            self.values[role] = values
            self.layout.use(role, column, unit.name)

    def _driver_unit(self, role: str, column: Field, raw: Floats) -> units.Unit | None:
        if text := self._overruled(role, column):
            if unit := units.driver_unit(role, text):
                return unit
            why = note("flux.unknown_unit", unit=text, units=units.DRIVER_UNIT_NAMES[role])
            raise self.layout.error(self.layout.problem(why, column))
        written = units.driver_unit(role, column.unit)
        assumed = FORMATS[self.layout.format].units.get(role) or _USUAL_UNITS.get(role, "")
        unit = written or units.driver_unit(role, assumed)
        evident = self._evident_unit(role, raw)
        if evident and evident != unit:
            if written or self.layout.format != "eddypro_full" or role != "tair":
                self._note("unit_inferred", column, unit=evident.name)
            return evident
        if unit is None or (not written and role == "rg" and units.is_stated(column.unit)):
            self._note("driver_unit_unknown", column, units=units.DRIVER_UNIT_NAMES[role])
            return None
        return unit

    def _evident_unit(self, role: str, raw: Floats) -> units.Unit | None:
        """Only where physics leaves no choice. The flux's unit is never found this way."""
        present = raw[np.isfinite(raw)]
        if role == "tair" and 200 < np.median(present) < 340:
            return units.driver_unit(role, "K")
        if role == "rh" and len(present) > 10 and 0.05 < np.median(present) <= present.max() <= 1.1:
            return units.driver_unit(role, "fraction")
        if role == "vpd" and {"tair", "rh"} <= self.values.keys():
            expected = vpd_hpa(self.values["tair"], self.values["rh"])
            if (usable := (expected > 1) & (raw > 0)).sum() >= 10:
                ratio = np.median(expected[usable] / raw[usable])
                options = (units.driver_unit(role, name) for name in ("hPa", "kPa", "Pa"))
                return next((unit for unit in options if unit and 0.5 < ratio / unit.factor < 2), None)
        return None
