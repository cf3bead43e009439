from django.urls import path

from monitoring.core.custom import views

app_name = "custom"
urlpatterns = [
    path("", views.field_list, name="list"),
    path("<int:pk>/", views.edit_field, name="edit"),
    path("<int:pk>/retire/", views.retire_field, name="retire"),
]
