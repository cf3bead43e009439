"""What a phone takes along: the server's own forms, rendered, and the open records of each site."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import date, datetime
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from monitoring.core.forms import RecordForm
from monitoring.core.forms.fields import RecordField
from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Access, Record
from monitoring.core.models.records import EDITABLE
from monitoring.field import due
from monitoring.field.targets import targets
from monitoring.flux.models import Maintenance
from monitoring.sites.models import Site
from monitoring.sites.points import points_of
from monitoring.surveys.models import Profile, Quadrat
from monitoring.surveys.previous import earlier
from monitoring.surveys.species import offered_species

# The kinds entered in the field: the path from each to its site, and the steps offered on a stored record.
FIELD_KINDS = {
    "site": ("pk", ("edit",)),
    "deployment": ("site", ("retrieve", "edit")),
    "quadrat": ("site", ("edit",)),
    "profile": ("site", ("edit",)),
    "maintenance": ("station__site", ("edit",)),
}
# The dates that those kinds refuse in the future, so that the phone can do so too.
_PAST_DATES = ("date", "installed", "retrieved")
RECORDS_PER_KIND = 40
LOG_ENTRIES = 3  # of a kind that is not reviewed, and so never closes


def field_kinds(access: Access) -> list[Kind]:
    return [KINDS[slug] for slug in FIELD_KINDS if access.role in KINDS[slug].editors]


def _prepare(form: RecordForm) -> None:
    today = timezone.localdate()
    for name, field in form.fields.items():
        initial = form.get_initial_for_field(field, name)
        if isinstance(field, RecordField) and field.queryset is not None:
            field.widget.attrs["data-choose"] = field.queryset.model.slug
            if field.queryset.model is Site:  # the phone offers the sites that it holds
                field.queryset = field.queryset.filter(pk=initial)
        if name in _PAST_DATES:
            field.widget.attrs["data-past"] = "1"
        # A default of today must mean the day of entry, not the day of the download.
        if form.creating or not getattr(form.instance, name, None):
            if isinstance(initial, date) and not isinstance(initial, datetime) and initial == today:
                field.widget.attrs["data-today"] = "date"
            elif name == "year" and initial == today.year:
                field.widget.attrs["data-today"] = "year"


def rendered_form(
    access: Access, kind: Kind, step: str, record: Record | None = None, initial: dict[str, Any] | None = None
) -> dict[str, Any]:
    form = kind.form(step)(access=access, instance=record, initial=initial)
    base = form.stored() if record else None
    _prepare(form)
    context = {"layout": "field/bare.html", "form": form, "kind": kind, "step": step, "record": record}
    context |= {"request": {"access": access}, "csrf_token": "unused"}  # a token is fetched when sending
    return {
        "kind": kind.slug,
        "step": step,
        "title": str(form.title or (_("Edit") if record else kind.name)),
        "record": record.pk if record else None,
        "version": record.version if record else 0,
        "base": base,
        "html": render_to_string(form.page_template, context),
    }


def site_of(record: Record) -> int:
    value: Any = record
    for step in FIELD_KINDS[record.slug][0].split("__"):
        value = getattr(value, step)
    return int(getattr(value, "pk", value))


def packed_record(access: Access, record: Record) -> dict[str, Any]:
    kind = KINDS[record.slug]
    steps = FIELD_KINDS[kind.slug][1] if record.editable and access.role in kind.editors else ()
    return {
        "kind": kind.slug,
        "kindName": kind.name,
        "id": record.pk,
        "uuid": record.uuid,
        "version": record.version,
        "site": site_of(record),
        "label": str(record),
        "state": record.get_state_display() if record.reviewed else "",
        "reason": record.review_reason,
        "url": record.get_absolute_url(),
        "forms": [rendered_form(access, kind, step, record) for step in steps],
    }


def _open_records(access: Access, site: Site) -> Iterator[Record]:
    yield site
    for kind in field_kinds(access):
        if kind.model is not Site:
            records = kind.records(access).filter(**{FIELD_KINDS[kind.slug][0]: site}, state__in=EDITABLE)
            yield from records.order_by("-updated_at", "pk")[
                : RECORDS_PER_KIND if kind.model.reviewed else LOG_ENTRIES
            ]


def _new_forms(access: Access, site: Site) -> Iterator[dict[str, Any]]:
    """As they start at this site: with its planned layers, and its station if it has just one."""
    stations = list(site.stations.values_list("pk", flat=True))
    initial = {"site": site.pk, "station": stations[0] if len(stations) == 1 else None}
    for kind in field_kinds(access):
        if kind.model is not Site and (stations or kind.model is not Maintenance):
            yield rendered_form(access, kind, "new", initial=initial)


def site_summary(site: Site) -> dict[str, Any]:
    return {
        "id": site.pk,
        "uuid": site.uuid,
        "label": str(site),
        "latitude": site.latitude,
        "longitude": site.longitude,
    }


def site_with_work(access: Access, site: Site) -> dict[str, Any]:
    tasks = due.tasks(access, site=site.pk)
    return site_summary(site) | {
        "status": due.site_statuses(tasks).get(site.pk, "clear"),
        "due": [{"title": task.title, "when": task.window, "status": task.status} for task in tasks],
        "targets": [
            target._asdict() | {"title": KINDS[target.kind].plural}
            for target in targets(access, timezone.localdate().year, site.pk)
        ],
    }


def _points(access: Access, site: Site) -> Iterator[dict[str, object]]:
    points, year = points_of(access, site), timezone.localdate().year
    entered = {
        (model.slug, code)
        for model in ((Profile, Quadrat) if points else ())
        for code in model.objects.filter(site=site, year=year).values_list("point", flat=True)
    }
    for point in points:
        yield asdict(point) | {
            "kindName": KINDS[point.kind].name,
            "entered_in": year if (point.kind, point.code) in entered else None,
            "photo": point.photo and reverse("field:small-photo", args=[access.programme.pk, point.photo]),
        }


def packed_site(access: Access, site: Site) -> dict[str, Any]:
    return site_with_work(access, site) | {
        "forms": list(_new_forms(access, site)),
        "points": list(_points(access, site)),
        # What the forms' scripts would ask the server, by address.
        "answers": {
            reverse("surveys:earlier", args=[access.programme.pk, site.pk]): earlier(access, site.pk)
        },
        "records": [packed_record(access, record) for record in _open_records(access, site)],
    }


def packed_programme(access: Access) -> dict[str, Any]:
    return {
        "id": access.programme.pk,
        "key": f"{access.programme.pk}-{int(access.programme.created_at.timestamp()):x}",  # for queue files
        "name": access.programme.name,
        "demo": access.programme.is_demo,
        "owner": access.user.device_key,
        "user": str(access.user),
        "language": get_language(),
        "answers": {
            reverse("surveys:offered-species", args=[access.programme.pk]): {
                "species": offered_species(access.programme)
            }
        },
        "forms": [rendered_form(access, kind, "new") for kind in field_kinds(access)],
    }
