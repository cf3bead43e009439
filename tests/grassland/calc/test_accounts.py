import csv
import json

import openpyxl
import pytest

from grassland.cli import main
from tests.shared import EXAMPLES, public_data


@pytest.fixture
def calc(capsys):
    def run(*arguments):
        """The JSON, after checking that the readable form prints too."""
        words = ["calc", *map(str, arguments)]
        assert main([*words, "--lang", "zh"]) == 0
        assert "---" in capsys.readouterr().out
        assert main([*words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_assessment(calc):
    found = calc("assessment", EXAMPLES / "assessment.xlsx", "--year", 2025)
    keys = ("stock_start_t_c", "stock_end_t_c", "sink_t_c_a", "listed_only_sink_t_c_a")
    assert [found[key] for key in keys] == pytest.approx([9_152_980, 9_499_380, 17_320, 198_920], abs=1e-6)
    assert found["verdict"] == "sink"


def test_a_refused_assessment_names_its_cause(tmp_path, capsys):
    book = openpyxl.load_workbook(EXAMPLES / "assessment.xlsx")
    book["factors"].delete_rows(3)
    book.save(tmp_path / "a.xlsx")
    assert main(["calc", "assessment", str(tmp_path / "a.xlsx"), "--year", "2025", "--lang", "en"]) == 1
    assert "no change factor for 补播 on 温性草原" in capsys.readouterr().err


def test_factors_of_the_tomkat_ranch(calc):
    early, late = calc("factors", public_data("soil/tomkat_rates.csv"))["groups"]
    assert [(g["n"], g["estimator"], g["removed"]) for g in (early, late)] == [
        (40, "mean", []),
        (15, "median", []),
    ]
    assert [early["rate_percent_a"], *early["ci95_percent_a"]] == pytest.approx(
        [-1.1088, -2.3331, 0.1156], abs=5e-5
    )
    assert [late["rate_percent_a"], *late["ci95_percent_a"]] == pytest.approx(
        [-1.3733, -1.9536, -1.1574], abs=5e-5
    )


def test_factors_from_chinese_headers(calc, tmp_path):
    text = "草地类型,管理活动,起始年,终止年,起始年有机碳含量(g/kg),终止年有机碳含量(%)\n"
    text += "温性草原,禁牧,2015,2020,20,2.1\n"
    (tmp_path / "a.csv").write_bytes(text.encode("gbk"))
    assert calc("factors", tmp_path / "a.csv", "--period", 10)["groups"][0]["factor"] == pytest.approx(1.1)


def test_inventory_of_shandong(calc):
    found = calc("inventory", public_data("soil/shandong_1m.csv"))
    assert (found["total_t_c"], len(found["subgroups"])) == (pytest.approx(621_015_221, abs=0.5), 34)


def test_zonal_means_of_luxembourg(calc):
    raster, cantons = (
        public_data("raster/luxembourg_ndvi.tif"),
        public_data("raster/luxembourg_cantons.geojson"),
    )
    with public_data("raster/luxembourg_expected.csv").open(encoding="utf-8") as file:
        expected = [
            (r["zone"], int(r["pixels"]), pytest.approx(float(r["mean"]), abs=1e-6))
            for r in csv.DictReader(file)
        ]
    zones = calc("zonal", raster, cantons, "--name-field", "NAME_2")["zones"]
    assert [(zone["zone"], zone["pixels"], zone["mean"]) for zone in zones] == expected
