from argparse import ArgumentParser
from collections import defaultdict
from typing import Any

from django.core.management import BaseCommand, CommandError

from grassland.calc import default_language
from grassland.commands import refusing
from grassland.recompute import run_batches
from monitoring.core import jobs, results
from monitoring.core.kinds import all_settled
from monitoring.core.models import Job, Result
from monitoring.core.recomputing import BATCH, Tally, Wanted
from monitoring.core.staleness import batches
from monitoring.methods.notes import Refusal, note
from monitoring.wording import explain

LISTED = 30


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
        found = Result.objects.filter(
            current=True, **{name: value for name, value in chosen.items() if value}
        )
        small, others, tally = defaultdict(list), [], Tally()
        with refusing():
            rows = found.order_by("pk").values_list(
                "kind", "programme", "key", "params", "subject", "created_by"
            )
            for kind, programme, key, *wanted in rows:
                if (how := results.PRODUCERS[kind].bulk) and how.parameter in wanted[0]:
                    small[kind, programme].append(Wanted(*wanted))
                else:
                    others.append(key)
            work = ((*group, some) for group, every in small.items() for some in batches(every, BATCH))
            for part in run_batches(work, options["processes"]):
                tally.add(part)
            # These may rest on the small ones, and on each other, in the order of their kinds.
            order = list(results.PRODUCERS)
            current = Result.objects.brief().filter(current=True)
            for result in sorted((current.get(key=key) for key in others), key=lambda r: order.index(r.kind)):
                self._by_job(result, tally)
        self._report(tally)

    @staticmethod
    def _by_job(result: Result, tally: Tally) -> None:
        if not all_settled(result.sources.values_list("ref", flat=True)):
            tally.left.append((result.label, Refusal(note("operation.under_correction"))))
            return
        job = results.recompute(result, result.created_by)
        jobs.execute(job.pk, heartbeat=True)
        job.refresh_from_db()
        if job.state == Job.State.FAILED:
            tally.left.append((result.label, Refusal(*(problem.note for problem in jobs.problems_of(job)))))
        elif job.unfinished:
            tally.counts["running"] += 1  # a worker took it first
        else:
            tally.counts["same" if job.url == result.get_absolute_url() else "stored"] += 1

    def _report(self, tally: Tally) -> None:
        language = default_language()
        counts = {name: tally.counts[name] for name in ("stored", "same", "running")}
        self.stdout.write(explain(note("operation.recomputed", **counts), language))
        for name, refusal in tally.left[:LISTED]:
            self.stderr.write(f"{name}: {' '.join(explain(why, language) for why in refusal.notes)}")
        if tally.left:
            raise CommandError(explain(note("operation.not_recomputed", count=len(tally.left)), language))
