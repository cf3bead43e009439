from monitoring.columns.models import Deployment
from tests.demo.routes import ALL, EDITORS, REVIEWERS, Route, kind_routes


def routes(demo):
    deployments = Deployment.objects.filter(programme=demo.programme)
    approved, waiting, returned = (
        deployments.filter(state=s).first() for s in ("approved", "submitted", "returned")
    )
    exclusion = {"column": waiting.columns.first().pk, "reason": "x", "stamp": waiting.stamp()}
    return [
        Route("columns:table1", ALL),
        Route("columns:export-table1", EDITORS, post={}),
        Route("columns:exclude", REVIEWERS, (waiting.pk,), post=exclusion),
        Route("records:detail", EDITORS, ("deployment", waiting.pk), refusal=404),
        *(
            Route("records:edit", EDITORS, ("deployment", returned.pk, s))
            for s in ("edit", "retrieve", "laboratory")
        ),
        *kind_routes(approved),
        *kind_routes(approved.batch),
    ]
