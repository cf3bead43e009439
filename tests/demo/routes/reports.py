from monitoring.core.files import store_file
from monitoring.core.models import Result, ResultFile, ResultSource
from reports.models import IssuedReport, PackageCheck
from reports.package.verify import Verification
from tests.demo.routes import ALL, EDITORS, REVIEWERS, Route


def routes(demo):
    results = Result.objects.filter(programme=demo.programme, kind="column_input").brief()
    valid, stale = results.valid().filter(issued=None)[:2]
    results.filter(pk=stale.pk).update(stale=True)
    ResultSource.objects.filter(
        ref=stale.ref
    ).delete()  # a verifier may follow an issued report to its sources
    superseded = IssuedReport.objects.of(demo.programme).standing("superseded").first()
    file = store_file(demo.programme, demo.field, "a.csv", b"a")
    files = [
        ResultFile.objects.create(result=r, purpose="attachment", name="a", file=file) for r in (valid, stale)
    ]
    check = PackageCheck.objects.create(
        programme=demo.programme, name="a.zip", outcome=Verification().as_json(), checked_by=demo.verifier
    )
    stock = Result.objects.filter(programme=demo.programme, kind="soil_stock").valid().first()
    profile = int(stock.data["profiles"][0]["record"].partition(":")[2])
    found = [
        Route("reports:profile", ALL, (stock.pk, profile)),
        Route("reports:results", ALL),
        Route("reports:results", ALL, query={"export": "xlsx"}),
        Route("reports:reports", ALL),
        Route("reports:reports", ALL, query={"export": "csv"}),
        Route("reports:recompute", EDITORS, (stale.pk,), post={}),
        Route("reports:issue", REVIEWERS, (valid.pk,)),
        Route("reports:issue", REVIEWERS, (valid.pk,), post={"language": "zh"}),
        Route("reports:report", ALL, (superseded.pk,)),
        Route("reports:result", ALL, (superseded.result_id,)),
        Route("reports:document", ALL, (superseded.pk, "zh", "pdf")),
        Route("reports:document", ALL, (superseded.pk, "en", "pdf")),
        Route("reports:package", ALL, (superseded.pk,)),
        Route("reports:verify", ALL),
        Route("reports:check", ("verifier",), (check.pk,), refusal=404),
    ]
    for result, linked, roles in ((valid, files[0], ALL), (stale, files[1], EDITORS)):
        found += [
            Route("reports:result", roles, (result.pk,), refusal=404),
            Route("reports:chart", roles, (result.pk, 0, "zh", "narrow"), refusal=404),
            Route("reports:draft", roles, (result.pk, "zh", "xlsx"), refusal=404),
            Route("reports:result-file", roles, (result.pk, linked.pk), refusal=404),
        ]
    return found
