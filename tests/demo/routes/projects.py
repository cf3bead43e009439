from monitoring.projects.models import ActivityYear, ProjectAccount, SamplingPlan, Stratum
from tests.demo.routes import ALL, EDITORS, REVIEWERS, Route, kind_routes


def routes(demo):
    plan = SamplingPlan.objects.get(programme=demo.programme)
    records = [
        model.objects.filter(programme=demo.programme).first()
        for model in (Stratum, ActivityYear, ProjectAccount)
    ]
    return [
        Route("projects:home", ALL),
        Route("projects:propose", EDITORS),
        Route("records:list", ALL, (plan.slug,)),
        Route("records:new", REVIEWERS, (plan.slug,)),
        Route("records:edit", REVIEWERS, (plan.slug, plan.pk, "edit")),
        Route("projects:points", EDITORS, (plan.pk, "gpx"), refusal=404),
        Route("projects:points", EDITORS, (plan.pk, "kml"), refusal=404),
        Route("records:detail", EDITORS, (plan.slug, plan.pk), refusal=404),
        *(route for record in records for route in kind_routes(record)),
    ]
