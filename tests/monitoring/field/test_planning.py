"""What is due, the map, labels and sample lists."""

import io
import re
from datetime import date

import openpyxl
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from grassland.environment import tile_source
from monitoring.columns.models import Deployment, Sample
from monitoring.field import due, intervals, labels, pack
from monitoring.flux.models import Maintenance, Station
from monitoring.surveys.models import Layer, Profile, Quadrat, Round
from tests.monitoring.field.entries import Phone, add_site, layers, new_entry
from tests.monitoring.imports.steps import bring


@pytest.fixture
def phone(cast, as_user):
    return Phone(cast, as_user(cast.field))


@pytest.fixture
def site(cast):
    return add_site(cast, name="<b>轻牧</b>", latitude=43.55, longitude=116.67)


@pytest.fixture
def deployment(phone, site):
    phone.store(new_entry("deployment", site=str(site.pk), installed="2024-05-06", code="D1"))
    return Deployment.objects.get()


@pytest.mark.parametrize(
    ("installed", "earliest"),
    [
        (date(2024, 5, 6), date(2024, 9, 3)),
        (date(2024, 11, 1), date(2025, 8, 29)),
        (date(2024, 9, 1), date(2025, 7, 30)),  # 30 days of September, then 90 from 1 May
    ],
)
def test_columns_are_due_after_120_growing_days(installed, earliest):
    assert intervals.retrieval(installed) == (earliest, None)


@pytest.mark.parametrize(
    ("today", "vegetation", "soil", "cleaning"),
    [
        (date(2025, 3, 1), "clear", "clear", "clear"),
        (date(2025, 6, 20), "upcoming", "due", "upcoming"),
        (date(2025, 7, 15), "due", "due", "due"),
        (date(2025, 9, 1), "overdue", "due", "overdue"),
        (date(2025, 12, 1), "overdue", "clear", "overdue"),  # soil waits for June
        (date(2027, 10, 1), "overdue", "overdue", "overdue"),
    ],
)
def test_work_falls_due_by_the_standards_intervals(
    cast, site, monkeypatch, today, vegetation, soil, cleaning
):
    for year in (2023, 2024):
        cast.create(Quadrat(site=site, point="Q1", year=year))
    cast.create(Profile(site=site, point="P1", year=2022))
    station = cast.create(Station(code="T1", site=site, started=date(2025, 1, 1)))
    cast.create(Maintenance(station=station, date=date(2025, 7, 1), cleaned=True))
    monkeypatch.setattr(timezone, "localdate", lambda *_: today)
    found = {task.kind: task.status for task in due.tasks(cast.access("field"), everything=True)}
    assert (found["vegetation"], found["soil"], found["cleaned"]) == (vegetation, soil, cleaning)


def test_a_round_of_this_year_is_due_until_its_targets_are_met(cast, other_cast, site, monkeypatch):
    def listed(today, cast=cast):
        monkeypatch.setattr(timezone, "localdate", lambda *_: today)
        return {(task.kind, task.name, task.status) for task in due.tasks(cast.access("field"))}

    cast.create(Round(name="R", year=2025, profiles_per_site=1, quadrats_per_site=2)).sites.add(site)
    add_site(cast, "not in the round")
    assert listed(date(2025, 6, 20)) == {("soil", "R (0/1)", "due"), ("vegetation", "R (0/2)", "upcoming")}
    assert listed(date(2025, 6, 20), other_cast) == listed(date(2026, 7, 15)) == set()
    cast.create(Quadrat(site=site, point="Q1", year=2020))
    cast.create(Profile(site=site, point="P1", year=2025))
    assert listed(date(2025, 7, 15)) == {("vegetation", "", "overdue")}  # since 2021
    cast.create(Quadrat(site=site, point="Q1", year=2025))
    assert listed(date(2025, 7, 15)) == {("vegetation", "R (1/2)", "due")}
    cast.create(Quadrat(site=site, point="Q2", year=2025))
    assert listed(date(2025, 7, 15)) == set()


def test_the_phone_is_told_of_just_the_dates_that_the_server_refuses_in_the_future(cast, deployment):
    access, marked, refused = cast.access("field"), set(), set()
    for kind in pack.field_kinds(access):
        for step in ("new", *pack.FIELD_KINDS[kind.slug][1]):
            if step != "new" and kind.slug != "deployment":
                continue
            record = None if step == "new" else Deployment.objects.get()
            for tag in re.findall(
                r'<input type="date"[^>]*>', pack.rendered_form(access, kind, step, record)["html"]
            ):
                name = re.search(r'name="(\w+)"', tag)[1]
                marked |= {(kind.slug, name)} if "data-past" in tag else set()
                problems = kind.model(programme=cast.programme, **{name: date(2999, 1, 1)}).problems()
                refused |= {(kind.slug, key) for key, why in problems if why.code == "core.future_date"}
    assert marked == refused >= {("quadrat", "date"), ("deployment", "retrieved")}


def test_a_retrieval_is_listed_on_the_home_page_until_it_is_entered(cast, other_cast, phone, deployment):
    def on_home_page():
        todos = phone.client.get(f"/p/{cast.programme.pk}/").context["todos"]
        return [todo.count for todo in todos if todo.url.endswith("/field/due/")]

    assert on_home_page() == [1]
    assert deployment.step_url("retrieve") in phone.client.get(f"{phone.root}due/").text
    assert due.tasks(other_cast.access("field")) == []
    answer = phone.store(phone.edit(deployment, "retrieve", retrieved="2024-09-20"))
    assert on_home_page() == []
    assert (answer["site"]["status"], answer["site"]["due"]) == ("clear", [])


def test_the_home_page_leads_with_field_entry_and_counts_maintenance_once(cast, site, phone):
    cast.create(Station(code="T1", site=site, started=date(2020, 1, 1)))
    todos = phone.client.get(f"/p/{cast.programme.pk}/").context["todos"]
    assert todos[0].url == phone.root
    assert [(todo.url, todo.count) for todo in todos if "due" in todo.url] == [(f"{phone.root}due/", 2)]


@pytest.mark.parametrize("path", ["due/?all=on", "map/", "map/sites.geojson", "sites/", "labels/"])
def test_queries_do_not_grow_with_the_sites(cast, phone, path):
    def queries_with_more(codes):
        for code in codes:
            site = add_site(cast, code, latitude=43, longitude=116)
            cast.create(Quadrat(site=site, point="Q1", year=2020))
            cast.create(Station(code=code, site=site))
            phone.store(new_entry("deployment", site=str(site.pk), installed="2024-05-06", root_columns="0"))
        with CaptureQueriesContext(connection) as made:
            assert phone.client.get(phone.root + path).status_code == 200
        return len(made)

    assert queries_with_more("A") == queries_with_more("BC")


def test_geojson_has_longitude_first_and_a_verifier_gets_only_approved_sites(cast, phone, site, as_user):
    cast.approve(site)
    add_site(cast, "XL-02")
    placed, unplaced = phone.client.get(f"{phone.root}map/sites.geojson").json()["features"]
    assert placed["geometry"] == {"type": "Point", "coordinates": [116.67, 43.55]}
    assert (unplaced["geometry"], unplaced["properties"]["code"]) == (None, "XL-02")
    seen = as_user(cast.verifier).get(f"{phone.root}map/sites.geojson").json()["features"]
    assert [feature["id"] for feature in seen] == [site.pk]


def test_base_tiles_are_off_unless_one_host_is_named(monkeypatch):
    monkeypatch.delenv("GRASSLAND_MAP_TILES", raising=False)
    assert tile_source() == ("", "")
    monkeypatch.setenv("GRASSLAND_MAP_TILES", "https://tiles.example.org/{z}/{x}/{y}.png")
    assert tile_source()[1] == "https://tiles.example.org"
    monkeypatch.setenv("GRASSLAND_MAP_TILES", "https://{s}.example.org/{z}/{x}/{y}.png")
    with pytest.raises(ImproperlyConfigured):
        tile_source()


def test_labels_lead_to_their_record_at_the_public_address(phone, deployment, settings):
    settings.PUBLIC_URL = "https://carbon.example.org"
    reply = phone.client.get(f"{phone.root}labels/sheet/", {"record": deployment.pk, "of": "columns"})
    made = reply.context["labels"]
    assert 'value="columns"' in phone.client.get(f"{phone.root}labels/").text
    assert [label.code for label, _code in made][::3] == ["D1-CK1", "D1-R1", "D1-L1", "D1-RL1"]
    assert made[0][1] == labels.qr_code(
        f"https://carbon.example.org/p/{deployment.programme_id}/deployment/{deployment.pk}/"
    )
    assert "<b>轻牧" not in reply.text


def test_bags_labelled_before_retrieval_bear_the_codes_that_it_creates(phone, deployment):
    reply = phone.client.get(f"{phone.root}labels/sheet/", {"record": deployment.pk, "cuts": "10，20"})
    phone.store(phone.edit(deployment, "retrieve", retrieved="2024-09-20", cuts="10, 20"))
    codes = [label.code for label, _code in reply.context["labels"]]
    assert (len(codes), codes) == (36, list(Sample.objects.values_list("code", flat=True)))


@pytest.mark.parametrize(
    ("cuts", "bags"),
    [("30", 12), ("0、5.5；20", 36), ("00010", 24), ("0", 12), ("10, 200", 0), ("10cm", 0), ("1 " * 101, 0)],
)
def test_labels_take_and_refuse_the_same_cuts_as_the_retrieval(phone, deployment, cuts, bags):
    phone.store(phone.edit(deployment, "retrieve", retrieved="", cuts="15"))
    deployment.refresh_from_db()
    reply = phone.client.get(f"{phone.root}labels/sheet/", {"record": deployment.pk, "cuts": cuts})
    printed = [label.code for label, _code in reply.context["labels"]] if reply.status_code == 200 else []
    answer = phone.send(phone.edit(deployment, "retrieve", retrieved="2024-09-20", cuts=cuts))
    created = list(Sample.objects.values_list("code", flat=True)) if answer["status"] == "stored" else []
    assert (len(printed), sorted(printed)) == (bags, sorted(created))


def test_no_labels_for_another_programmes_record(other_cast, as_user, deployment):
    reply = as_user(other_cast.field).get(
        f"/p/{other_cast.programme.pk}/field/labels/sheet/?record={deployment.pk}"
    )
    assert reply.status_code == 302


def filled_in(phone, record, header, values):
    """The sample list as the laboratory returns it."""
    reply = phone.client.get(f"{phone.root}labels/samples.xlsx", {"kind": record.slug, "record": record.pk})
    book = openpyxl.load_workbook(io.BytesIO(b"".join(reply.streaming_content)))
    column = next(cell.column for cell in book.active[1] if header in cell.value)
    for row, value in enumerate(values, 2):
        book.active.cell(row, column, value)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_the_sample_lists_import_again_with_their_results(cast, phone, site, deployment):
    deltas = [-14 - n / 2 for n in range(12)]
    bring(cast, "column-results", filled_in(phone, deployment, "填充物", deltas))
    assert list(Sample.objects.values_list("d13c_soil", flat=True)) == deltas
    phone.store(
        new_entry("profile", site=str(site.pk), point="P1", date="2025-08-05", **layers((0, 10), (10, 20)))
    )
    bring(cast, "soil-results", filled_in(phone, Profile.objects.get(), "有机碳", [24, 17]))
    assert list(Layer.objects.values_list("sample_code", "soc_g_kg")) == [
        ("XL-01-2025-P1-0-1", 24),
        ("XL-01-2025-P1-10-1", 17),
    ]
    assert not phone.client.get(f"{phone.root}labels/").context["page"]


@pytest.mark.parametrize(("words", "found"), [("", 1), (" xl-01  轻牧", 1), ("XL-01 重牧", 0), ("XL\0", 0)])
def test_sites_to_take_along_must_match_every_word(phone, site, words, found):
    assert phone.client.get(f"{phone.root}sites/", {"q": words}).json()["count"] == found


def test_the_labels_page_opens_on_the_samples_that_wait(cast, phone, site):
    profile = cast.create(Profile(site=site, year=2024, point="P1"))
    Layer.objects.create(profile=profile, top_cm=0, bottom_cm=10)
    assert list(phone.client.get(f"{phone.root}labels/").context["page"]) == [profile]
    assert not phone.client.get(f"{phone.root}labels/?kind=deployment").context["page"]


def test_an_empty_due_list_leads_to_the_later_work(phone):
    assert 'href="?all=on"' in phone.client.get(f"{phone.root}due/").text
    assert "查看 60 天以后的工作" not in phone.client.get(f"{phone.root}due/?all=on").text
