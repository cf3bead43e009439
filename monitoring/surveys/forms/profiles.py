"""The form of a soil profile and its layers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby, pairwise
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.custom.models import CustomField, custom_fields
from monitoring.core.forms import DescribedForm, PlainRow, Rows
from monitoring.core.i18n import say
from monitoring.core.sql import batches, fetch
from monitoring.methods.notes import note
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.layouts.survey_plans import layer_bottoms
from monitoring.surveys.forms.base import VisitForm, checkbox
from monitoring.surveys.models import Layer, Profile, Round


class LayerRow(PlainRow):
    class Meta:
        model = Layer
        fields = [
            "top_cm",
            "bottom_cm",
            *(column.key for column in layout.MEASURED),
            "sample_code",
            "ring_code",
        ]

    def depths(self) -> str:
        """As its inputs show them, valid or not. Empty unless both are there."""
        values = (self[name].value() for name in ("top_cm", "bottom_cm"))
        ends = ["" if value is None else str(value).strip() for value in values]
        return "–".join(ends) if all(ends) else ""


class ProfileForm(VisitForm):
    """It opens with what is known at the pit. The laboratory's columns are folded away while they are empty."""

    sections = (
        ("", ("site", "date", "year", "point", "permanent", "latitude", "longitude", "accuracy_m", "photos")),
    )
    folded = (
        (
            gettext_lazy("Bedrock, methods and remarks"),
            ("bedrock", "pattern", "lab_method", "gravel_unmeasured", "remarks"),
        ),
    )
    bedrock = checkbox(layout.BEDROCK)
    gravel_unmeasured = checkbox(layout.GRAVEL_UNMEASURED)

    class Meta:
        model = Profile
        fields = list(Profile.sheet.by_key)

    def laboratory_keys(self) -> list[str]:
        """The inputs of a layer that are filled in after the field."""
        own = custom_fields(self.access.programme, Layer)
        later = [field.key for field in own if field.stage == CustomField.Stage.LABORATORY]
        return [*(column.key for column in layout.MEASURED), *later]

    def _planned_layers(self) -> list[dict[str, float]]:
        """Those of the latest round that has this site, else of the programme's latest."""
        rounds = Round.objects.filter(programme=self.access.programme, profiles_per_site__gt=0).order_by(
            "year", "pk"
        )
        named = {name: str(self.initial.get(name, "")) for name in ("round", "site")}
        ids = {
            name: int(text)
            for name, text in named.items()
            if text.isascii() and text.isdecimal() and len(text) < 18
        }
        wanted = rounds.filter(pk=ids["round"]) if "round" in ids else rounds.filter(sites=ids.get("site", 0))
        plan = wanted.last() or rounds.last() or Round()
        layers = pairwise([0.0, *layer_bottoms(plan.layers_cm)])
        return [
            {"top_cm": top, "bottom_cm": bottom} for top, bottom in layers for _each in range(plan.parallels)
        ]

    def make_rows(self) -> Sequence[Rows]:
        stored = [] if self.creating else self.instance.layers.all()
        return [
            Rows(
                "layers",
                _("Layers"),
                LayerRow,
                stored,
                access=self.access,
                parent="profile",
                suggested=self._planned_layers if self.creating else (),
                hint=_("One line a sample. A bag left empty is named site-year-point-top-parallel."),
            )
        ]

    def inputs(self) -> Iterator[tuple[str, str, forms.Field]]:
        """A layer's inputs are named by its depths, and its parallels counted as the grid counts them."""
        places: dict[str, str] = {}
        rows: Iterable[Any] = self.rows["layers"].forms.values()
        for depths, group in groupby(rows, LayerRow.depths):
            parallels = list(group) if depths else []
            place = _("%(depths)s cm, parallel %(number)s") if len(parallels) > 1 else "%(depths)s cm"
            places |= {
                row.prefix: place % {"depths": depths, "number": n} for n, row in enumerate(parallels, 1)
            }
        for name, label, field in super().inputs():
            row_name = places.get(name.rpartition("-")[0])
            yield name, f"{row_name} · {field.label}" if row_name else label, field

    def clean_rows(self) -> None:
        rows = self.rows["layers"].kept
        if not rows:
            self.add_error(None, say(note("surveys.no_layers")))
        self._number(rows)
        self._code(rows)

    @staticmethod
    def _number(rows: Sequence[DescribedForm]) -> None:
        """Rows that stay in their layer keep their parallel numbers; the others take the next free ones."""
        taken: dict[tuple[float, float], set[int]] = defaultdict(set)
        settled = [
            row for row in rows if row.instance.pk and not {"top_cm", "bottom_cm"} & set(row.changed_data)
        ]
        for row in (*settled, *(row for row in rows if row not in settled)):
            layer = row.instance
            numbers = taken[layer.top_cm, layer.bottom_cm]
            if row not in settled and (layer.pk is None or layer.replicate in numbers):
                layer.replicate = next(number for number in count(1) if number not in numbers)
                if problem := layout.REPLICATE.check(layer.replicate):
                    row.add_error("top_cm", f"{say(layout.REPLICATE)}: {say(problem)}")
            numbers.add(layer.replicate)

    def _used_elsewhere(self, codes: Sequence[str]) -> set[str]:
        """Those that a sample of another of the programme's profiles has."""
        return {
            code
            for some in batches(codes)
            for (code,) in fetch(
                f"SELECT sample_code FROM surveys_layer WHERE sample_code IN ({', '.join(['%s'] * len(some))})"
                " AND profile_id <> %s"
                " AND (SELECT programme_id FROM surveys_profile WHERE id = profile_id) = %s",
                *some,
                self.instance.pk or 0,
                self.access.programme.pk,
            )
        }

    def _code(self, rows: Sequence[DescribedForm]) -> None:
        """A code names one sample in the programme, and is never changed for the user: it is on the bag."""
        codes = [row.instance.sample_code or row.instance.default_code(self.instance) for row in rows]
        taken = self._used_elsewhere(codes)

        def precedence(row: DescribedForm) -> int:
            """Stored codes are settled first, then typed ones, then those that are made up."""
            return "sample_code" in row.changed_data if row.instance.sample_code else 2

        for row, code in sorted(zip(rows, codes, strict=True), key=lambda pair: precedence(pair[0])):
            if row.instance.pk and row.instance.sample_code and "sample_code" not in row.changed_data:
                pass  # An imported file may have repeated it.
            elif code in taken and row.instance.sample_code:
                row.add_error("sample_code", say(note("surveys.code_taken", code=code)))
            elif code in taken:
                spare = (f"{code}-{number}" for number in count(2))
                code = next(c for c in spare if c not in taken and not self._used_elsewhere([c]))
            row.instance.sample_code = code
            taken.add(code)
