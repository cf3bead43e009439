from reports.annual.models import AnnualReport
from tests.demo.routes import ALL, REVIEWERS, Route


def routes(demo):
    report = AnnualReport.objects.get(programme=demo.programme)
    return [
        Route("records:list", ALL, (report.slug,)),
        Route("records:new", REVIEWERS, (report.slug,)),
        Route("records:edit", REVIEWERS, (report.slug, report.pk, "edit")),
        Route("records:detail", ALL, (report.slug, report.pk)),
        Route("records:history", ALL, (report.slug, report.pk)),
    ]
