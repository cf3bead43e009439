from django.urls import path, re_path
from django.views.decorators.csrf import csrf_exempt
from django.views.generic import RedirectView

from monitoring.api import v1, views
from monitoring.api.reference import reference

installation_patterns = [
    path("api/v1/", RedirectView.as_view(pattern_name="api-reference")),
    path("api/v1/docs", reference, name="api-reference"),
    path("api/v1/", v1.api.urls),
    re_path(r"^api/", csrf_exempt(v1.not_found)),
]

app_name = "tokens"
urlpatterns = [
    path("", views.tokens, name="list"),
    path("<int:pk>/revoke/", views.revoke, name="revoke"),
]
