from argparse import ArgumentParser
from collections import defaultdict
from datetime import datetime
from itertools import compress
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from grassland.calc import default_language
from grassland.commands import refusing
from grassland.recompute import Batch, run_batch, sharing
from monitoring.core.computation import results
from monitoring.core.computation.recomputing import BATCH, Tally, Wanted, outdate_if_refuted, recompute_by_job
from monitoring.core.models import Job, Result
from monitoring.core.sql import batches
from monitoring.core.tasks import jobs
from monitoring.methods.notes import note
from monitoring.surveys.appraisals import unjudged
from monitoring.surveys.models import ReferenceLink
from monitoring.surveys.tasks import renew_borrowed_rates
from monitoring.version import VERSION
from monitoring.wording import explain

LISTED = 30


def _sort_out(stored: QuerySet[Result]) -> tuple[list[Batch], list[int]]:
    """Batches of what can be computed in bulk, and the ids of the rest."""
    small, others = defaultdict(list), []
    rows = stored.order_by("pk").values_list("pk", "kind", "programme", "params", "subject", "created_by")
    for pk, kind, programme, *wanted in rows:
        if (how := results.PRODUCERS[kind].bulk) and how.parameter in wanted[0]:
            small[kind, programme].append(Wanted(*wanted))
        else:
            others.append(pk)
    return [(*group, some) for group, every in small.items() for some in batches(every, BATCH)], others


def _first_verdicts(programme: int | None) -> list[Batch]:
    """For the links that were made under a release that did not judge vegetation."""
    links = ReferenceLink.objects.filter(retired=False, **({"programme": programme} if programme else {}))
    wanted = defaultdict(list)
    for link in unjudged(links).order_by("pk"):
        wanted[link.programme_id].append(Wanted({"link": link.pk}, link.ref, link.created_by_id))
    return [("vegetation", pk, some) for pk, every in wanted.items() for some in batches(every, BATCH)]


def _in_order(ids: list[int]) -> tuple[list[str], list[str]]:
    """The keys of results that rest on no other, largest first; and of the rest, in the order of their kinds."""
    counts = {
        "size": Count("sources"),
        "borrowed": Count("sources", filter=Q(sources__ref__startswith="result:")),
    }
    rows = [
        row
        for some in batches(ids)
        for row in Result.objects.filter(pk__in=some).values("key", "kind").annotate(**counts)
    ]
    kinds = list(results.PRODUCERS)
    free = sorted((row for row in rows if not row["borrowed"]), key=lambda row: -row["size"])
    borrowing = sorted((row for row in rows if row["borrowed"]), key=lambda row: kinds.index(row["kind"]))
    return [row["key"] for row in free], [row["key"] for row in borrowing]


def _of_earlier_releases(stored: QuerySet[Result]) -> QuerySet[Result]:
    """Those that stay in force beside a successor with more data, which says nothing of their own figures."""
    dated = [kind for kind, producer in results.PRODUCERS.items() if producer.dated]
    return stored.filter(kind__in=dated, current=False, stale=False).exclude(software=VERSION)


def _unconfirmed(ids: list[int]) -> list[int]:
    same = Result.objects.filter(key=OuterRef("key"), software=VERSION, data_json=OuterRef("data_json"))
    left = _of_earlier_releases(Result.objects.filter(~Exists(same)))
    return [pk for some in batches(ids) for pk in left.filter(pk__in=some).values_list("pk", flat=True)]


def _renew_rates(refuted: list[int], since: datetime) -> None:
    """Before the accounts: the rates for earlier years that they have lost in this run."""
    for some in batches(refuted):
        keys = Result.objects.filter(pk__in=some, kind="soil_change").values("key")
        renew_borrowed_rates(list(Result.objects.valid().filter(key__in=keys).defer("inputs_json")))
    asked = Job.objects.filter(state=Job.State.QUEUED, created_at__gte=since, params__kind="soil_change")
    for pk in list(asked.values_list("pk", flat=True)):
        jobs.execute(pk, heartbeat=True)


class Command(BaseCommand):
    help = "Compute the current results again from the approved data. One that is unchanged is kept as it is."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--programme", type=int, help="only this one: the number after /p/ in its address"
        )
        parser.add_argument("--kind", action="append", choices=sorted(results.PRODUCERS), help="repeatable")
        parser.add_argument("--stale", action="store_true", help="only results that are out of date")
        parser.add_argument("--processes", type=int, help="default: one for each core")

    def handle(self, *args: Any, **options: Any) -> None:
        chosen = {"programme": options["programme"], "kind__in": options["kind"], "stale": options["stale"]}
        stored = Result.objects.filter(**{name: value for name, value in chosen.items() if value})
        tally, started = Tally(), timezone.now()
        with refusing():
            small, others = _sort_out(stored.filter(current=True))
            if not options["stale"] and "vegetation" in (options["kind"] or results.PRODUCERS):
                small += _first_verdicts(options["programme"])
            replaced = list(_of_earlier_releases(stored).values_list("pk", flat=True))
            with sharing((len(small) + len(others)) // 8, options["processes"]) as spread:
                for part in spread(run_batch, small):
                    tally.add(part)
                free, borrowing = _in_order(others)
                for part in spread(recompute_by_job, free):
                    tally.add(part)
                doubtful = _unconfirmed(replaced + others)
                _renew_rates(list(compress(doubtful, spread(outdate_if_refuted, doubtful))), started)
                for part in map(recompute_by_job, borrowing):
                    tally.add(part)
        self._report(tally)

    def _report(self, tally: Tally) -> None:
        language = default_language()
        counts = {name: tally.counts[name] for name in ("stored", "same", "running")}
        self.stdout.write(explain(note("operation.recomputed", **counts), language))
        for name, refusal in tally.left[:LISTED]:
            self.stderr.write(f"{name}: {' '.join(explain(why, language) for why in refusal.notes)}")
        if tally.left:
            raise CommandError(explain(note("operation.not_recomputed", count=len(tally.left)), language))
