"""What the installations of these tests start with. `seed` runs inside one of them."""

from tests.shared import EXAMPLES

PASSWORD = "meadow-sweet-41"
AWKWARD_TEXT = 'tab\t line\n return\r backslash\\N \\. quote" 草地 🐑 \u2028 end '
AWKWARD_FLOAT = 0.1 + 0.2
AWKWARD_TIME = "2025-03-30T01:59:59.000007+00:00"


def column_sheet(prefix, copies):
    """The example's site XL-01 under `copies` codes. Each is one deployment of 16 columns."""
    header, *rows = (EXAMPLES / "columns.csv").read_text(encoding="utf-8-sig").splitlines()
    rows = [row.removeprefix("XL-01") for row in rows if row.startswith("XL-01,")]
    return "\n".join([header, *(f"{prefix}{n}{row}" for n in range(copies) for row in rows)]).encode()


def seed():
    """Deployment 1 is approved and has an issued report. The others, to 16, wait for review."""
    from monitoring.columns.models import Deployment
    from monitoring.core.imports.flow import import_file
    from monitoring.core.imports.importers import IMPORTERS
    from monitoring.core.models import Job, Result
    from monitoring.core.tasks.jobs import run_pending
    from monitoring.core.workflow import changes
    from monitoring.sites.models import Site
    from reports.issuing import request_issue
    from tests.cast import make_cast

    cast = make_cast()
    import_file(IMPORTERS["columns"], cast.access("field"), "测定.csv", column_sheet("S", 16))
    first, *others = Deployment.objects.order_by("pk")
    cast.approve(first)
    for deployment in others:
        cast.submit(deployment)
    run_pending()
    request_issue(Result.objects.get(), cast.access("supervisor"), "zh")
    run_pending()
    assert not Job.objects.exclude(state="done").exists()
    cast.create(Site(code="awkward", remarks=AWKWARD_TEXT, area_hm2=AWKWARD_FLOAT, created_at=AWKWARD_TIME))
    changes.delete(cast.create(Site(code="deleted")), cast.field)
