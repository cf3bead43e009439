from django.urls import path

from monitoring.core.imports import views

app_name = "imports"
urlpatterns = [
    path("", views.index, name="index"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/confirm/", views.confirm, name="confirm"),
    path("<int:pk>/original/", views.original, name="original"),
    path("<int:pk>/marked/", views.marked, name="marked"),
    path("<slug:slug>/", views.new, name="new"),
    path("<slug:slug>/template.xlsx", views.template, name="template"),
    path("<slug:slug>/export.<slug:suffix>", views.export, name="export"),
]
