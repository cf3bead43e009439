"""Every route. All that belongs to a programme lies under /p/<programme>/."""

from django.urls import URLPattern, URLResolver, include, path

from grassland.views import administration, connect
from monitoring.api import urls as api
from monitoring.core import urls as core
from monitoring.field import urls as field

programme: list[URLPattern | URLResolver] = [
    *core.programme_patterns,
    path("own-fields/", include("monitoring.core.custom.urls")),
    path("imports/", include("monitoring.core.imports.urls")),
    path("accounts/", include("monitoring.regions.urls")),
    path("project/", include("monitoring.projects.urls")),
    path("columns/", include("monitoring.columns.urls")),
    path("surveys/", include("monitoring.surveys.urls")),
    path("flux/", include("monitoring.flux.urls")),
    path("field/", include(field)),
    path("map/", include("monitoring.overview.urls")),
    path("tokens/", include(api)),
    path("", include("reports.urls")),
    # Last, because a record kind's slug matches any first segment.
    path("", include((core.record_patterns, "records"))),
]

urlpatterns = [
    *core.installation_patterns,
    path("connect/", connect.connect, name="connect"),
    path("connect/ca.crt", connect.authority_certificate, name="authority-certificate"),
    path("connect/check/", connect.phone_check, name="phone-check"),
    path("administration/", administration.administration, name="administration"),
    path("administration/backup.zip", administration.download_backup, name="download-backup"),
    *field.installation_patterns,
    *api.installation_patterns,
    path("p/<int:programme>/", include(programme)),
]

handler400 = "grassland.middleware.bad_request"
handler403 = "monitoring.core.views.errors.forbidden"
handler500 = "grassland.middleware.server_error"
handler404 = "monitoring.core.views.errors.not_found"
