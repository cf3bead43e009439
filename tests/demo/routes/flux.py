from monitoring.flux.models import Dataset, Exclusion
from tests.demo.routes import ALL, EDITORS, REVIEWERS, Route, kind_routes


def routes(demo):
    datasets = Dataset.objects.filter(programme=demo.programme)
    approved, waiting, draft = (datasets.get(state=state) for state in ("approved", "submitted", "draft"))
    station, file = approved.station, approved.links.get().source
    conflicting = station.files.get(status="conflict")
    period = {"start": "2024-07-01T00:00", "end": "2024-07-02T00:00", "reason": "x", "stamp": waiting.stamp()}
    lifted = (approved.pk, Exclusion.objects.get(dataset=approved).pk)
    figures = ("flux:series", "flux:export-series", "flux:export-table1", "flux:today")
    return [
        Route("flux:days", ALL, (station.pk,)),
        Route("flux:days", ALL, (station.pk,), query={"export": "csv"}),
        *(Route(name, ALL, (approved.pk,)) for name in figures),
        Route("flux:series", EDITORS, (waiting.pk,), refusal=404),
        *(Route(name, EDITORS, (draft.pk,), refusal=404) for name in figures),
        Route("flux:process", EDITORS, (draft.pk,), post={}),
        Route("flux:upgrade", EDITORS, (draft.pk,), post={}),
        Route("flux:answer", EDITORS, (conflicting.pk,), post={}),
        Route("flux:merge", EDITORS, (conflicting.pk,), post={}),
        Route("flux:exclude", REVIEWERS, (waiting.pk,), post=period),
        Route("flux:include", REVIEWERS, lifted, post={"reason": "x"}),
        Route("records:detail", EDITORS, (conflicting.slug, conflicting.pk), refusal=404),
        Route("records:edit", EDITORS, (draft.slug, draft.pk, "edit")),
        *kind_routes(station),
        *kind_routes(approved),
        *kind_routes(file, steps=("edit", "decide")),
        *kind_routes(station.visits.filter(date__year=approved.year).first()),
    ]
