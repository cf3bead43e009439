from django.urls import path

from monitoring.regions import views

app_name = "regions"
urlpatterns = [
    path("", views.accounts, name="accounts"),
    path("boundaries/", views.boundaries, name="boundaries"),
    path("rasters/<int:pk>/", views.raster, name="raster"),
]
