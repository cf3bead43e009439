"""The rows of the review queue: waiting records, grouped by import or by site and year."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import Count, Min, OuterRef, Q, Subquery

from monitoring.core.imports.models import Import
from monitoring.core.kinds import KINDS
from monitoring.core.models import State, User
from monitoring.core.sets.filters import SetFilter, has_field, imported, not_imported

Filters = tuple[tuple[str, Any], ...]  # the parameters of `SetFilter` that select a group


@dataclass
class Group:
    filters: dict[str, Any]
    since: datetime
    counts: Counter[str] = field(default_factory=Counter)  # by the kind's slug
    author_ids: set[int] = field(default_factory=set)
    title: str = ""
    authors: list[User] = field(default_factory=list)

    @property
    def contents(self) -> list[tuple[str, int]]:
        return [(KINDS[slug].plural, count) for slug, count in self.counts.most_common()]


def waiting_groups(chosen: SetFilter, by_import: bool) -> list[Group]:
    """Oldest first. A record that two imports have touched is in the group of each."""
    groups: dict[Filters, Group] = {}

    def add(filters: dict[str, Any], slug: str, row: dict[str, Any]) -> None:
        group = groups.setdefault(tuple(filters.items()), Group(filters, row["since"]))
        group.since = min(group.since, row["since"])
        group.counts[slug] += row["count"]
        group.author_ids.add(row["created_by"])

    for kind, records in chosen.matching(Q(state=State.SUBMITTED)):
        if by_import:
            record = kind.model.objects.filter(pk=OuterRef("record_id"))
            links = imported(kind).filter(record_id__in=records.values("pk"))
            links = links.annotate(created_by=Subquery(record.values("created_by")))
            since = Min(Subquery(record.values("updated_at")))
            for link in links.values("upload", "created_by").annotate(count=Count("pk"), since=since):
                add({"upload": link["upload"]}, kind.slug, dict(link))
            records = records.filter(not_imported(kind))
        place = [name for name in ("site", "year") if has_field(kind, name) and has_field(kind, "site")]
        for row in records.values(*place, "created_by").annotate(count=Count("pk"), since=Min("updated_at")):
            filters = {name: row[name] for name in place} | ({} if "year" in place else {"kind": kind.slug})
            add(filters | ({"typed": 1} if by_import else {}), kind.slug, row)
    return sorted(groups.values(), key=lambda group: group.since)


def name_groups(groups: list[Group]) -> None:
    """Fill in the titles and authors of one page of groups."""
    ids = defaultdict(set)
    for group in groups:
        for name, value in group.filters.items():
            ids[name].add(value)
    files = dict(Import.objects.filter(pk__in=ids["upload"]).values_list("pk", "file__name"))
    sites = KINDS["site"].model.objects.in_bulk(ids["site"])
    users = User.objects.in_bulk({pk for group in groups for pk in group.author_ids})
    for group in groups:
        filters = group.filters
        parts = (files.get(filters.get("upload", 0)), sites.get(filters.get("site")), filters.get("year"))
        kind = KINDS[filters["kind"]].plural if "kind" in filters else ""
        group.title = " · ".join(str(part) for part in (*parts, kind) if part)
        group.authors = [users[pk] for pk in sorted(group.author_ids)]
