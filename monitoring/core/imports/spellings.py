"""Codes and terms in a file that may be other spellings of those which the programme has."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from django.db.models import CharField

from monitoring.core.imports.planning import Stage
from monitoring.core.imports.resources import SheetResource
from monitoring.core.sql import batches
from monitoring.methods.notes import Note, note
from monitoring.sheets import Row
from monitoring.sheets.cells import bare_code
from monitoring.sheets.units import fold

NEAR_MATCHES = 3

# A row, the sheet's column and what to say of it. Placing and wording are left until it is listed.
Doubt = tuple[Row, str, Note]


def _stored(resource: SheetResource, names: Sequence[str], added: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """The identifying fields of the stored instances that could be taken for one of those added."""
    stored = resource.get_queryset().order_by().values_list(*names)
    if link := next((name for name in names if name in resource.links), None):
        parents = {getattr(instance, f"{link}_id") for instance in added} - {None}
        for ids in batches(parents):
            yield from stored.filter(**{f"{link}__in": ids})
    else:
        yield from stored


def alike_codes(stage: Stage) -> Iterator[Doubt]:
    """New instances whose code differs from a stored one's, or an earlier row's, only in how it is typed."""
    resource = stage.resource
    names = resource.get_import_id_fields()
    if resource.repeats or not isinstance(resource.model._meta.get_field(names[-1]), CharField):
        return
    if not (added := [entry for entry in stage.entries.values() if entry.new]):
        return
    *within, name = names
    seen: dict[Hashable, tuple[str, Row | None]] = {
        (*others, bare_code(code)): (code, None)
        for *others, code in _stored(resource, names, [entry.instance for entry in added])
    }
    for entry in added:
        code = getattr(entry.instance, name)
        others = [resource.stored_token(entry.instance, other) for other in within]
        other, row = seen.setdefault((*others, bare_code(code)), (code, entry.row))
        if other != code:
            why = note("imports.like_row", other=other, row=row.number) if row else None
            yield entry.row, resource.key_of(name), why or note("imports.like_stored", other=other)


def _near(value: str, spellings: Mapping[str, str]) -> list[str]:
    """Terms that it lengthens or abbreviates, as 中度退化 and 围封 do; else those that it may be a slip for."""

    def runs_through(short: str, long: str) -> bool:
        rest = iter(long)
        return len(short) > 1 and (short in long if short.isascii() else all(c in rest for c in short))

    text = fold(value)
    alike = [known for known in spellings if runs_through(known, text) or runs_through(text, known)]
    alike = alike or get_close_matches(text, list(spellings), NEAR_MATCHES, 0.7)
    return list(dict.fromkeys(spellings[known] for known in alike))[:NEAR_MATCHES]


def unlisted_terms(stage: Stage, most: int) -> Iterator[Doubt]:
    """Each value that is not a term as it stands, at its first row. Near matches are sought for `most` of them."""
    rows = stage.table.rows
    for key, spellings in stage.resource.spellings.items():
        listed = set(spellings.values())
        counts = Counter(row.values.get(key) for row in rows)
        unseen = counts.keys() - listed - {None, ""} if listed else set()
        for row in rows if unseen else ():
            if (value := row.values.get(key) or "") not in unseen:
                continue
            unseen.remove(value)
            most -= 1
            if term := spellings.get(fold(value)):
                yield row, key, note("imports.term_respelt", term=term, count=counts[value])
            elif near := most >= 0 and _near(value, spellings):
                yield row, key, note("imports.term_near", near=near, count=counts[value])
            else:
                yield row, key, note("imports.term_unlisted", count=counts[value])
