from monitoring.core.custom.models import CustomField
from monitoring.core.files import attach, store_file
from monitoring.core.models import CorrectionSet, Job, SetStep
from monitoring.sites.models import Site
from tests.demo.routes import ALL, EDITORS, MANAGER, REVIEWERS, Route, kind_routes


def routes(demo):
    site = Site.objects.filter(programme=demo.programme).approved().first()
    draft = demo.create(Site(code="draft site"))
    shared, private = (
        attach(r, store_file(demo.programme, demo.field, "a.csv", r.code.encode())) for r in (site, draft)
    )
    photo = attach(draft, store_file(demo.programme, demo.field, "a.jpg", b"photo"), "photo")
    failed = Job.objects.create(
        programme=demo.programme,
        handler="calculate",
        params={"kind": "column_table", "params": {}},
        requested_by=demo.field,
        state="failed",
    )
    own = CustomField.objects.create(programme=demo.programme, key="x_route", target="site", name="route")
    by_field = {"programme": demo.programme, "created_by": demo.field}
    step = SetStep.objects.create(action="submit", stamps={}, done=0, **by_field)
    correction = CorrectionSet.objects.create(reason="route", **by_field)
    return [
        Route("home", ALL),
        Route("manual", ALL, ("guide/README.md",)),
        Route("members", MANAGER),
        Route("member", MANAGER, (demo.field.memberships.get().pk,)),
        Route("settings", MANAGER),
        Route("terms", REVIEWERS),
        Route("custom:list", MANAGER),
        Route("custom:edit", MANAGER, (own.pk,)),
        Route("custom:retire", MANAGER, (own.pk,), post={}),
        Route("queue", REVIEWERS),
        Route("review-many", EDITORS, post={"action": "submit", "record": f"{draft.ref}@{draft.stamp()}"}),
        Route("unfinished", EDITORS),
        Route("sets:drafts", EDITORS),
        Route("sets:group", REVIEWERS),
        Route("sets:step", EDITORS, (step.pk,)),
        Route("sets:corrections", EDITORS),
        Route("sets:correction", EDITORS, (correction.pk,)),
        Route("sets:correction", EDITORS, (correction.pk,), query={"export": ""}),
        Route("sets:decide", EDITORS, (correction.pk,), post={"action": "withdraw"}),
        Route("jobs", EDITORS),
        Route("job", EDITORS, (failed.pk,), refusal=404),
        Route("job-retry", EDITORS, (failed.pk,), post={}, refusal=404),
        Route("remove-photo", EDITORS, (photo.pk,), post={}),
        Route("attachment", ALL, (shared.pk,)),
        Route("attachment", EDITORS, (private.pk,), refusal=404),
        Route("records:detail", EDITORS, ("site", draft.pk), refusal=404),
        Route("records:history", EDITORS, ("site", draft.pk), refusal=404),
        Route("records:dependants", REVIEWERS, ("site", site.pk)),
        Route("go", EDITORS, (draft.ref,), refusal=404),
        *kind_routes(site),
    ]
