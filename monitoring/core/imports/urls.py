from django.urls import path

from monitoring.core.imports import preview_views, views

app_name = "imports"
urlpatterns = [
    path("", views.index, name="index"),
    path("<int:pk>/", preview_views.detail, name="detail"),
    path("<int:pk>/confirm/", preview_views.confirm, name="confirm"),
    path("<int:pk>/answer/", preview_views.answer, name="answer"),
    path("<int:pk>/terms/", preview_views.terms, name="terms"),
    path("<int:pk>/keep/", preview_views.keep_columns, name="keep"),
    path("<int:pk>/undo/", preview_views.undo, name="undo"),
    path("<int:pk>/original/", views.original, name="original"),
    path("<int:pk>/marked/", views.marked, name="marked"),
    path("<slug:slug>/", views.new, name="new"),
    path("<slug:slug>/template.xlsx", views.template, name="template"),
    path("<slug:slug>/export.<slug:suffix>", views.export, name="export"),
]
