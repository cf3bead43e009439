from monitoring.surveys.models import Profile, Quadrat, ReferenceLink, Round
from tests.demo.routes import ALL, EDITORS, REVIEWERS, Route, kind_routes


def routes(demo):
    profile, quadrat = (
        m.objects.filter(programme=demo.programme).approved().first() for m in (Profile, Quadrat)
    )
    draft = Profile.objects.filter(programme=demo.programme, state="draft").first()
    rounds = Round.objects.filter(programme=demo.programme).order_by("year")
    reported, current = rounds.get(year=2025), rounds.last()
    link = ReferenceLink.objects.filter(programme=demo.programme).first()
    settings = {"depth_cm": 30, "plant_carbon_share": 0.45, "design": "marked"}
    return [
        *(
            Route("surveys:laboratory", EDITORS, query={"of": name})
            for name in ("soil", "quadrats", "species")
        ),
        Route("surveys:stocks", ALL),
        Route("surveys:rates", ALL),
        Route("surveys:outcomes", ALL),
        Route("surveys:activity-report", REVIEWERS, post={"activity": link.activity, "depth_cm": 30}),
        Route("surveys:grazing", ALL),
        Route("surveys:grazing-report", REVIEWERS, post={}),
        Route("surveys:progress", ALL, (reported.pk,)),
        Route("surveys:progress", EDITORS, (current.pk,), refusal=404),
        Route("surveys:schedule", REVIEWERS, (current.pk,)),
        Route("surveys:close", REVIEWERS, (current.pk,), post={"closed": "0"}),
        Route("surveys:close-year", REVIEWERS, ("2026",), post={}),
        Route("surveys:earlier", EDITORS, (profile.site_id,)),
        Route("surveys:calculate", REVIEWERS, ("soil_stock", profile.site.ref)),
        Route("surveys:calculate", REVIEWERS, ("soil_change", reported.ref), post=settings),
        Route(
            "surveys:exclude", REVIEWERS, ("profile", draft.pk), post={"reason": "x", "stamp": draft.stamp()}
        ),
        Route("records:detail", EDITORS, ("profile", draft.pk), refusal=404),
        Route("records:edit", EDITORS, ("profile", draft.pk, "edit")),
        *kind_routes(profile),
        *kind_routes(quadrat),
        *(
            r
            for record in (reported, link)
            for r in kind_routes(record, REVIEWERS)
            if r.name != "records:review"
        ),
    ]
