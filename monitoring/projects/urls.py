from django.urls import path

from monitoring.projects import views

app_name = "projects"
urlpatterns = [
    path("", views.home, name="home"),
    path("propose/", views.propose_strata, name="propose"),
    path("plans/<int:pk>/points.<slug:suffix>", views.plan_points, name="points"),
]
