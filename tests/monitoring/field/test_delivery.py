import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections

from monitoring.columns.models import Deployment
from monitoring.core.models import Attachment, Event
from monitoring.core.workflow import changes
from monitoring.field.models import Receipt
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile
from tests.cast import make_cast
from tests.monitoring.field.entries import Phone, add_site, corrected, jpeg, layers, new_entry


@pytest.fixture
def phone(cast, as_user):
    return Phone(cast, as_user(cast.field, "en"))


@pytest.fixture
def profile(cast):
    site = add_site(cast)
    return new_entry("profile", site=str(site.pk), point="P1", date="2025-08-05", **layers((0, 10), (10, 20)))


def change(cast, record, **fields):
    record = cast.reload(record)
    with changes.editing(record, cast.supervisor):
        for name, value in fields.items():
            setattr(record, name, value)
        record.save_as(cast.supervisor)


def depths():
    return list(Layer.objects.values_list("top_cm", "bottom_cm", "soc_g_kg"))


def photo_names():
    return list(Attachment.objects.values_list("file__name", flat=True))


def test_an_entry_sent_ten_times_is_stored_once(phone):
    entry = new_entry("site", code="A", latitude="43°33′04″", longitude="116.67") | {"photos": ["a.jpg"]}
    answers = [phone.store(entry, {"a.jpg": jpeg()}) for _ in range(10)]
    site = Site.objects.get()
    assert (str(site.uuid), site.version, site.latitude) == (
        entry["id"],
        1,
        pytest.approx(43.551111, abs=1e-6),
    )
    assert photo_names() == ["a.jpg"]
    assert {(a["id"], a["save"], a["record"]["id"]) for a in answers} == {(entry["id"], "s1", site.pk)}


def test_a_repeated_edit_adds_its_row_once_and_never_undoes_a_later_change(cast, phone, profile):
    phone.store(profile)
    edit = phone.edit(Profile.objects.get(), remarks="mine", **layers((20, 30)))
    phone.store(edit)
    change(cast, Profile.objects.get(), remarks="theirs")
    phone.store(edit)
    assert depths() == [(0, 10, None), (10, 20, None), (20, 30, None)]
    assert Profile.objects.values_list("remarks", "version").get() == ("theirs", 3)


def test_a_correction_after_a_lost_reply_changes_the_same_rows(phone, profile):
    phone.store(profile)
    second = corrected(profile, **{"layers-new1-soc_g_kg": "17", "layers-new0-remove": "on"})
    phone.store(second)
    assert depths() == [(10, 20, 17)]
    third = corrected(second, point="P2", **{"layers-new1-soc_g_kg": "18", "layers-new0-remove": ""})
    for entry in (third, profile, second, third):  # copies delayed on the way arrive last
        phone.store(entry)
    assert depths() == [(0, 10, None), (10, 20, 18)]
    phone.store(corrected(third, **{"layers-new0-soc_g_kg": "24"}))
    assert depths() == [(0, 10, 24), (10, 20, 18)]
    assert Profile.objects.get().point == "P2"


def test_a_correction_may_arrive_before_the_entry_that_it_corrects(phone):
    first = new_entry("site", code="A", name="old")
    phone.store(corrected(first, name="new"))
    phone.store(first)
    assert Site.objects.values_list("name", "version").get() == ("new", 1)


def test_a_correction_can_put_an_edit_back(cast, phone):
    edit = phone.edit(add_site(cast, elevation_m=1200), elevation_m="1300")
    phone.store(edit)
    phone.store(corrected(edit, elevation_m="1200"))
    assert Site.objects.get().elevation_m == 1200


def test_a_correction_adds_and_removes_photographs(phone):
    entry = new_entry("site", code="A") | {"photos": ["a.jpg", "b.jpg"]}
    phone.store(entry, {"a.jpg": jpeg(1), "b.jpg": jpeg(2)})
    phone.store(corrected(entry) | {"photos": ["b.jpg", "c.jpg"]}, {"c.jpg": jpeg(3)})
    assert photo_names() == ["b.jpg", "c.jpg"]


@pytest.mark.parametrize("photos", [{}, {"a.jpg": b"not a picture"}])
def test_an_entry_is_not_stored_without_its_photograph(phone, photos):
    answer = phone.send(new_entry("site", code="A") | {"photos": ["a.jpg"]}, photos)
    assert (answer["status"], Site.objects.count(), Receipt.objects.count()) == ("refused", 0, 0)


def test_a_correction_that_the_edit_form_cannot_take_is_refused_with_that_form(cast, phone):
    entry = new_entry("deployment", site=str(add_site(cast).pk), installed="2025-05-06", root_columns="3")
    phone.store(entry)
    answer = phone.send(corrected(entry, root_columns="4", remarks="kept"))
    assert (answer["status"], answer["form"]["step"], answer["values"]["remarks"]) == (
        "refused",
        "edit",
        "kept",
    )
    assert answer["errors"] == [["root_columns", "Root input", "This form has no place for the value “4”."]]
    assert Deployment.objects.get().columns.count() == 12


def test_a_refusal_names_the_input_and_a_corrected_entry_then_passes(phone):
    entry = new_entry("site", code="A", latitude="95", longitude="116")
    answer = phone.send(entry)
    assert (answer["status"], answer["errors"][0][0], answer["values"]) == (
        "refused",
        "latitude",
        entry["values"],
    )
    phone.store(corrected(entry, latitude="45"))
    assert Site.objects.get().latitude == 45


def test_a_conflict_shows_both_sides_and_stores_nothing_until_it_is_resolved(cast, phone):
    site = add_site(cast, elevation_m=1200)
    entry = phone.edit(site, elevation_m="1300", region="mine")
    change(cast, site, elevation_m=1250, name="theirs")
    answer = phone.send(entry)
    sides = {d["name"]: (d["stored"], d["typed"], d["clash"]) for d in answer["differences"]}
    assert answer["status"] == "conflict"
    assert sides == {"name": ("theirs", "", False), "elevation_m": ("1250", "1300", True)}
    assert Site.objects.get().elevation_m == 1250
    phone.store(phone.resolve(entry, answer))
    phone.store(entry)
    assert Site.objects.values_list("name", "region", "elevation_m").get() == ("theirs", "mine", 1300)


def test_a_correction_conflicts_with_a_change_made_after_its_first_arrival(cast, phone, profile):
    phone.store(profile)
    change(cast, Profile.objects.get(), remarks="theirs")
    entry = corrected(profile, remarks="mine", **{"layers-new1-soc_g_kg": "17"})
    answer = phone.send(entry)
    assert answer["status"] == "conflict"
    phone.store(phone.resolve(entry, answer))
    assert (Profile.objects.get().remarks, depths()) == ("mine", [(0, 10, None), (10, 20, 17)])


def test_an_entry_corrected_on_two_devices_is_a_conflict(phone):
    entry = new_entry("site", code="A", name="first")
    phone.store(corrected(entry, name="computer"))
    answer = phone.send(corrected(entry, name="phone"))
    assert answer["status"] == "conflict"
    assert [(d["stored"], d["typed"]) for d in answer["differences"]] == [("computer", "phone")]


def test_a_change_outside_the_form_is_no_conflict(cast, phone):
    phone.store(new_entry("deployment", site=str(add_site(cast).pk), installed="2024-05-06"))
    deployment = Deployment.objects.get()
    entry = phone.edit(deployment, "retrieve", retrieved="2025-09-20", cuts="10")
    change(cast, deployment, laboratory="Hohhot")
    phone.store(entry)
    assert (Deployment.objects.get().laboratory, deployment.samples.count()) == ("Hohhot", 24)


def test_a_locked_record_refuses_a_correction_but_confirms_a_repeat(cast, phone):
    entry = new_entry("site", code="A", name="first")
    phone.store(entry)
    cast.approve(Site.objects.get())
    phone.store(entry)
    answer = phone.send(corrected(entry, name="second"))
    assert answer["status"] == "refused"
    assert "approved and locked" in answer["message"]
    assert [(d["stored"], d["typed"]) for d in answer["differences"]] == [("first", "second")]


def test_a_repeat_does_not_bring_back_a_deleted_record(cast, phone):
    entry = new_entry("site", code="A")
    phone.store(entry)
    changes.delete(Site.objects.get(), cast.supervisor)
    phone.store(entry)
    assert (phone.send(corrected(entry, name="x"))["status"], Site.objects.count()) == ("refused", 0)


def test_a_record_can_point_at_a_site_made_offline(phone):
    site = new_entry("site", code="A")
    phone.store(site)
    assert (
        phone.store(new_entry("quadrat", site=site["id"], point="Q1", date="2025-08-05"))["site"]["label"]
        == "A"
    )


def test_an_entry_reaches_nothing_of_another_programme(phone, other_cast):
    foreign = add_site(other_cast)
    tries = [
        new_entry("quadrat", site=str(foreign.pk), point="Q1", date="2025-08-05"),
        new_entry("site", code="B") | {"id": str(foreign.uuid)},
        new_entry("site", code="B") | {"step": "edit", "record": foreign.pk, "version": 1},
    ]
    assert [phone.send(entry)["status"] for entry in tries] == ["refused", "conflict", "refused"]
    assert list(Site.objects.values_list("code", flat=True)) == ["XL-01"]


def test_one_user_cannot_send_the_queue_of_another(cast, as_user):
    phone = Phone(cast, as_user(cast.supervisor), role="field")
    assert (phone.post(new_entry("site", code="A")).status_code, Site.objects.count()) == (401, 0)


@pytest.mark.parametrize(
    "fault", [{"id": "1"}, {"saves": []}, {"values": {"code": "\0"}}, {"step": "edit"}, {"format": 2}]
)
def test_a_malformed_entry_is_answered_as_unreadable(phone, fault):
    assert phone.post(new_entry("site", code="A") | fault).status_code == 400


@pytest.mark.parametrize(
    ("kind", "values"), [("tower", {}), ("round", {}), ("site", {"code": "A", "hue": "1"})]
)
def test_an_unknown_form_or_input_or_another_roles_kind_is_refused(phone, kind, values):
    assert phone.send(new_entry(kind, **values))["status"] == "refused"


def test_simultaneous_copies_of_an_entry_and_of_an_edit_are_each_stored_once(transactional_db, as_user):
    cast = make_cast()
    phones = [Phone(cast, as_user(cast.field)) for _ in range(6)]
    gate = threading.Barrier(len(phones))

    def race(*entries):
        def send(number):
            gate.wait()
            try:
                phones[number].store(entries[number % len(entries)])
            finally:
                connections.close_all()

        with ThreadPoolExecutor(len(phones)) as pool:
            list(pool.map(send, range(len(phones))))

    entry = new_entry(
        "profile", site=str(add_site(cast).pk), point="P1", date="2025-08-05", **layers((0, 10))
    )
    race(entry, corrected(entry, **{"layers-new0-soc_g_kg": "24"}))
    record = Profile.objects.get()
    events = Event.objects.filter(ref=record.ref).count()
    race(phones[0].edit(record, **layers((10, 20))))
    assert depths() == [(0, 10, 24), (10, 20, None)]
    assert Event.objects.filter(ref=record.ref).count() == events + 1
