"""Gathers an annual report's inputs from the programme's sites, results and issued reports."""

from collections.abc import Iterator, Sequence

from django.utils import timezone

from monitoring.calculations import Earlier, Inputs, annual_quotes, plain
from monitoring.calculations.schemas.annual import AnnualTables, IssuedRow
from monitoring.core.computation.results import Gathered, Params, request_result
from monitoring.core.models import Job, Programme, Result, State, StoredFile, User
from monitoring.core.sql import batches
from monitoring.regions.models import Region
from monitoring.sites.models import Site
from monitoring.surveys.producers import with_excluded
from reports.annual import fieldwork
from reports.annual.models import AnnualReport
from reports.annual.selection import select
from reports.models import IssuedReport

MOST_ANNEXED_BYTES = 50 * 2**20  # of issued packages inside this report's own


def request_compilation(report: AnnualReport, user: User) -> Job:
    params = {"report": report.pk}
    return request_result(
        "annual", report.programme, user, params, subject=report.ref, label=str(report), outdates=False
    )


def _sites(report: AnnualReport) -> list[Site]:
    sites = Site.objects.filter(programme=report.programme_id)
    if report.region:
        region = Region.objects.filter(programme=report.programme_id, name=report.region).first()
        sites = sites.filter(region__in=region.names_within() if region else [report.region])
    return sorted(sites, key=lambda site: site.code)


def _quote(ids: Sequence[int], year: int, tables: AnnualTables) -> Iterator[Result]:
    """Adds their rows to the tables, and gives those that have any. Few are in memory at a time."""
    for batch in batches(sorted(ids), 50):
        for result in Result.objects.filter(pk__in=batch).order_by("pk"):
            source = Earlier(result.kind, Inputs(**result.inputs), result.data)
            if result.kind == "project":
                tables["account"].append(annual_quotes.account_row(result.ref, source))
            elif rows := annual_quotes.findings(result.ref, source, year):
                tables["findings"] += rows
            else:
                continue
            tables["cautions"] += annual_quotes.cautions(result.ref, source, year)
            yield Result(pk=result.pk, label=result.label)


def _annexes(programme: Programme, quoted: Sequence[Result]) -> tuple[list[IssuedRow], dict[str, StoredFile]]:
    """The reports in force on these results, the account's first, and as many of their packages as fit."""
    ids = {result.pk for result in quoted}
    reports = IssuedReport.objects.of(programme).latest_versions().select_related("package")
    rows: list[IssuedRow] = []
    files, room = {}, MOST_ANNEXED_BYTES
    for report in sorted(reports, key=lambda each: (each.result.kind != "project", each.number)):
        if report.result_id in ids:
            name = f"{report.number}.zip"
            if report.package.size <= room:
                files[name], room = report.package, room - report.package.size
            rows.append(
                {
                    "number": report.number,
                    "method": report.result.kind,
                    "label": report.result.label,
                    "issued_on": timezone.localdate(report.issued_at).isoformat(),
                    "fingerprint": report.fingerprint,
                    "file": name if name in files else None,
                    "record": report.result.ref,
                }
            )
    return rows, files


def gather(programme: Programme, params: Params) -> Gathered:
    report = AnnualReport.objects.get(programme=programme, pk=params["report"])
    within = _sites(report)
    sites = [site for site in within if site.state == State.APPROVED]
    approved = {site.pk for site in sites}
    selection = select(report, {site.pk for site in within})
    outlines = dict(fieldwork.outlines(report, approved))
    tables: AnnualTables = {
        "sites": fieldwork.site_rows(report, sites),
        "findings": [],
        "account": [],
        "cautions": [],
        "omitted": sorted(selection.omitted, key=lambda row: (row["method"], row["label"])),
        "issued": [],
        "outlines": list(outlines.values()),
    }
    quoted = list(_quote(selection.quoted, report.year, tables))
    tables["findings"].sort(key=lambda row: (row["method"], row["site"]))
    tables["issued"], files = _annexes(programme, quoted)
    settings = plain(report.values()) | {"account_elsewhere": selection.account_elsewhere}
    records = [report, *sites, *outlines]
    gathered = Gathered(str(report), records, tables, settings, files, quoted)  # type: ignore[arg-type]
    return with_excluded(gathered, list(fieldwork.excluded_visits(report, approved)))
