"""Every route. All that belongs to a programme lies under /p/<programme>/."""

from django.urls import URLPattern, URLResolver, include, path

from monitoring.core import urls as core

programme: list[URLPattern | URLResolver] = [
    *core.programme_patterns,
    path("imports/", include("monitoring.core.imports.urls")),
    path("accounts/", include("monitoring.regions.urls")),
    path("columns/", include("monitoring.columns.urls")),
    path("surveys/", include("monitoring.surveys.urls")),
    path("flux/", include("monitoring.flux.urls")),
    path("", include("reports.urls")),
    # Last, because a record kind's slug matches any first segment.
    path("", include((core.record_patterns, "records"))),
]

urlpatterns = [
    *core.installation_patterns,
    path("p/<int:programme>/", include(programme)),
]

handler403 = "monitoring.core.views.errors.forbidden"
handler500 = "grassland.middleware.server_error"
handler404 = "monitoring.core.views.errors.not_found"
