from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path

from monitoring.core.views import (
    accounts,
    editing,
    jobs,
    manual,
    members,
    pending,
    programme,
    records,
    review,
)

installation_patterns = [
    path("", accounts.start, name="start"),
    path("healthz", accounts.health, name="health"),
    path("setup/<str:token>/", accounts.setup, name="setup"),
    path("login/", accounts.log_in, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("csrf/", accounts.csrf_token, name="csrf"),
    path("password/", accounts.password, name="password"),
    path("language/<str:code>/", accounts.language, name="language"),
    path("programmes/", accounts.programmes, name="programmes"),
]

programme_patterns: list[URLPattern | URLResolver] = [
    path("", programme.home, name="home"),
    path("members/", members.members, name="members"),
    path("members/<int:pk>/", members.one_member, name="member"),
    path("settings/", programme.programme_settings, name="settings"),
    path("terms/", programme.terms, name="terms"),
    path("review/", pending.queue, name="queue"),
    path("review/many/", review.take_many, name="review-many"),
    path("unfinished/", pending.unfinished, name="unfinished"),
    path("", include("monitoring.core.sets.urls")),
    path("jobs/", jobs.job_list, name="jobs"),
    path("jobs/<int:pk>/", jobs.job_page, name="job"),
    path("jobs/<int:pk>/retry/", jobs.retry, name="job-retry"),
    path("attachments/<int:pk>/", records.attachment, name="attachment"),
    path("attachments/<int:pk>/remove/", editing.remove_photo, name="remove-photo"),
    path("docs/<path:name>", manual.manual, name="manual"),
    path("go/<str:ref>/", records.go_to, name="go"),
]

record_patterns = [
    path("<slug:slug>/", records.record_list, name="list"),
    path("<slug:slug>/new/", editing.record_form, name="new"),
    path("<slug:slug>/<int:pk>/", records.record_page, name="detail"),
    path("<slug:slug>/<int:pk>/history/", records.record_history, name="history"),
    path("<slug:slug>/<int:pk>/dependants/", records.record_dependants, name="dependants"),
    path("<slug:slug>/<int:pk>/review/", review.take_step, name="review"),
    path("<slug:slug>/<int:pk>/<slug:step>/", editing.record_form, name="edit"),
]
