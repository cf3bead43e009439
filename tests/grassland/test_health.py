"""The rotation of backups, the administrator's page, and the warning of a changed address."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.urls import reverse
from django.utils import timezone

from grassland import serving
from grassland.backup import daily
from monitoring.core.models import Event, Job
from monitoring.methods.notes import note
from monitoring.sites.models import Site


@pytest.fixture
def administrator(cast, as_user, settings, tmp_path):
    settings.DATA = tmp_path / "data"
    settings.DATA.mkdir()
    cast.manager.is_superuser = True
    cast.manager.save()
    return as_user(cast.manager)


def test_the_rotation_keeps_a_week_of_days_then_sundays_then_month_ends():
    kept = daily.days_to_keep(date(2026, 12, 24) - timedelta(n) for n in range(400))
    assert sorted(f"{day:%m-%d}" for day in kept) == [
        *("07-31", "08-31", "09-30", "10-31", "11-30", "12-06", "12-13"),
        *(f"12-{day}" for day in range(18, 25)),
    ]


def test_a_backup_is_due_each_calendar_day_and_hourly_after_a_fault():
    evening = datetime(2026, 7, 1, 21, tzinfo=ZoneInfo("Asia/Shanghai"))
    good, failed = (
        daily.Status(tried_at=evening),
        daily.Status(tried_at=evening, faults=[note("operation.no_space")]),
    )
    assert [daily.is_due(good, evening + timedelta(hours=h)) for h in (0.5, 2, 11)] == [False, False, True]
    assert [daily.is_due(failed, evening + timedelta(hours=h)) for h in (0.5, 2)] == [False, True]


def test_only_the_administrator_sees_the_page_and_the_backup(administrator, cast, as_user):
    assert administrator.get(reverse("administration")).status_code == 200
    for name in ("administration", "download-backup"):
        assert as_user(cast.supervisor).get(reverse(name)).status_code == 403


def test_stuck_jobs_and_missing_backups_are_named(administrator, cast):
    long_ago = timezone.now() - timedelta(days=5)
    Job.objects.create(programme=cast.programme, requested_by=cast.field, label="慢任务", created_at=long_ago)
    cast.create(Site(code="A"))
    Event.objects.update(at=long_ago)
    page = administrator.get(reverse("administration")).text
    assert "有 1 个后台任务长时间没有进展" in page and "慢任务" in page
    assert "还没有每日备份" in administrator.get(reverse("home", args=[cast.programme.pk])).text


def test_a_second_folder_must_exist_outside_the_data(administrator, settings, tmp_path):
    for folder in ("relative", tmp_path / "absent", settings.DATA):
        reply = administrator.post(reverse("administration"), {"action": "folder", "folder": folder})
        assert "folder" in reply.context["form"].errors
    assert daily.second_folder() is None


def test_an_address_that_phones_use_is_missed_when_the_server_leaves_it(
    administrator, cast, as_user, settings, monkeypatch
):
    settings.ALLOWED_HOSTS = ["*"]
    as_user(cast.field).get(reverse("field:forms", args=[cast.programme.pk]), HTTP_HOST="192.168.1.20:8000")
    assert serving.stranded_entries(serving.Serving("192.168.1.20", 8000)) == []
    monkeypatch.setattr(serving, "current", serving.Serving("192.168.1.21", 8000))
    assert f"{cast.field} 曾在 http://192.168.1.20:8000" in administrator.get(reverse("administration")).text
    administrator.post(reverse("administration"), {"carried": "http://192.168.1.20:8000"})
    assert serving.stranded_entries(serving.current) == []
