"""A correction's old and new values, and its effect, in the reader's language."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.apps import apps
from django.utils.translation import gettext as _

from monitoring.core.custom.models import custom_fields
from monitoring.core.i18n import say
from monitoring.core.models import CorrectedRecord, CorrectionSet, Programme
from monitoring.core.models.results import result_url
from monitoring.core.models.sets import FigureChange, RowEdit
from monitoring.core.ui import display
from monitoring.core.workflow.history import Change
from monitoring.text import Text


def _label(model: Any, column_name: str) -> str:
    if column_name == "custom":
        return _("Own fields")
    return display.label(model, model._meta.get_field(column_name).name)


def _shown(model: Any, column_name: str, value: Any) -> str:
    field = model._meta.get_field(column_name)
    if field.is_relation and value is not None:
        return str(field.related_model._default_manager.filter(pk=value).first() or f"#{value}")
    return display.text(value, model.sheet.by_key.get(field.name))


def _row_changes(programme: Programme, edit: RowEdit) -> Iterator[Change]:
    model, part = apps.get_model(edit["model"]), edit["part"]
    for name, new in edit["after"].items():
        old = edit["before"].get(name)
        if name == "custom":
            for own in custom_fields(programme, model, retired=True):
                before, after = ((values or {}).get(own.key) for values in (old, new))
                if before != after:
                    yield Change(part, say(own.column), display.text(before), display.text(after))
        elif edit["id"] or (new not in (None, "") and not model._meta.get_field(name).is_relation):
            yield Change(part, _label(model, name), _shown(model, name, old), _shown(model, name, new))


def changes_of(programme: Programme, record: CorrectedRecord) -> list[Change]:
    return [change for edit in record.edits for change in _row_changes(programme, edit)]


def tally_of(correction: CorrectionSet) -> Iterator[tuple[str, int, str]]:
    """(field, how many values change, by what factor)."""
    for tally in correction.tally:
        model = apps.get_model(tally["model"])
        factors = dict.fromkeys(f"× {ratio:.3g}" for ratio in tally["ratios"] or ())
        label = _label(model, tally["field"]) if tally["field"] else _("Rows added")
        yield label, tally["count"], " … ".join(factors)


class FigureRow(NamedTuple):
    url: str
    label: str
    place: str
    name: str
    before: str
    after: str
    turned: bool  # its verdict changes


def figure_rows(programme_id: int, figures: Iterable[FigureChange]) -> list[FigureRow]:
    """Those whose verdict changes come first."""

    def shown(value: float | None, verdict: list[str] | None) -> str:
        number = display.MISSING if value is None else f"{value:z,.{3 if abs(value) < 10 else 2}f}"
        return f"{number} · {say(Text(*verdict))}" if verdict else number

    rows = [
        FigureRow(
            result_url(programme_id, figure["result"]),
            figure["label"],
            figure["place"],
            f"{say(Text(*figure['name']))} ({figure['unit']})",
            shown(figure["before"], figure["verdicts"][0]),
            shown(figure["after"], figure["verdicts"][1]),
            figure["verdicts"][0] != figure["verdicts"][1],
        )
        for figure in figures
    ]
    return sorted(rows, key=lambda row: not row.turned)
