from monitoring.regions.models import ACCOUNTS, Assessment, RasterLayer, Region
from tests.demo.routes import ALL, EDITORS, Route, kind_routes


def routes(demo):
    draft = Assessment.objects.get(programme=demo.programme, state="draft")
    accounts = [model.objects.filter(programme=demo.programme).approved().first() for model in ACCOUNTS]
    return [
        Route("regions:accounts", ALL),
        Route("regions:boundaries", EDITORS),
        Route("regions:raster", ALL, (RasterLayer.objects.first().pk,)),
        Route("records:detail", EDITORS, (draft.slug, draft.pk), refusal=404),
        Route("records:edit", EDITORS, (draft.slug, draft.pk, "activities")),
        *kind_routes(Region.objects.get(programme=demo.programme, level="banner")),
        *(route for account in accounts for route in kind_routes(account)),
    ]
