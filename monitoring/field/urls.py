from django.urls import path

from monitoring.field.views import labels, offline, overview, photos

# A service worker reaches only what lies below its own address, and one installed page serves every programme.
installation_patterns = [
    path("field/", offline.page, name="offline"),
    path("service-worker.js", offline.service_worker, name="service-worker"),
    path("manifest.webmanifest", offline.manifest, name="manifest"),
]

app_name = "field"
urlpatterns = [
    path("", offline.enter, name="enter"),
    path("forms/", offline.forms, name="forms"),
    path("forms/<slug:slug>/<int:pk>/<slug:step>/", offline.one_form, name="form"),
    path("sites/", offline.sites, name="sites"),
    path("sites/<int:pk>/", offline.one_site, name="site"),
    path("photos/<int:pk>/", photos.small_photo, name="small-photo"),
    path("entries/", offline.receive, name="receive"),
    path("due/", overview.due_list, name="due"),
    path("map/", overview.site_map, name="map"),
    path("map/sites.geojson", overview.geojson, name="geojson"),
    path("labels/", labels.choose, name="labels"),
    path("labels/sheet/", labels.sheet, name="label-sheet"),
    path("labels/samples.xlsx", labels.sample_list, name="sample-list"),
]
