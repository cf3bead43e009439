"""A set as its reviewer sees it: shared warnings once, and the unusual records first."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from django.db.models import Q

from monitoring.core.kinds import KINDS
from monitoring.core.models import State
from monitoring.core.sets.filters import SetFilter, has_field
from monitoring.core.sets.loading import Stamps
from monitoring.core.sets.screening import Earlier, Screened, Screenings, screen
from monitoring.core.workflow.review import may_approve_own
from monitoring.methods.notes import NoteJson

SCREENED_AT_ONCE = 100  # with more records to check, a page waits for the job


class NotScreened(Exception):
    """Too many of the set's records have yet to be checked."""


@dataclass(frozen=True)
class CommonWarning:
    code: str
    count: int
    example: NoteJson
    alike: bool  # every record has it in the same words
    shared: bool


def _is_shared(holders: int, records: int) -> bool:
    """Whether a warning is too common to set a record apart: over ten have it, or three that make 30%."""
    return holders > 10 or holders >= max(3, 0.3 * records)


def slug_of(record: Screened) -> str:
    return record["ref"].partition(":")[0]


class ReviewSet:
    """The waiting records that match a filter; with `warning`, only those that have a warning of this code."""

    def __init__(self, chosen: SetFilter, warning: str = "") -> None:
        self.access = chosen.access
        self.records: list[Screened] = []
        self.earlier: list[Earlier] = []
        self._read(chosen, warning)
        self.counts = Counter(map(slug_of, self.records))
        self.warnings = self._common_warnings()
        self.shared = {each.code: each for each in self.warnings if each.shared}
        self.records.sort(key=self._rank)
        self.unusual = sum(bool(record["reopened"] or self.own_warnings(record)) for record in self.records)
        self.reopened = sum(record["reopened"] for record in self.records)
        own = 0 if may_approve_own(self.access) else self.access.user.pk
        self.own = sum(own in record["authors"] for record in self.records)
        self.approvable = sum(not (own in r["authors"] or r["reopened"]) for r in self.records)

    def _read(self, chosen: SetFilter, warning: str) -> None:
        def wanted(record: Screened) -> bool:
            return not warning or any(why["code"] == warning for why in record["warnings"])

        for kind, records in chosen.matching(Q(state=State.SUBMITTED)):
            if not has_field(kind, "site"):
                records = records.select_related(*kind.related) if kind.related else records
                whole = list(records.prefetch_related(*kind.prefetch).order_by("pk"))
                self.records += filter(wanted, screen(kind, whole, {}))
                continue
            sites = {f"{kind.slug}:{pk}": site for pk, site in records.values_list("pk", "site")}
            screenings = Screenings(kind, self.access, set(sites.values()))
            missing = set(screenings.missing)
            if sum(site in missing for site in sites.values()) > SCREENED_AT_ONCE:
                raise NotScreened
            screenings.complete()
            for _site, screening in sorted(screenings.by_site.items()):
                own = [record for record in screening["records"] if record["ref"] in sites and wanted(record)]
                years, refs = {record["year"] for record in own}, {record["ref"] for record in own}
                self.records += own
                self.earlier += (
                    e for e in screening["earlier"] if e["before"] in years and e["ref"] not in refs
                )

    def _common_warnings(self) -> list[CommonWarning]:
        """The most frequent first."""
        notes: dict[str, list[NoteJson]] = defaultdict(list)
        holders: dict[str, Counter[str]] = defaultdict(Counter)
        for record in self.records:
            for why in record["warnings"]:
                notes[why["code"]].append(why)
            for code in {why["code"] for why in record["warnings"]}:
                holders[code][slug_of(record)] += 1
        warnings = [
            CommonWarning(
                code,
                holders[code].total(),
                every[0],
                all(why == every[0] for why in every),
                all(_is_shared(n, self.counts[slug]) for slug, n in holders[code].items()),
            )
            for code, every in notes.items()
        ]
        return sorted(warnings, key=lambda warning: -warning.count)

    def own_warnings(self, record: Screened) -> list[NoteJson]:
        """Those that set it apart from the rest. An outlying value always does."""
        return [w for w in record["warnings"] if w["code"] not in self.shared or w["code"] == "sets.outlier"]

    def shared_warnings(self, record: Screened) -> list[NoteJson]:
        """Those that many have, but each with figures of its own."""
        own = self.own_warnings(record)
        return [why for why in record["warnings"] if why not in own and not self.shared[why["code"]].alike]

    def _rank(self, record: Screened) -> tuple[bool, float, int, int, int]:
        own, every = len(self.own_warnings(record)), len(record["warnings"])
        return not record["reopened"], -record["oddness"], -own, -every, -self.counts[slug_of(record)]

    def stamps(self) -> Stamps:
        """A reopened record is decided on its own page, which shows its old and new values."""
        return {record["ref"]: record["stamp"] for record in self.records if not record["reopened"]}

    def contents(self) -> list[tuple[str, int]]:
        return [(KINDS[slug].plural, count) for slug, count in self.counts.most_common()]
