import json

import pytest

from grassland.calc import main
from tests.quadrats import EXAMPLE, assert_matches_example


@pytest.fixture
def calc(tmp_path, capsys):
    def run(text, *options):
        (path := tmp_path / "样方.csv").write_text(text, encoding="utf-8")
        status = main(["vegetation", str(path), "--lang", "zh", *options])
        printed = capsys.readouterr()
        return status, printed.out or printed.err

    return run


def test_the_worked_example(calc):
    status, printed = calc(EXAMPLE.read_text(encoding="utf-8"), "--reference", "CK-1", "--json")
    assert status == 0
    assert_matches_example(json.loads(printed))


def test_the_readable_form_leads_with_a_sentence(calc):
    _status, printed = calc(EXAMPLE.read_text(encoding="utf-8"), "--reference", "CK-1")
    assert printed.startswith("WF-1  地上生物量比对照少下降 91 g/m²（2021—2025 年）。")


def test_one_row_a_quadrat_as_weighed(calc):
    text = "样地,年份,样方,样方面积(m²),盖度(%),鲜重(g),分样鲜重(g),分样干重(g)\n"
    _status, printed = calc(text + "A,2024,1,0.25,40,100,50,20\nA,2024,2,0.25,50,150,50,20\n", "--json")
    means = {row["indicator"]: row["mean"] for row in json.loads(printed)["sites"]}
    assert means == {"cover_percent": 45, "shoot_g_m2": 200}


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("site,year,point,species,dry_g\nA,2024,1,羊草,5\n", (), "须有样方面积"),
        ("site,year,point,cover_percent\nA,2024,1,5\n", ("--reference", "B"), "没有样地 B"),
        ("site,year,point,frame_m2,species,dry_g\nA,2024,1,1,a,5\nA,2024,1,4,b,5\n", (), "请改为一致"),
    ],
)
def test_refusals_say_why(calc, text, options, said):
    status, printed = calc(text, *options)
    assert status == 1
    assert said in printed


def test_a_column_for_each_species_is_offered_and_read(calc):
    text = "样地,样方,羊草,冷蒿\nA,1,40,20\nA,2,30,0\n"
    status, printed = calc(text)
    assert (bool(status), "@species=dry_g_m2" in printed) == (True, True)
    means = json.loads(calc(text, "--column", "@species=dry_g_m2", "--json")[1])["sites"]
    assert [each["mean"] for each in means if each["indicator"] == "shoot_g_m2"] == [45]
