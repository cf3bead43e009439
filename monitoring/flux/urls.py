from django.urls import path

from monitoring.flux import views

app_name = "flux"
urlpatterns = [
    path("stations/<int:pk>/days/", views.station_days, name="days"),
    path("files/<int:pk>/merge/", views.merge_again, name="merge"),
    path("files/<int:pk>/answer/", views.answer, name="answer"),
    path("years/<int:pk>/today/", views.today, name="today"),
    path("years/<int:pk>/upgrade/", views.upgrade, name="upgrade"),
    path("years/<int:pk>/series/", views.series, name="series"),
    path("years/<int:pk>/filled-series/", views.export_series, name="export-series"),
    path("years/<int:pk>/table-1/", views.export_table1, name="export-table1"),
    path("years/<int:pk>/process/", views.process, name="process"),
    path("years/<int:pk>/exclusions/", views.exclude, name="exclude"),
    path("years/<int:pk>/exclusions/<int:exclusion>/lift/", views.include, name="include"),
]
