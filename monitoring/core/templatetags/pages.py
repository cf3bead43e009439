"""Tags and filters that every template has without loading them."""

import inspect
from functools import lru_cache, partial
from typing import Any

from django import forms, template
from django.template.base import render_value_in_context
from django.template.loader import render_to_string
from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from monitoring import formatting
from monitoring.core import i18n
from monitoring.core.models import Job
from monitoring.core.tasks import jobs
from monitoring.core.ui import display, navigation

register = template.Library()
register.filter("say", i18n.say)
register.filter("text", display.text)
register.filter("event_detail", display.event_detail)


@register.filter
def shown(instance: Any, name: str) -> str:
    """A described field's value: `{{ column|shown:"type" }}`."""
    return display.text(getattr(instance, name), instance.sheet.by_key.get(name))


def _wrap(text: str) -> str:
    """Lets a cell of several words wrap, unless a code or a date in it might break at a hyphen."""
    return " data-words" if " " in text and "-" not in text else ""


def _with_signature(function: Any) -> Any:
    """django-tables2 would work a renderer's signature out again for every cell."""
    wrapper: Any = partial(function)
    wrapper.__signature__ = inspect.signature(function)
    return wrapper


@register.filter
def table_lines(table: Any) -> list[SafeString]:
    """Each row's cells. A template loop would work out every column's attributes again for every cell."""
    openings = [
        format_html(
            "<td {}{}",
            column.attrs["td"].as_html(),
            format_html(' data-label="{}"', strip_tags(column.header)) if column.name != "pick" else "",
        )
        for column in table.columns
    ]

    plain = template.Context()
    for column in table.columns:
        column.render = _with_signature(column.render)

    def line(row: Any) -> SafeString:
        texts = (render_value_in_context(cell, plain) for _column, cell in row.items())
        return SafeString(
            "".join(f"{td}{_wrap(text)}>{text}</td>" for td, text in zip(openings, texts, strict=True))
        )

    return [line(row) for row in table.paginated_rows]


@register.filter
def sortable(table: Any) -> list[Any]:
    return [column for column in table.columns if column.orderable]


@register.filter
def fixed(value: float | None, digits: int = 1) -> str:
    return formatting.number(value, digits)


@register.filter
def interval(ends: Any, digits: int = 1) -> str:
    return formatting.interval(ends, get_language(), digits)


@register.filter
def job_title(job: Job) -> str:
    return jobs.title_of(job)


@register.filter
def job_problems(job: Job) -> list[str]:
    return [i18n.say(problem) for problem in jobs.problems_of(job)]


@register.simple_tag
def state(thing: Any) -> str:
    """The badge of a record or job."""
    return format_html('<span class="state state-{}">{}</span>', thing.state, thing.get_state_display())


@register.simple_tag
def control(field: forms.BoundField, label: str = "") -> str:
    """A field's input, styled. Give `label` where no <label> points to it."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
        style = "form-check-input" if isinstance(widget, forms.CheckboxInput) else "choices"
    else:
        style = "form-select" if isinstance(widget, forms.Select) else "form-control"
    classes = (widget.attrs.get("class"), style, "is-invalid" if field.errors else "")
    attrs: dict[str, Any] = {"class": " ".join(filter(None, classes))}
    if label:
        attrs["aria-label"] = f"{label} {field.label}".strip()
    return field.as_widget(attrs=attrs)


@register.simple_tag(takes_context=True)
def menu(context: dict[str, Any]) -> str:
    request = context["request"]
    groups = navigation.menu(request.access)
    here = [url for _heading, links in groups for _title, url in links if request.path.startswith(url)]
    current = max(here, key=len, default=None)
    # The home page's address starts every other one.
    if len(here) == 1 and current != request.path:
        current = None
    return _menu_html(tuple((heading, tuple(links)) for heading, links in groups), current)


@lru_cache(maxsize=1024)
def _menu_html(groups: tuple[tuple[str, tuple[tuple[str, str], ...]], ...], current: str | None) -> str:
    # Only the group in use is unfolded; on a page of the headless first group, the one after it.
    in_use = (
        next((n for n, (_heading, links) in enumerate(groups) if current in dict(links).values()), 0) or 1
    )
    unfolded = [(*group, n == in_use) for n, group in enumerate(groups)]
    return render_to_string("core/menu.html", {"groups": unfolded, "current": current})
