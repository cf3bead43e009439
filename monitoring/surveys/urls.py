from django.urls import path

from monitoring.surveys.views import (
    exclusion,
    laboratory,
    outcomes,
    records,
    results,
    rounds,
    schedule,
    species,
)

app_name = "surveys"
urlpatterns = [
    path("outcomes/", outcomes.outcomes, name="outcomes"),
    path("outcomes/report/", outcomes.activity_report, name="activity-report"),
    path("outcomes/<int:pk>/", outcomes.outcome, name="outcome"),
    path("outcomes/vegetation/", outcomes.judge_vegetation, name="judge-vegetation"),
    path("outcomes/vegetation/report/", outcomes.vegetation_report, name="vegetation-report"),
    path("species/offered/", species.offered, name="offered-species"),
    path("species/unlisted/", species.unlisted, name="unlisted-species"),
    path("outcomes/grazing/", outcomes.grazing_page, name="grazing"),
    path("outcomes/grazing/report/", outcomes.grazing_report, name="grazing-report"),
    path("laboratory/", laboratory.laboratory, name="laboratory"),
    path("stocks/", results.stocks, name="stocks"),
    path("rates/", results.rates, name="rates"),
    path("calculate/<slug:kind>/<str:ref>/", results.calculate, name="calculate"),
    path("rounds/<int:pk>/", rounds.round_progress, name="progress"),
    path("rounds/<int:pk>/schedule/", schedule.schedule_page, name="schedule"),
    path("rounds/<int:pk>/close/", schedule.close, name="close"),
    path("rates/close/<int:year>/", schedule.close_year, name="close-year"),
    path("exclude/<slug:slug>/<int:pk>/", exclusion.exclude, name="exclude"),
    path("earlier/<int:pk>/", records.earlier_values, name="earlier"),
]
