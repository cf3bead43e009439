"""A soil profile as one result counted it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from monitoring.core.auth.access import member
from monitoring.core.models import Access
from monitoring.surveys.models import Profile
from reports import page
from reports.content import profile_working
from reports.content.survey_words import profile_name
from reports.provenance import snapshot_of
from reports.render.layout import lay_out
from reports.views import result_or_404
from reports.views.sections import Links, for_template


@member()
def profile_page(request: HttpRequest, access: Access, pk: int, profile: int) -> HttpResponse:
    result, record = result_or_404(access, pk, or_issued=True), f"{Profile.slug}:{profile}"
    record_url = Links(result.programme_id).to(record)
    with snapshot_of(result) as snapshot:
        counted = profile_working.counted_in(snapshot, record)
    if counted is None:
        return redirect(record_url)
    laid = lay_out(profile_working.blocks(*counted), page.language_now(), printed=False)
    sections = for_template(request, laid, result.programme_id)
    for block in sections[0]:
        block["wordy"] = False  # a sum reads down a column, on a phone too
    context = {
        "result": result,
        "name": profile_name(counted[0]),
        "sections": sections,
        "record_url": record_url,
    }
    return render(request, "reports/profile.html", context)
