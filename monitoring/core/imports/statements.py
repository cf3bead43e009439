"""What has been stated about a file, in words. Each statement can be taken back."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass

from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.core.imports.reading_form import ReadingForm, key_names, meanings, pseudo_columns
from monitoring.sheets import ReadOptions
from monitoring.sheets.options import NUMBERED, SPECIES_COLUMNS
from monitoring.sheets.units import fold


@dataclass(frozen=True)
class Statement:
    text: str
    path: tuple[str, ...]  # the option, then the keys within it

    @property
    def key(self) -> str:
        return json.dumps(self.path)

    def taken_back(self, options: ReadOptions) -> ReadOptions:
        stated = within = asdict(options)
        for step in self.path[:-1]:
            within = within[step]
        del within[self.path[-1]]
        return ReadOptions(**stated)


def _column(name: str, names: Mapping[str, str]) -> str:
    def part(text: str) -> str:
        by_letter = _("Column %(letter)s") % {"letter": text[1:]} if text.startswith("@") else text
        return {**names, **pseudo_columns(), SPECIES_COLUMNS: _("The columns of species")}.get(
            text, by_letter
        )

    return " + ".join(map(part, name.split("+")))


def _general(options: ReadOptions, form: ReadingForm) -> Iterator[Statement]:
    for field in form.general:
        if (value := getattr(options, field.name)) is True:
            yield Statement(str(field.label), (field.name,))
        elif value:
            labels = dict(getattr(field.field, "choices", ()))
            said = ", ".join(
                labels.get(each, each) for each in ([value] if isinstance(value, str) else value)
            )
            yield Statement(f"{field.label}{_(': ')}{said}", (field.name,))


def statements(upload: Import, importer: Importer, form: ReadingForm) -> Iterator[Statement]:
    """Headers that were stated for earlier files, and that this one lacks, are not mentioned."""
    options, names = upload.read_options, key_names(importer)
    targets = names | meanings(importer) | {"": _("Not read")}
    present = {fold(reading["header"]) for reading in upload.preview.get("readings", [])} | set(
        map(fold, names)
    )

    def applies(name: str) -> bool:
        return name.startswith("@") or "+" in name or any(fold(name) in header for header in present)

    def meaning(target: str) -> str:
        """A target may be several keys, or the pattern of a packed code."""
        if target in targets:
            return targets[target]
        return re.sub(r"[a-z_0-9]+", lambda key: names.get(key[0], key[0]), target.rstrip(","))

    for name, target in options.columns.items():
        if applies(name) or upload.state == Import.State.REFUSED:
            yield Statement(f"{_column(name, names)} → {meaning(target)}", ("columns", name))
    for name, unit in options.units.items():
        if applies(name):
            said = _("%(column)s is in %(unit)s") % {"column": _column(name, names), "unit": unit}
            yield Statement(said, ("units", name))
    for key, value in options.constants.items():
        said = f"{names.get(key, key)} = {'1, 2, 3…' if value == NUMBERED else value}"
        yield Statement(said, ("constants", key))
    for name, values in options.where.items():
        said = _("Only rows with %(column)s = %(values)s") % {
            "column": _column(name, names),
            "values": " / ".join(values),
        }
        yield Statement(said, ("where", name))
    for key, terms in options.terms.items():
        labels = {c.value: say(c.name) for s in importer.sheets if key in s.by_key for c in s[key].choices}
        for written, meant in terms.items():
            said = f"{names.get(key, key)}{_(': ')}{written} → {labels.get(meant, meant)}"
            yield Statement(said, ("terms", key, written))
    yield from _general(options, form)
