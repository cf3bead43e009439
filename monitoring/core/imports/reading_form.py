"""The preview's controls: one for each option of the reader."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.forms import form_field
from monitoring.core.i18n import say
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.sheets import ReadOptions
from monitoring.sheets.headers import DEPTH_RANGE
from monitoring.sheets.options import ALL_WORKSHEETS, HEADING, WORKSHEET
from monitoring.sheets.table import letter
from monitoring.sheets.units import fold
from monitoring.text import Text

ENCODINGS = ("utf-8", "gb18030", "big5", "utf-16", "cp1252", "cp1250", "cp1251", "cp850", "mac-roman")
_MOST_HEADERS = 300
_JOINED = ("join_1", "join_2", "join_3")
_PACKED = (
    ("site", "point"),
    ("site", "point", "depth"),
    ("site", "year", "point"),
    ("site", "year", "point", "depth"),
    ("point", "depth"),
)

Options = list[tuple[str, str]]


@dataclass(frozen=True)
class HeaderLine:
    reading: dict[str, Any]
    letter: str
    meaning: forms.BoundField
    unit: forms.BoundField | None
    stated: bool


def _quantities(importer: Importer) -> Iterator[tuple[str, Text]]:
    """A quantity is chosen by its English name, which unlike its key implies no unit."""
    for sheet in importer.sheets:
        for column in sheet.columns:
            yield column.key if column.key.startswith("x_") else column.name.en, column.name
            yield from ((other.name.en, other.name) for other in column.alternatives)
        if sheet.depth_range:
            yield DEPTH_RANGE.en, DEPTH_RANGE


def key_names(importer: Importer) -> dict[str, str]:
    """The name of each key that an option may hold, in the user's language."""
    names = {column.key: say(column.name) for sheet in importer.sheets for column in sheet.columns}
    return names | ({"depth": say(DEPTH_RANGE)} if any(s.depth_range for s in importer.sheets) else {})


def meanings(importer: Importer) -> dict[str, str]:
    """What a column may be read as."""
    names = key_names(importer)
    packed = {
        "-".join(keys): "-".join(names[key] for key in keys) for keys in _PACKED if names.keys() >= {*keys}
    }
    return {target: say(name) for target, name in _quantities(importer)} | packed


def pseudo_columns() -> dict[str, str]:
    return {WORKSHEET: _("The worksheet's or file's name"), HEADING: _("The title above the rows")}


def _select(label: str, choices: Options, empty: str = "—", **more: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", empty), *choices], required=False, **more)


class ReadingForm(forms.Form):
    fill_down = forms.BooleanField(
        label=gettext_lazy("A blank code or date means “as above”"), required=False
    )
    skip_bad = forms.BooleanField(
        label=gettext_lazy("Leave out whole records that have bad cells"), required=False
    )

    def __init__(self, upload: Import, importer: Importer, data: Any = None) -> None:
        self.stated, self.importer, self.preview = upload.read_options, importer, upload.preview
        super().__init__(data, initial=vars(self.stated).copy())
        self.meanings = list(meanings(importer).items())
        self._add_headers()
        self._add_general()
        self._add_rules()
        read = {key for reading in self.preview.get("readings", []) for key in reading["keys"]}
        self.asked = []
        for column in importer.asks:
            if read and (column.key not in read or column.key in self.stated.constants):
                self.fields[column.key] = form_field(column)
                self.fields[column.key].help_text = _("For every row, if the file does not give it.")
                self.initial[column.key] = self.stated.constants.get(column.key)
                self.asked.append(self[column.key])

    def _add_headers(self) -> None:
        """Equal headers in one worksheet are told apart by their letters."""
        readings = [r for r in self.preview.get("readings", []) if r["position"] >= 0]
        uses = Counter((reading["sheet"], reading["header"]) for reading in readings)
        by_name: dict[str, dict[str, Any]] = {}
        for reading in readings:
            by_letter = f"@{letter(reading['position'])}"
            alone = uses[reading["sheet"], reading["header"]] == 1 and by_letter not in self.stated.columns
            by_name.setdefault(reading["header"] if alone and reading["header"] else by_letter, reading)
        self.readings = dict(list(by_name.items())[:_MOST_HEADERS])
        offered = dict(self.meanings)
        for index, (name, reading) in enumerate(self.readings.items()):
            own = [key for key in reading["keys"] if key.startswith("x_")]
            current = next((t for t in (self.stated.columns.get(name), *own) if t in offered), "")
            current = current or (reading["name"] or [""])[0]
            choices = self.meanings
            if current not in offered and reading.get("role") in ("value", "code"):
                current = "?"  # never posted as a change
                choices = [
                    (current, say(Text(*reading["name"])) if reading["name"] else _("Part of a code")),
                    *choices,
                ]
            self.fields[f"meaning-{index}"] = _select(_("Read as"), choices, _("Not read"), initial=current)
            if reading["units"]:
                units = [(unit, unit) for unit in reading["units"]]
                self.fields[f"unit-{index}"] = _select(
                    _("Unit"), units, _("Choose…"), initial=reading["unit"]
                )

    def _add_general(self) -> None:
        detect, names = _("Tell from the file"), key_names(self.importer)
        worksheets = [(name, name) for name in self.preview.get("worksheets", [])]
        general: dict[str, forms.Field] = {}
        if len(worksheets) > 1:
            every = (ALL_WORKSHEETS, _("All that hold the table"))
            general["worksheet"] = _select(_("Worksheet"), [every, *worksheets], detect)
        if len(worksheets) > 2 and len(self.importer.feeds) == 1:
            general["worksheets"] = forms.MultipleChoiceField(
                label=_("Or only these worksheets"),
                choices=worksheets,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        if worksheets and (keys := [(key, names[key]) for key in ("site", "year", "depth") if key in names]):
            general["worksheet_as"] = _select(_("A worksheet's or file's name gives"), keys, detect)
        if self.preview.get("encoding") or not worksheets:
            general["encoding"] = _select(
                _("Text encoding"), [(name, name.upper()) for name in ENCODINGS], detect
            )
        orders = [("dmy", _("Day/month/year")), ("mdy", _("Month/day/year"))]
        general["date_order"] = _select(_("Order of dates"), orders, detect)
        general["decimal"] = _select(
            _("Decimal mark"), [(".", _("Point: 1.5")), (",", _("Comma: 1,5"))], detect
        )
        if any(sheet.quantities for sheet in self.importer.sheets if "bulk_density_g_cm3" in sheet.by_key):
            label = _("A profile with no bulk density takes its site's mean")
            general["borrow"] = forms.BooleanField(label=label, required=False)
        self.fields.update(general)
        self.general = [self[name] for name in (*general, "fill_down", "skip_bad")]

    def _add_rules(self) -> None:
        """Each adds to what is stated, so its fields start empty."""
        columns = [(name, f"{letter(r['position'])} · {r['header']}") for name, r in self.readings.items()]
        headed = {reading["position"] for reading in self.readings.values()}
        width = max((len(excerpt["columns"]) for excerpt in self.preview.get("excerpts", [])), default=0)
        columns += [(f"@{letter(at)}", letter(at)) for at in range(width) if at not in headed]
        columns += pseudo_columns().items()
        keys = {column.key: say(column) for sheet in self.importer.sheets for column in sheet.columns}
        self.fields.update(
            set_key=_select(_("What is missing"), list(keys.items())),
            set_value=forms.CharField(label=_("Value for every row"), required=False, max_length=200),
            where_column=_select(_("Column to select by"), columns),
            where_value=forms.CharField(label=_("Value of the rows to read"), required=False, max_length=200),
            join_1=_select(_("Column, by its letter"), columns),
            join_2=_select(_("Joined with"), columns),
            join_3=_select(_("And with"), columns),
            join_as=_select(_("Read together as"), self.meanings),
        )

    @property
    def rules(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (_("Give a value that the file lacks"), [self["set_key"], self["set_value"]]),
            (_("Read only some rows"), [self["where_column"], self["where_value"]]),
            (
                _("Read a column by its letter, or join several into one code"),
                [self[n] for n in (*_JOINED, "join_as")],
            ),
        ]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        for pair in (("set_key", "set_value"), ("where_column", "where_value"), ("join_1", "join_as")):
            for name, other in (pair, pair[::-1]):
                if values.get(other) and values.get(name) == "":
                    self.add_error(name, _("Fill in this too, or clear the box beside it."))
        return values

    def stated_units(self) -> list[str]:
        stated = {fold(header) for header in self.stated.units}
        return [
            f"{reading['header']} = {reading['unit']}"
            for name, reading in self.readings.items()
            if reading["units"] and fold(name) in stated
        ]

    def lines(self) -> Iterator[HeaderLine]:
        for index, (name, reading) in enumerate(self.readings.items()):
            unit = self[f"unit-{index}"] if reading["units"] else None
            stated = name in self.stated.columns or name in self.stated.units
            yield HeaderLine(reading, letter(reading["position"]), self[f"meaning-{index}"], unit, stated)

    def options(self) -> ReadOptions:
        """Only what the user changed is stated, so the rest is still told from each file."""
        values = self.cleaned_data
        columns, units = dict(self.stated.columns), dict(self.stated.units)
        changed = {name for name in self.changed_data if name in self.data}
        for index, name in enumerate(self.readings):
            if f"meaning-{index}" in changed:
                columns[name] = values[f"meaning-{index}"]
                units.pop(name, None)
            elif f"unit-{index}" in changed:
                units[name] = values[f"unit-{index}"]
        if values["join_as"]:
            columns["+".join(filter(None, (values[name] for name in _JOINED)))] = values["join_as"]
        constants = {**self.stated.constants, **{field.name: values[field.name] for field in self.asked}}
        constants[values["set_key"]] = values["set_value"]
        where = dict(self.stated.where)
        if column := values["where_column"]:
            where[column] = list(dict.fromkeys([*where.get(column, ()), values["where_value"]]))
        general: dict[str, Any] = {field.name: values[field.name] for field in self.general}
        if general.get("worksheets") and general["worksheet"] == ALL_WORKSHEETS:
            del general["worksheets" if "worksheet" in changed else "worksheet"]
            general = {"worksheet": "", "worksheets": []} | general
        return replace(
            self.stated,
            columns=columns,
            units={name: unit for name, unit in units.items() if unit},
            constants={key: value for key, value in constants.items() if value not in (None, "")},
            where=where,
            **general,
        )
