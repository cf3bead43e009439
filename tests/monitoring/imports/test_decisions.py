"""What the preview lets a user decide about the records: corrections, permanent points, terms, own fields."""

import io

import openpyxl
import pytest
from django.urls import reverse

from monitoring.core.custom.models import CustomField
from monitoring.core.imports import undoing
from monitoring.core.models import CorrectionSet
from monitoring.core.sets.applying import apply_correction
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile, ReferenceLink
from tests.monitoring.imports.steps import (
    LAYER_HEADER,
    approve_all,
    body,
    bring,
    confirm,
    page,
    post,
    refusals,
    send,
)


@pytest.fixture
def client(cast, as_user):
    return as_user(cast.field, "en")


def profiles(year, **carbon):
    return "".join(f"A,{point},{year},0,30,{soc},1.2\n" for point, soc in carbon.items())


def send_layers(client, cast, rows):
    return send(client, cast, "soil-layers", {"layers.csv": LAYER_HEADER + rows})


def carbon():
    return list(Layer.objects.order_by("profile__point", "top_cm").values_list("soc_g_kg", flat=True))


def permanent():
    return sorted(Profile.objects.filter(permanent=True).values_list("year", "point"))


def test_a_corrected_file_over_approved_records_makes_one_correction(client, cast):
    bring(cast, "soil-layers", LAYER_HEADER + profiles(2020, P1=10, P2=11, P3=12))
    approve_all(cast, Profile.objects.exclude(point="P3"))
    item = send_layers(client, cast, profiles(2020, P1=20, P2=11, P3=22, P4=23) + "A,P1,2020,30,50,5,1.4\n")
    assert "stored records (2) make one correction" in page(client, item)
    assert "reason" in confirm(client, item, reason=" ").text
    assert (item.state, carbon()) == ("ready", [10, 11, 12])
    confirm(client, item, reason="标准曲线有误")
    correction = CorrectionSet.objects.get()
    assert (item.correction, correction.reason, correction.file) == (correction, "标准曲线有误", item.file)
    assert carbon() == [10, 11, 12, 23]
    apply_correction(correction, cast.access("supervisor"))
    assert carbon() == [20, 5, 11, 22, 23]


@pytest.mark.parametrize(("said", "marked"), [("yes", [(2020, "P1"), (2025, "P1")]), ("no", [])])
def test_recurring_points_wait_for_an_answer(client, cast, said, marked):
    item = send_layers(client, cast, profiles(2020, P1=10, P2=11) + profiles(2025, P1=12, P3=13))
    assert "recur in different years" in page(client, item) and "Confirm the import" not in page(client, item)
    confirm(client, item)
    assert not Profile.objects.exists()
    post(client, item, "answer", question=f"permanent={said}")
    confirm(client, item)
    assert (Profile.objects.count(), permanent()) == (4, marked)


def test_a_permanent_point_is_marked_in_its_approved_year_by_a_correction(client, cast):
    bring(cast, "soil-layers", LAYER_HEADER + profiles(2020, P1=10, P2=11))
    approve_all(cast, Profile.objects.all())
    item = send_layers(client, cast, profiles(2025, P1=12))
    post(client, item, "answer", question="permanent=yes")
    assert "A · 2020 · P1" in page(client, item)
    confirm(client, item, reason="固定样点")
    assert permanent() == [(2025, "P1")]
    apply_correction(item.correction, cast.access("supervisor"))
    assert permanent() == [(2020, "P1"), (2025, "P1")]


@pytest.mark.parametrize(("cell", "questions"), [("否", 0), ("", 1)])
def test_a_file_that_says_whether_points_are_permanent_is_not_asked(client, cast, cell, questions):
    rows = (profiles(2020, P1=10) + profiles(2025, P1=12)).replace("\n", f",{cell}\n")
    item = send(client, cast, "soil-layers", {"a.csv": LAYER_HEADER.replace("\n", ",固定样点\n") + rows})
    assert len(item.preview["questions"]) == questions


def test_control_pairs_are_imported_and_undone(cast):
    bring(cast, "sites", "site,activity\nA,围栏封育\nB,\nC,\n")
    header = "修复样地,对照样地\n"
    assert refusals(cast, "references", header + "A,A\nC,B\nD,B\n", role="supervisor") == [
        ("own_reference", 2, "对照样地"),
        ("no_activity", 3, ""),
        ("unknown", 4, "修复样地"),
    ]
    bring(cast, "references", header + "A,B\n", role="supervisor")
    changed = bring(cast, "references", header + "A,C\n", role="supervisor")
    stored = ReferenceLink.objects.values_list("site__code", "reference__code", "activity", "depth_cm")
    assert list(stored.all()) == [("A", "C", "围栏封育", 30)]
    undoing.start(changed, cast.access("supervisor"))
    assert list(stored.all()) == [("A", "B", "围栏封育", 30)]


def keep(header, **values):
    return {f"{part}-{header.encode().hex()}": value for part, value in {"keep": "on", **values}.items()}


def test_an_unread_column_is_kept_as_an_own_field(cast, as_user):
    client = as_user(cast.manager, "en")
    header = LAYER_HEADER.replace("\n", ",全氮(g/kg),坡向\n")
    item = send(
        client,
        cast,
        "soil-layers",
        {"a.csv": header + "A,P1,2020,0,10,10,1.2,1.5,北\nA,P1,2020,10,30,8,1.3,0.9,北\n"},
    )
    assert [(column["header"], column["type"]) for column in item.preview["unread"]] == [
        ("全氮(g/kg)", "number"),
        ("坡向", "text"),
    ]
    assert 'value="g/kg"' in page(client, item)
    nitrogen = keep("全氮(g/kg)", name="全氮", target="layer", type="number", unit="g/kg")
    refused = post(
        client, item, "keep", **nitrogen, **keep("坡向", name="容重", target="profile", type="text")
    )
    assert "Choose another name" in refused.text and not CustomField.objects.exists()
    post(client, item, "keep", **nitrogen, **keep("坡向", name="坡向", target="profile", type="text"))
    confirm(client, item)
    assert [layer.custom for layer in Layer.objects.all()] == [{"x_quan_dan": 1.5}, {"x_quan_dan": 0.9}]
    assert Profile.objects.get().custom == {"x_po_xiang": "北"}


def test_own_fields_are_in_templates_and_exports_and_are_read_back(client, cast):
    own = {"programme": cast.programme, "target": "site"}
    slope = CustomField.objects.create(key="x_slope", name="坡度", name_en="Slope", maximum=90, **own)
    CustomField.objects.create(key="x_fenced", name="建栏日", type="date", **own)
    args = [cast.programme.pk, "sites"]
    template = openpyxl.load_workbook(io.BytesIO(body(client.get(reverse("imports:template", args=args)))))
    assert [cell.value for cell in template.worksheets[0][1]][-2:] == ["Slope", "建栏日"]
    assert refusals(cast, "sites", "site,坡度\nA,95\n") == [("impossible", 2, "坡度")]
    bring(cast, "sites", "site,坡度,建栏日\nA,5,2015-05-01\n")
    changed = bring(cast, "sites", "site,坡度\nA,7\n")
    assert Site.objects.get().custom == {"x_slope": 7, "x_fenced": "2015-05-01"}
    export = reverse("imports:export", args=[*args, "csv"])
    assert bring(cast, "sites", body(client.get(export))).preview["records"] == 0
    undoing.start(changed, cast.access("field"))
    slope.retired = True
    slope.save()
    assert body(client.get(export)).decode().splitlines()[1].endswith(",5.0,2015-05-01")
