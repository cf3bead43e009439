"""Read the records of a set, and carry what a user saw of them through a form."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Job, Record
from monitoring.core.sql import batches
from monitoring.methods.notes import Refusal, note

Stamps = dict[str, str]  # a record's ref → its `stamp()` when the user saw it
LARGEST_SET = 20_000
AT_ONCE = 50  # a set of more records is left to a job


def read_stamps(texts: Iterable[str]) -> Stamps:
    """From form values such as `profile:12@3-1`. One value may hold many, with spaces between."""
    return dict(item.partition("@")[::2] for text in texts for item in text.replace("\0", "").split())


def write_stamps(stamps: Mapping[str, str]) -> str:
    return " ".join(f"{ref}@{stamp}" for ref, stamp in stamps.items())


def _ids_by_slug(refs: Iterable[str]) -> dict[str, list[int]]:
    ids = defaultdict(list)
    for ref in refs:
        slug, _, number = ref.partition(":")
        if slug in KINDS and number.isascii() and number.isdecimal() and len(number) <= 18:
            ids[slug].append(int(number))
    return ids


def load(access: Access, refs: Iterable[str], with_parts: bool = False) -> dict[str, Record]:
    """Those of these records that the user may see, by ref, kind by kind and oldest first."""
    ids, records = _ids_by_slug(refs), {}
    for slug, kind in KINDS.items():
        stored = kind.records(access).prefetch_related(*kind.prefetch if with_parts else ())
        for batch in batches(sorted(ids[slug])):
            for record in stored.filter(pk__in=batch).order_by("pk"):
                record.programme = access.programme
                records[record.ref] = record
    return records


def by_model(records: Iterable[Record]) -> Iterator[tuple[type[Record], Sequence[Record]]]:
    groups = defaultdict(list)
    for record in records:
        groups[type(record)].append(record)
    return iter(groups.items())


def acting(job: Job) -> Access:
    """Whoever asked for the job, in the role that they have now."""
    access = Access.of(job.requested_by, job.programme_id)
    if access is None or not access.can_edit:
        raise Refusal(note("core.not_your_role"))
    return access
