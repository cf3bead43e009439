"""Settling how a file is read on its preview: proposed answers, controls, memory, and left-out records."""

import io
import re
import zipfile
from html import unescape

import openpyxl
import pytest

from monitoring.sites.models import Site
from monitoring.surveys.models import Layer
from tests.monitoring.imports.steps import LAYER_HEADER, body, confirm, page, post, send

HEADER = "样地,样点,年份,土层(cm),有机碳(g/kg),容重(g/cm3)"
BY_TREATMENT = f"{HEADER},处理\nA,1,2020,0-20,30,1.2,围封\nA,1,2020,0-20,20,1.2,放牧\n"


@pytest.fixture
def client(cast, as_user):
    return as_user(cast.field, "en")


def send_layers(client, cast, content):
    return send(client, cast, "soil-layers", content if isinstance(content, dict) else {"a.csv": content})


def buttons(client, item, name):
    return [unescape(value) for value in re.findall(f'name="{name}" value="([^"]*)"', page(client, item))]


def stored(client, item):
    assert item.state == "ready", item.preview["problems"]
    confirm(client, item)
    names = ("profile__site__code", "profile__point", "profile__year", "bottom_cm", "soc_g_kg")
    return sorted(Layer.objects.values_list(*names))


def test_the_likeliest_answer_takes_one_click_and_can_be_taken_back(client, cast):
    item = send_layers(client, cast, BY_TREATMENT)
    likeliest = buttons(client, item, "answer")[0]
    post(client, item, "answer", answer=likeliest)
    post(client, item, "answer", take_back=buttons(client, item, "take_back")[0])
    assert item.state == "refused"
    post(client, item, "answer", answer=likeliest)
    assert stored(client, item) == [("A-围封", "1", 2020, 20, 30), ("A-放牧", "1", 2020, 20, 20)]


def test_a_file_of_the_same_shape_gets_the_layout_but_not_the_stated_year(client, cast):
    undated = BY_TREATMENT.replace("年份,", "").replace("2020,", "")
    item = send_layers(client, cast, undated)
    post(client, item, "answer", answer=buttons(client, item, "answer")[0])
    post(client, item, "answer", **{"value-year": "2020"})
    assert len(stored(client, item)) == 2
    again = send_layers(client, cast, undated.replace("A,", "B,"))
    assert [problem["note"]["code"] for problem in again.preview["problems"]] == ["surveys.no_year_given"]
    assert "which had the same headers" in page(client, again)
    assert send_layers(client, cast, BY_TREATMENT).read_options.columns == {}


def test_a_remembered_unit_yields_to_a_row_of_units(client, cast):
    header = HEADER.replace("有机碳(g/kg)", "有机碳").replace("(cm)", "").replace("(g/cm3)", "")
    item = send_layers(client, cast, f"{header}\nA,1,2020,0-20,30,1.2\n")
    post(client, item, "detail", **{"unit-4": "g/kg"})
    confirm(client, item)
    again = send_layers(client, cast, f"{header}\n,,,cm,%,g/cm3\nB,1,2020,0-20,2.5,1.2\n")
    assert stored(client, again) == [("A", "1", 2020, 20, 30), ("B", "1", 2020, 20, 25)]


def test_a_made_up_site_waits_for_the_users_word(client, cast):
    item = send_layers(client, cast, HEADER.removeprefix("样地,") + "\n1,2020,0-20,30,1.2\n")
    confirm(client, item)
    assert not Site.objects.exists()
    post(client, item, "answer", **{"value-site": "XL-01"})
    assert stored(client, item) == [("XL-01", "1", 2020, 20, 30)]


@pytest.mark.parametrize(
    ("content", "controls", "expected"),
    [
        (BY_TREATMENT, {"where_column": "处理", "where_value": "放牧"}, [("A", "1", 2020, 20, 20)]),
        (
            BY_TREATMENT,
            {"join_1": "处理", "join_2": "样点", "join_as": "Point"},
            [("A", "围封-1", 2020, 20, 30), ("A", "放牧-1", 2020, 20, 20)],
        ),
        (
            f"{HEADER}\nA,1,2020,0-10,30,1.2\n,,,10-20,20,1.2\n",
            {"fill_down": "on"},
            [("A", "1", 2020, 10, 30), ("A", "1", 2020, 20, 20)],
        ),
        (
            HEADER.replace(",年份", "") + "\nA,1,0-20,30,1.2\n",
            {"set_key": "date", "set_value": "2019-08-01"},
            [("A", "1", 2019, 20, 30)],
        ),
        (
            HEADER.replace("样点", "") + "\nA,P9,2020,0-20,30,1.2\n",
            {"join_1": "@B", "join_as": "Point"},
            [("A", "P9", 2020, 20, 30)],
        ),
        (
            f"{HEADER},有机碳(g/kg)\nA,1,2020,0-20,30,1.2,31\n",
            {"meaning-4": ""},
            [("A", "1", 2020, 20, 31)],
        ),
        (
            "袋子,年份,有机碳(g/kg),容重(g/cm3)\nXL-3-0-20,2020,30,1.2\n",
            {"meaning-0": "site-point-depth"},
            [("XL", "3", 2020, 20, 30)],
        ),
        (
            {
                f"{name}.csv": HEADER.removeprefix("样地,") + f"\n1,2020,0-20,{soc},1.2\n"
                for name, soc in ("N7", "S8", "W9")
            },
            {"worksheets": ["N", "W"], "worksheet_as": "site"},
            [("N", "1", 2020, 20, 7), ("W", "1", 2020, 20, 9)],
        ),
    ],
    ids=["where", "join", "fill down", "set", "no header", "equal headers", "packed", "files"],
)
def test_each_option_of_the_reader_has_its_control(client, cast, content, controls, expected):
    item = send_layers(client, cast, content)
    assert all(f'name="{name}"' in page(client, item) for name in controls)
    assert post(client, item, "detail", **controls).status_code == 302
    assert stored(client, item) == expected


def test_carbon_and_density_come_from_two_files_and_both_are_kept(client, cast):
    files = {
        "碳.csv": "样地,样点,年份,土层(cm),有机碳(g/kg)\nA,1,2020,0-20,30\n",
        "容重.csv": "样地,样点,年份,土层(cm),容重(g/cm3)\nA,1,2020,0-20,1.25\n",
    }
    item = send_layers(client, cast, files)
    assert stored(client, item) == [("A", "1", 2020, 20, 30)]
    assert Layer.objects.get().bulk_density_g_cm3 == 1.25
    assert all(file.attachments.filter(ref__startswith="profile").exists() for file in item.files)
    archive = zipfile.ZipFile(io.BytesIO(body(post(client, item, "original"))))
    assert {name: archive.read(name).decode() for name in archive.namelist()} == files


def test_one_cause_is_one_message_and_left_out_records_come_back(client, cast):
    bad = "".join(f"A,B{n},2020,0,10,9,1.2\nA,B{n},2020,10,20,9,12\n" for n in range(30))
    two_dates = "A,D,2020,0,10,9,1.2,2020-08-01\nA,D,2020,10,20,9,1.2,2020-08-02\n"
    item = send_layers(
        client, cast, LAYER_HEADER.replace("\n", ",date\n") + "A,G,2020,0,20,30,1.2\n" + bad + two_dates
    )
    shown = page(client, item)
    assert (shown.count("is impossible"), shown.count("The same in 30 rows")) == (1, 1)
    post(client, item, "answer", skip_bad="")
    assert stored(client, item) == [("A", "G", 2020, 20, 30)]
    assert "left out because of bad cells: 31" in page(client, item)
    returned = openpyxl.load_workbook(io.BytesIO(body(post(client, item, "marked")))).worksheets[0]
    points = [row[1] for row in returned.iter_rows(min_row=2, values_only=True)]
    assert points == [name for name in (*(f"B{n}" for n in range(30)), "D") for _ in "12"]


def test_an_unlisted_term_is_mapped_or_added_in_place(client, cast, as_user):
    item = send(client, cast, "sites", {"a.csv": "样地,退化等级,修复措施,光合类型\nA,中度退化,灭鼠,碳三\n"})
    fields = {
        key: f"term-{key}-{value.encode().hex()}"
        for key, value in [("photosynthesis", "碳三"), ("degradation", "中度退化"), ("activity", "灭鼠")]
    }
    post(client, item, "terms", **{fields["photosynthesis"]: "=C3"})
    assert '<option value="=中度" selected>' in page(client, item)
    chosen = {fields["degradation"]: "=中度", fields["activity"]: "+activity"}
    post(client, item, "terms", **chosen)
    assert not cast.programme.terms.filter(name="灭鼠").exists(), "only a reviewer adds a term"
    post(as_user(cast.supervisor), item, "terms", **chosen)
    assert item.preview["terms"]["count"] == 0
    confirm(client, item)
    assert Site.objects.values_list("degradation", "activity", "photosynthesis").get() == (
        "中度",
        "灭鼠",
        "C3",
    )
