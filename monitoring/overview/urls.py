from django.urls import path

from monitoring.overview import views

app_name = "overview"
urlpatterns = [
    path("sites/", views.map_sites, name="sites"),
    path("layers/", views.map_layers, name="layers"),
    path("points/", views.map_points, name="points"),
    path("base/", views.base_map, name="base-map"),
    path("base/<int:file>/<int:zoom>/<int:column>/<int:row>", views.tile, name="tile"),
]
