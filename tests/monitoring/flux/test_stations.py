"""From upload to approved result, through the pages."""

import csv
import io
import json
from datetime import date, timedelta

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from monitoring.calculations.flux import sources
from monitoring.core.models import Event, Job, Result
from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.flux.due import due_maintenance
from monitoring.flux.invented import chamber_file, invent, tower_file
from monitoring.flux.models import DataFile, Maintenance, Station
from monitoring.flux.rates import annual_rates
from monitoring.flux.uploads import add_file
from monitoring.methods.flux.series import Series, seconds
from monitoring.methods.flux.upkeep import calibration_due, cleaning_due
from monitoring.methods.notes import Refusal
from monitoring.sites.models import Site

DAY_G_C = 1.0377504  # of 1 µmol m⁻² s⁻¹


def steady(start, end, uptake=1.0):
    """Hourly, alternating about the mean so that no run of values is identical."""
    size = (seconds(end) - seconds(start)) // 3600
    return tower_file(Series(seconds(start), 3600, size, {"nee": np.resize([0.5, -0.5], size) - uptake}))


class Desk:
    def __init__(self, cast, as_user, **fields):
        self.cast, self.field, self.supervisor = (
            cast,
            as_user(cast.field, "en"),
            as_user(cast.supervisor, "en"),
        )
        self.station = cast.create(Station(code="T1", site=cast.create(Site(code="S1")), **fields))

    def url(self, name, *args):
        return reverse(name, args=[self.cast.programme.pk, *args])

    def post(self, url, client=None, **data):
        reply = (client or self.field).post(url, data, follow=True)
        jobs.run_pending()
        return reply.content.decode()

    def upload(self, *contents, **data):
        count = self.station.files.count()
        uploads = [SimpleUploadedFile(f"{count + at}.csv", content) for at, content in enumerate(contents)]
        self.post(self.url("records:new", "flux-file"), station=self.station.pk, uploads=uploads, **data)
        return self.station.files.latest("pk")

    def edit(self, record, step="edit", **data):
        record.refresh_from_db()
        page = self.post(record.step_url(step), _version=record.version, **data)
        record.refresh_from_db()
        return page

    def year(self, year=2024):
        return self.station.datasets.select_related("processing").get(year=year)

    def days(self, year=2024):
        return [
            day.csr_g_c_m2 and round(day.csr_g_c_m2 / DAY_G_C, 6)
            for day in self.year(year).days.order_by("date")
        ]

    def approve(self, year=2024):
        self.cast.approve(self.year(year))
        jobs.run_pending()

    def page(self, record):
        return self.field.get(record.get_absolute_url()).content.decode()


@pytest.fixture
def desk(cast, as_user):
    return Desk(cast, as_user)


def test_overlapping_files_merge_into_years_and_a_repeat_is_kept_once(desk):
    first = steady("2023-12-30", "2024-01-03")
    desk.upload(first, steady("2024-01-02", "2024-01-05"))
    assert (desk.days(2023), desk.days()) == ([1, 1], [1, 1, 1, 1])
    assert add_file(desk.station, desk.cast.field, "again.csv", first).file == "0.csv"
    assert [file.status for file in desk.station.files.all()] == ["merged", "merged"]
    assert set(Job.objects.filter(handler="flux-process").values_list("queue", "state")) == {("long", "done")}


@pytest.mark.parametrize(("decision", "days"), [("keep", [1, 1, 3]), ("replace", [1, 3, 3])])
def test_a_conflict_is_shown_and_nothing_is_merged_until_it_is_decided(desk, decision, days):
    desk.upload(steady("2024-07-01", "2024-07-03"))
    file = desk.upload(steady("2024-07-02", "2024-07-04", 3))
    assert (file.status, desk.days()) == ("conflict", [1, 1])
    assert "different values: 24" in desk.page(file)
    assert "−2.500" in desk.page(file)
    desk.edit(file, "decide", decision=decision)
    assert (file.status, desk.days()) == ("merged", days)


def test_an_unknown_table_is_mapped_once_and_the_next_is_read_alike(desk):
    def table(day):
        return (
            "when,F\n" + "".join(f"2024-07-0{day} {h}:00,{-0.044009 * (0.5 + h % 2)}\n" for h in range(24))
        ).encode()

    file = desk.upload(table(1))
    assert "No CO₂ flux or weather column was recognised among: when, F" in desk.page(file)
    assert "already chosen" in desk.edit(file, column_nee="F", column_start="F")
    desk.edit(file, column_nee="F", column_start="when")
    assert "does not give the unit" in desk.page(file)
    desk.edit(file, unit_nee="mg CO2 m-2 s-1")
    assert "same columns as 0.csv" in desk.page(desk.upload(table(2)))
    assert desk.days() == [1, 1]


def test_a_file_sent_again_with_its_unit_is_read(desk):
    table = "datetime,NEE\n" + "".join(
        f"2024-07-01 {h}:00,{-0.044009 * (0.5 + h % 2)}\n" for h in range(1, 25)
    )
    assert desk.upload(table.encode()).status == "unreadable"
    assert desk.upload(table.encode(), unit="mg CO2 m-2 s-1").status == "merged"
    assert (desk.station.files.count(), desk.days()) == (1, [1])


def test_weather_may_come_first_and_apart(desk):
    weather = "TIMESTAMP,Rg\n" + "".join(f"2024-07-01 {hour}:00,{hour}\n" for hour in range(1, 25))
    desk.upload(weather.encode())
    assert [note.code for note in desk.year().blockers()] == ["flux.no_flux_files"]
    desk.upload(steady("2024-07-01", "2024-07-02"))
    codes = [note.code for note in desk.year().warnings()]
    assert ("flux.no_driver" in codes, "flux.no_radiation" in codes) == (True, False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (chamber_file(invent("2024-07-01", "2024-07-02", 60)), "the station is a tower"),
        (tower_file(invent("2024-07-02", "2024-07-03", 30)), "every 30 min"),
        (steady("2099-01-01", "2099-01-02"), "in the future"),
        (b"TIMESTAMP_END,FC\n202407010100,1\n202407010200,x\x00\n", "row 3, column “FC”"),
    ],
    ids=["chambers", "step", "future", "damaged"],
)
def test_a_file_that_does_not_fit_is_kept_with_its_reason_and_changes_nothing(desk, content, message):
    desk.upload(steady("2024-07-01", "2024-07-02"))
    file = desk.upload(content)
    assert (file.status, desk.days()) == ("unreadable", [1])
    assert message in desk.page(file)


def test_a_file_can_be_taken_out_again(desk):
    first, second = (
        desk.upload(steady("2024-07-01", "2024-07-02")),
        desk.upload(steady("2024-07-02", "2024-07-03", 2)),
    )
    desk.edit(first, withdrawn="on")
    assert (first.status, desk.days()) == ("withdrawn", [2])
    desk.post(desk.url("records:review", second.slug, second.pk), action="delete", stamp=second.stamp())
    assert (DataFile.objects.count(), desk.days()) == (1, [])


def test_an_approved_year_gives_a_rate_and_no_file_can_change_it(desk):
    file = desk.upload(steady("2024-01-01", "2025-01-01"))
    assert not annual_rates(desk.cast.programme).exists()
    desk.approve()
    rate = annual_rates(desk.cast.programme).get()
    assert (rate.site.code, rate.year, rate.rate_t_c_ha_a) == ("S1", 2024, pytest.approx(3.798166464))
    assert rate.result.inputs["settings"]["limit_umol"] == 50

    assert desk.upload(steady("2024-12-31", "2025-01-02")).status == "merged"
    assert "Withdraw or reopen that year first" in desk.edit(file, shift_h="8")
    later = desk.upload(steady("2024-07-01", "2024-07-02", 2))
    desk.edit(later, "decide", decision="replace")
    assert (later.status, annual_rates(desk.cast.programme).get(), desk.days(2025)) == ("held", rate, [1])

    review.reopen(desk.year(), desk.cast.access("supervisor"), "July was reprocessed")
    assert not annual_rates(desk.cast.programme).exists()
    desk.post(desk.url("flux:merge", later.pk))
    desk.approve()
    assert annual_rates(desk.cast.programme).get().csr_g_c_m2 == pytest.approx(367 * DAY_G_C)


def test_a_break_over_new_year_is_filled_once_the_next_file_arrives(desk):
    desk.upload(steady("2024-12-01", "2024-12-30"))
    assert len(desk.days()) == 29
    desk.upload(steady("2025-01-03", "2025-01-20"))
    assert (len(desk.days()), len(desk.days(2025))) == (31, 19)
    assert desk.days()[-1] == pytest.approx(1, abs=0.05)


def test_settings_take_effect_and_nothing_is_submitted_before_they_have(desk):
    desk.upload(steady("2024-07-01", "2024-07-02"))
    year = desk.year()
    assert "Enter the threshold" in desk.edit(year, ustar="stated")
    desk.field.post(year.step_url(), {"_version": year.version, "limit_umol": "1"})
    with pytest.raises(Refusal, match="not_processed"):
        desk.cast.submit(year)
    jobs.run_pending()
    assert desk.days() == [0.5]


def test_a_supervisor_excludes_a_period_with_a_reason_and_lifts_it(desk):
    desk.upload(steady("2024-07-01", "2024-07-03"), steady("2024-07-03", "2024-07-04", 9))
    year = desk.cast.submit(desk.year())
    url = desk.url("flux:exclude", year.pk)
    period = {"start": "2024-07-03T00:00", "end": "2024-07-04T00:00", "stamp": year.stamp()}
    assert "required" in desk.post(url, desk.supervisor, **period)
    backwards = desk.post(url, desk.supervisor, **{**period, "end": "2024-07-02T00:00"}, reason="Dew")
    assert ("must come after" in backwards, 'value="Dew"' in backwards) == (True, True)
    desk.post(url, desk.supervisor, **period, reason="Dew")
    assert desk.days() == pytest.approx([1, 1, 1], abs=0.05)
    assert Event.objects.get(action="exclude").reason == "2024-07-03 00:00 – 2024-07-04 00:00: Dew"
    desk.post(
        desk.url("flux:include", year.pk, year.exclusions.get().pk), desk.supervisor, reason="It was dry"
    )
    assert desk.days() == [1, 1, 9]


def test_exports_say_whether_they_are_approved(desk):
    desk.upload(steady("2024-02-01", "2024-03-01"))

    def rows(name, query=""):
        reply = desk.field.get(desk.url(name, desk.year().pk) + query)
        return list(csv.DictReader(io.StringIO(b"".join(reply.streaming_content).decode("utf-8-sig"))))

    year, _winter, month, *days = rows("flux:export-table1", "?export=csv")
    assert (year["CSR (g C/m²)"], month["Period"], month["Status"], len(days)) == ("", "2024-02", "Draft", 29)
    assert float(month["CSR (g CO₂/m²)"]) == pytest.approx(29 * DAY_G_C * 44 / 12)
    provisional = rows("flux:export-series")
    desk.approve()
    assert rows("flux:export-table1", "?export=csv")[0]["Status"] == "Approved"
    assert [row["nee_umol"] for row in rows("flux:export-series")] == [row["nee_umol"] for row in provisional]


def test_dark_chambers_never_give_a_rate(cast, as_user):
    desk = Desk(cast, as_user, system="dark")
    desk.upload(chamber_file(invent("2024-01-01", "2025-01-01", 120), chambers=2))
    desk.approve()
    assert Result.objects.get().data["years"][0]["efflux_g_c_m2"] is not None
    assert (annual_rates(cast.programme).count(), "CSR" in desk.page(desk.year())) == (0, False)

    review.reopen(cast.reload(desk.station), cast.access("supervisor"), "They are transparent")
    assert "cannot change between tower and chambers" in desk.edit(desk.station, system="tower")
    desk.edit(desk.station, system="transparent")
    assert (annual_rates(cast.programme).count(), desk.year().processing.up_to_date) == (0, False)
    cast.approve(desk.station)
    jobs.run_pending()
    assert annual_rates(cast.programme).get().csr_g_c_m2 == desk.year().processing.csr_g_c_m2


def test_queries_do_not_grow_with_files_and_years(desk):
    def queries():
        urls = [desk.url("records:list", slug) for slug in ("flux-year", "flux-file")]
        with CaptureQueriesContext(connection) as made:
            for url in (*urls, desk.station.get_absolute_url(), desk.url("home")):
                assert desk.field.get(url).status_code == 200
        return len(made)

    desk.upload(steady("2020-07-01", "2020-07-02"))
    few = queries()
    desk.upload(*(steady(f"{year}-07-01", f"{year}-07-02") for year in (2021, 2022, 2023)))
    assert queries() == few


@pytest.mark.parametrize(
    ("last", "due"),
    [
        ("2024-07-01", "2024-07-15"),
        ("2024-01-01", "2024-01-29"),
        ("2024-04-10", "2024-05-01"),
        ("2024-09-20", "2024-10-18"),
    ],
)
def test_cleaning_is_due_in_two_weeks_in_season_and_four_outside_it(last, due):
    assert cleaning_due(date.fromisoformat(last), 5, 9) == date.fromisoformat(due)


def test_the_log_settles_what_is_due(desk):
    today = timezone.localdate()
    Station.objects.update(started=today - timedelta(400))

    def overdue():
        return [task.task for task in due_maintenance(Station.objects.all()) if task.overdue]

    url = desk.url("records:new", "maintenance")
    assert overdue() == ["cleaned", "calibrated"]
    assert "Tick what was done" in desk.post(url, station=desk.station.pk, date=today)
    desk.post(url, station=desk.station.pk, date=today - timedelta(1), cleaned="on")
    assert overdue() == ["calibrated"]
    desk.cast.create(Maintenance(station=desk.station, date=today, stopped=True))
    assert due_maintenance(Station.objects.all()) == []
    assert calibration_due(date(2024, 2, 29)) == date(2025, 2, 28)


def test_a_remark_on_a_file_leaves_the_merge_as_it_was_decided(desk):
    desk.upload(steady("2024-07-01", "2024-07-02"))
    for uptake in (2, 3):
        desk.edit(desk.upload(steady("2024-07-01", "2024-07-02", uptake)), "decide", decision="replace")
    second = desk.station.files.get(file="1.csv")
    desk.edit(second, remarks="Superseded")
    assert (second.remarks, second.status, desk.days()) == ("Superseded", "merged", [3])
    desk.approve()
    assert "Withdraw or reopen that year first" in desk.edit(second, remarks="Late")


def test_a_decision_does_not_settle_the_conflicts_of_another_reading(desk):
    desk.upload(steady("2024-07-01", "2024-07-03"))
    file = desk.upload(steady("2024-07-01", "2024-07-02", 2))
    desk.edit(file, "decide", decision="replace")
    desk.edit(file, shift_h="24")
    assert (file.status, desk.days()) == ("conflict", [1, 1])


def test_figures_that_wait_for_processing_are_marked_or_withheld(desk):
    desk.upload(steady("2024-01-01", "2025-01-01"))
    year = desk.year()
    listed, days = desk.url("records:list", year.slug), desk.url("flux:days", desk.station.pk)
    assert "379.8" in desk.field.get(listed).text
    desk.field.post(year.step_url(), {"_version": year.version, "limit_umol": "1"})
    exported = b"".join(desk.field.get(days, {"export": "csv"}).streaming_content).decode()
    assert {
        "series": desk.field.get(desk.url("flux:export-series", year.pk)).status_code,
        "days": exported.count("Out of date"),
        "list": "379.8" in desk.field.get(listed).text,
    } == {"series": 302, "days": 366, "list": False}


def warned(year):
    return {note.code: note.values for note in year.warnings()}


@pytest.mark.parametrize("way_out", ["withdraw", "delete"])
def test_a_file_that_repeated_a_locked_year_stands_in_for_the_original(desk, way_out):
    desk.upload(steady("2024-07-01", "2024-07-03"), steady("2024-07-04", "2024-07-06"))
    original = desk.upload(steady("2024-07-03", "2024-07-04", 5))
    year = desk.cast.submit(desk.year())
    copy = desk.upload(steady("2024-07-03", "2024-07-04", 5) + b"\n")
    assert (copy.status, copy.links.count()) == ("merged", 0)
    assert "adds nothing to its values" in desk.page(copy)
    assert "flux.files_waiting" not in warned(year)
    review.withdraw(desk.year(), desk.cast.access("field"))
    if way_out == "withdraw":
        desk.edit(original, withdrawn="on")
    else:
        url = desk.url("records:review", original.slug, original.pk)
        desk.post(url, action="delete", stamp=original.stamp())
    assert (copy.links.count(), desk.days()) == (1, [1, 1, 5, 1, 1])


def test_a_year_and_the_queue_tell_of_files_that_wait(desk):
    desk.upload(steady("2023-12-31", "2024-01-02"), steady("2025-01-01", "2025-01-02"))
    clashing = desk.upload(steady("2024-01-01", "2024-01-02", 2))
    desk.cast.submit(desk.year())
    held = desk.upload(steady("2024-12-31", "2025-01-01"))
    assert (clashing.status, held.status) == ("conflict", "held")
    waiting = [warned(desk.year(year)).get("flux.files_waiting") for year in (2023, 2024, 2025)]
    assert waiting == [None, {"count": 2}, None]
    assert all(file.get_absolute_url() in desk.page(desk.year()) for file in (clashing, held))
    assert "2 file(s) with records of this year" in desk.supervisor.get(desk.url("queue")).text
    desk.edit(clashing, withdrawn="on")
    assert warned(desk.year())["flux.files_waiting"] == {"count": 1}


def test_the_queue_says_that_a_year_has_no_total_and_no_calibration(desk):
    desk.upload(steady("2024-01-01", "2024-02-01"))
    desk.cast.submit(desk.year())
    queue = desk.supervisor.get(desk.url("queue")).text
    assert "No annual total, measured 8.4%" in queue  # 31 of 366 days, rounded down
    assert "no calibration" in queue
    for day in (date(2023, 12, 31), date(2024, 6, 1)):
        assert "flux.no_calibration" in warned(desk.year())
        desk.cast.create(Maintenance(station=desk.station, date=day, calibrated=True))
    assert "flux.no_calibration" not in warned(desk.year())


def test_a_doubt_about_the_month_is_on_the_years_page_and_not_in_its_result(desk):
    table = "Year,Day,Hour,NEE\n" + "".join(f"2024,5,{hour},{hour % 2}\n" for hour in range(1, 25))
    desk.upload(table.encode(), unit="umol CO2 m-2 s-1")
    assert "No month was recognised" in desk.page(desk.year())
    desk.approve()
    assert "no_month" not in Result.objects.get().data_json


def test_a_merged_file_that_is_now_refused_locks_nothing(desk):
    refused = desk.upload(steady("2024-12-29", "2024-12-30"))
    desk.approve()
    # As if the reader had become stricter. With no layout, later files do not copy the setting.
    DataFile.objects.update(units='{"nee": "furlongs"}', layout="", reading="")
    across = desk.upload(steady("2024-12-31", "2025-01-02", 2))
    assert (across.status, desk.days(2025)) == ("held", [2])

    review.reopen(desk.year(), desk.cast.access("supervisor"), "December is incomplete")
    desk.post(desk.url("flux:process", desk.year().pk))
    assert "furlongs" in desk.page(desk.year())
    desk.post(desk.url("flux:merge", across.pk))
    assert "already part of 2024 can no longer be read" in desk.page(across)
    assert 'action="' + desk.url("flux:merge", across.pk) in desk.page(across)
    desk.edit(refused, withdrawn="on", unit_nee="")
    desk.post(desk.url("flux:merge", across.pk))
    desk.approve()
    assert (desk.year().state, desk.days()) == ("approved", [2])


def logger(day, header, *cells):
    rows = (
        f"2024-07-{day:02} {hour:02}:30,{hour % 2 - 1.5}," + cells[hour % len(cells)] for hour in range(24)
    )
    return "\n".join([f"timestamp,NEE (umol m-2 s-1),{header}", *rows]).encode()


def test_one_answer_settles_every_file_with_the_same_columns(desk):
    file = desk.upload(*(logger(day, "NEE_flag", "0", "0", "1") for day in (1, 2, 3)))
    assert "also applies to the station’s 2 other" in desk.page(file)
    assert desk.year().processing.measured_share == pytest.approx(3 / 366, rel=0.02)
    asked = {"question": "flux.flag_open NEE_flag", "answer": "2"}  # 0 is good, anything else bad
    desk.post(desk.url("flux:answer", file.pk), stamp="stale", **asked)
    assert not DataFile.objects.exclude(columns="").exists()
    desk.post(desk.url("flux:answer", file.pk), stamp=file.stamp(), **asked)
    assert desk.year().processing.measured_share == pytest.approx(2 / 366, rel=0.02)
    assert "Questions about the columns" not in desk.page(file)


def test_a_file_of_two_sites_waits_until_one_is_chosen(desk):
    file = desk.upload(logger(1, "site", "A") + b"\n" + logger(2, "site", "B").partition(b"\n")[2])
    assert (file.status, "Read only “B”" in desk.page(file)) == ("unreadable", True)
    desk.post(
        desk.url("flux:answer", file.pk), stamp=file.stamp(), question="flux.several_sites site", answer="1"
    )
    file.refresh_from_db()
    assert (file.status, file.first) == ("merged", "2024-07-02 00:30")


def test_a_result_holds_how_each_file_was_read(desk):
    desk.upload(logger(1, "u_", "0.3"))
    desk.approve()
    (row,) = json.loads(Result.objects.get().inputs_json)["tables"]["files"]
    (table,) = json.loads(row["reading"])
    assert table["columns"][-1] == {"position": 2, "header": "u_", "role": "ustar", "unit": "m/s"}


def test_a_year_of_an_earlier_release_keeps_its_figure_until_it_is_changed_over(desk):
    series = invent("2024-01-01", "2025-01-01", 120, gaps=0)
    series["nee"][100:4000:100] = -40  # 39 spikes, of 3.5 g C/m² each
    desk.upload(tower_file(series))
    today = desk.year().processing.csr_g_c_m2
    DataFile.objects.update(reading="")
    desk.station.datasets.update(method_version=1, spikes=False)
    desk.approve()
    issued = desk.year().processing.csr_g_c_m2
    assert issued > today + 100
    assert desk.url("flux:today", desk.year().pk) in desk.page(desk.year())
    assert f"<strong>{today:.1f}</strong>" in desk.field.get(desk.url("flux:today", desk.year().pk)).text
    desk.post(desk.url("flux:upgrade", desk.year().pk))
    assert (desk.year().method_version, desk.year().processing.csr_g_c_m2) == (1, issued)

    desk.upload(steady("2025-01-02", "2025-01-03"))
    assert (desk.year(2025).method_version, desk.year(2025).spikes) == (2, True)
    review.reopen(desk.year(), desk.cast.access("supervisor"), "Spikes")
    desk.post(desk.url("flux:upgrade", desk.year().pk))
    assert desk.year().processing.csr_g_c_m2 == pytest.approx(today)
    assert not DataFile.objects.filter(reading="").exists()


def test_a_page_takes_months_of_daily_files_and_names_its_limit(desk):
    def send(count):
        uploads = [SimpleUploadedFile(f"{at}.csv", str(at).encode()) for at in range(count)]
        return desk.field.post(
            desk.url("records:new", "flux-file"), {"station": desk.station.pk, "uploads": uploads}
        )

    assert "500" in (refused := send(501)).text and refused.status_code == 400
    assert (send(120).status_code, desk.station.files.count()) == (302, 120)


def test_a_daily_file_is_compared_only_with_those_that_it_overlaps(desk, monkeypatch):
    desk.upload(*(logger(day, "Ta", "9") for day in range(1, 7)))
    file = add_file(desk.station, desk.cast.field, "again.csv", logger(5, "Ta", "10"))
    read, opened = sources.read, []
    monkeypatch.setattr(sources, "read", lambda row, *more: opened.append(row["file"]) or read(row, *more))
    jobs.run_pending()
    file.refresh_from_db()
    assert (file.status, opened) == ("conflict", ["0.csv", "4.csv"])
