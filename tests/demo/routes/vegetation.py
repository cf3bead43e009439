from monitoring.surveys.models import ReferenceLink, Species
from tests.demo.routes import ALL, EDITORS, REVIEWERS, Route, kind_routes


def routes(demo):
    link = ReferenceLink.objects.get(programme=demo.programme, site__code="XL-03")
    species = Species.objects.get(programme=demo.programme, name="羊草")
    return [
        Route("surveys:outcome", ALL, (link.pk,)),
        Route("surveys:judge-vegetation", REVIEWERS, post={}),
        Route("surveys:vegetation-report", REVIEWERS, post={"activity": link.activity}),
        Route("surveys:offered-species", EDITORS),
        Route("surveys:unlisted-species", REVIEWERS),
        *(route for route in kind_routes(species, REVIEWERS) if route.name != "records:review"),
    ]
