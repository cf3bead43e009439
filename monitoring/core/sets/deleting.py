"""Delete many records, each with its event and its history."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection, models, transaction

from monitoring.core.imports import bulk
from monitoring.core.kinds import KINDS
from monitoring.core.models import Attachment, Event, Record, ResultSource, State, User
from monitoring.core.sets.loading import by_model
from monitoring.core.sql import batches
from monitoring.core.workflow.changes import advance_all, log_each
from monitoring.methods.notes import Note, note


def _links_to(model: type[models.Model]) -> list[Any]:
    """The foreign keys that point to this model, apart from those of the history."""
    relations = model._meta.get_fields(include_hidden=True)
    return [
        relation.field
        for relation in relations
        if isinstance(relation, models.ManyToOneRel) and relation.on_delete is not models.DO_NOTHING
    ]


def _referrers(records: Sequence[Record]) -> dict[str, set[str]]:
    """Ref → the refs of the records that keep it from being deleted. Any other row that does counts as ""."""
    owners = {part: (kind.slug, name) for kind in KINDS.values() for part, name in kind.parts.items()}
    owners |= {kind.model: (kind.slug, "pk") for kind in KINDS.values()}  # type: ignore[misc]
    referrers = defaultdict(set)
    for model, members in by_model(records):
        for link in _links_to(model):
            if link.remote_field.on_delete not in (models.PROTECT, models.RESTRICT):
                continue
            slug, owner = owners.get(link.model, ("", "pk"))
            for ids in batches(record.pk for record in members):
                rows = link.model._default_manager.filter(**{f"{link.name}__in": ids}).order_by()
                for target, source in rows.values_list(link.name, owner).distinct():
                    referrers[f"{model.slug}:{target}"].add(slug and f"{slug}:{source}")
    return referrers


def _in_order(records: Sequence[Record], obstacles: dict[str, list[Note]]) -> Iterator[list[Record]]:
    """Those that can go, referrers before what they refer to. The others are added to `obstacles`."""
    referrers, gone = _referrers(records), set[str]()
    waiting = [record for record in records if record.ref not in obstacles]
    while free := [record for record in waiting if referrers[record.ref] - {record.ref} <= gone]:
        yield free
        gone |= {record.ref for record in free}
        waiting = [record for record in waiting if record.ref not in gone]
    obstacles |= {record.ref: [note("core.referred_to", record=str(record))] for record in waiting}


def _own_obstacles(records: Sequence[Record]) -> dict[str, list[Note]]:
    used = {
        ref
        for refs in batches(record.ref for record in records)
        for ref in ResultSource.objects.filter(ref__in=refs).order_by().values_list("ref", flat=True)
    }
    return {
        record.ref: [note("core.used" if record.ref in used else "core.locked_approved", record=str(record))]
        for record in records
        if record.ref in used or record.state == State.APPROVED
    }


def obstacles_to_deleting(records: Sequence[Record]) -> dict[str, list[Note]]:
    """By ref, why a record would stay if these were deleted together: it is approved, used or referred to."""
    obstacles = _own_obstacles(records)
    list(_in_order(records, obstacles))
    return obstacles


def _delete_parts(model: type[Record], records: Sequence[Record], user: User) -> None:
    """In a few statements. If another table points to a part, all are left to Django's own cascade."""
    parts = KINDS[model.slug].parts
    if any(link.model not in parts for part in parts for link in _links_to(part)):
        return
    for part, owner in parts.items():
        table = connection.ops.quote_name(part._meta.db_table)
        for ids in batches(record.pk for record in records):
            rows = list(part._default_manager.filter(**{f"{owner}__in": ids}).order_by().only("pk"))
            bulk.copy_to_history(part, rows, "-", user)
            with connection.cursor() as cursor:
                cursor.execute(
                    f"DELETE FROM {table} WHERE {owner}_id IN ({', '.join(['%s'] * len(ids))})", ids
                )


@transaction.atomic
def delete_all(records: Sequence[Record], user: User) -> dict[str, list[Note]]:
    """Delete those that `obstacles_to_deleting` does not name, and return what it says. Raises Conflict.

    A submitted record is deleted too, so the caller decides whether to pass one.
    """
    if records:
        records[0].programme.lock()
    obstacles = _own_obstacles(records)
    for free in _in_order(records, obstacles):
        advance_all(free, user)
        log_each({record: str(record) for record in free}, user, Event.Action.DELETE)
        for refs in batches(record.ref for record in free):
            Attachment.objects.filter(ref__in=refs).delete()
        for model, members in by_model(free):
            _delete_parts(model, members, user)
        for record in free:
            pk = record.pk
            record.delete_as(user)
            record.pk = pk  # so that its `ref` still names it
    return obstacles
