from django.urls import path

from monitoring.columns import views

app_name = "columns"
urlpatterns = [
    path("table-1/", views.table1, name="table1"),
    path("table-1/export/", views.export_table1, name="export-table1"),
    path("deployments/<int:pk>/exclude/", views.exclude, name="exclude"),
]
