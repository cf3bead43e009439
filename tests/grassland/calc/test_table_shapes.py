"""Small tables as teams keep them. 20 g/kg × 1.2 g/cm³ × 10 cm and 10 g/kg × 1.4 g/cm³ × 10 cm are 38 t C/hm²."""

import json
import shlex
from pathlib import Path

import pytest

from grassland.calc import main

EXAMPLES = Path(__file__).parents[2] / "cases" / "files"
ONE = {"A/1": 38.0}
TWO = {"A/1": 38.0, "A/2": 45.6}
YEARS = {"A/1/2015": 38.0, "A/1/2020": 39.9}
KOBO = " ".join(
    f"--column {header}={header.split('/')[1]}"
    for header in [
        "grp/site",
        "grp/point",
        "layer/top_cm",
        "layer/bottom_cm",
        "layer/soc_g_kg",
        "layer/bulk_density_g_cm3",
    ]
)
ENDS = "--column upper_m=top_cm --column lower_m=bottom_cm"


@pytest.fixture
def stock(capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)

    def run(command, status=0):
        assert main(["stock", "--depth", "20", "--json", "--lang", "en", *shlex.split(command)]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def stocks(result):
    return {
        "/".join(str(p[key]) for key in ("site", "point", "year") if p[key]): round(p["stock_t_c_ha"], 6)
        for p in result["profiles"]
    }


@pytest.mark.parametrize(
    ("command", "expected", "noted"),
    [
        ("sheet_per_year.xlsx --worksheet '*'", YEARS, "from_worksheet"),
        ("sheet_per_year.xlsx", YEARS, "from_worksheet"),
        ("sheet_per_year.xlsx --worksheet 2015 --worksheet 2020", YEARS, "from_worksheet"),
        ("sheet_per_year.xlsx --worksheet-as year", YEARS, ""),
        ("sheet_per_year.xlsx --worksheet-as site", {"2015/1": 38.0, "2020/1": 39.9}, ""),
        (
            "treatment_block_plot.csv --column 处理=site",
            {"围封/I-1": 39.9, "围封/II-1": 38.0},
            "added_to_point",
        ),
        ("treatment_column_far.csv --where 处理=放牧", ONE, "not_selected"),
        ("treatment_column_far.csv --column @B=site", {"围封/1": 57.0, "放牧/1": 38.0}, ""),
        ("treatment_column_far.csv --column 处理=", {"A/1": 47.5}, "ignored_columns"),
        ("year_header_unknown.csv", YEARS, ""),
        ("metres_suffix.csv", ONE, ""),
        (f"metres_suffix.csv {ENDS}", ONE, ""),
        (f"metres_suffix.csv {ENDS} --column-unit upper_m=m --column-unit lower_m=m", ONE, ""),
        ("gravel_fraction.csv --column-unit 砾石比例=1", {"A/1": 25.0}, ""),
        ("gravel_header_unknown.csv", {"A/1": 25.0}, ""),
        ("xlsx_inline_and_value.xlsx", {"A/1": 17.8}, ""),
        ("no_point_column.csv --column 样地=site --column 样地=point", {"A/A": 38.0}, ""),
        ("no_point_column.csv", ONE, "default_code"),
        ("no_point_column.csv --set point=P9 --set year=2020", {"A/P9/2020": 38.0}, ""),
        ("year_in_band_rows.csv", YEARS, "from_heading"),
        ("wide_by_depth.xlsx", TWO, "wide"),
        ("sheet_per_depth.xlsx --worksheet '*'", ONE, "from_worksheet"),
        ("sheet_per_depth.xlsx --worksheet-as depth", ONE, ""),
        ("carbon_and_bd_sheets.xlsx --worksheet '*'", ONE, "joined_rows"),
        ("bd_finer_layers.csv", ONE, "cut_layers"),
        ("bd_once_per_site.csv", ONE, "could_borrow"),
        ("bd_once_per_site.csv --borrow-density", TWO, "borrowed_density"),
        ("mean_sd.csv", ONE, "means_read"),
        ("bottom_only.csv --column '深度(cm)=bottom_cm'", ONE, "from_bottoms"),
        ("thickness_only.csv", ONE, "from_thicknesses"),
        (
            "negative_depths.csv --column Upper_cm=top_cm --column Lower_cm=bottom_cm --column-unit BD_g_cm3=g/cm3",
            ONE,
            "negative_depths",
        ),
        ("negative_depths.csv", ONE, "negative_depths"),
        ("litter_negative.csv", ONE, "litter_rows"),
        ("open_bottom.csv", ONE, "open_rows"),
        ("zero_thickness_rock.csv", ONE, "open_rows"),
        ("one_bad_row.csv --skip-bad", ONE, "left_out"),
        ("duplicate_header.csv", ONE, "ignored_columns"),
        ("duplicate_header.csv --column @D=", ONE, "ignored_columns"),
        ("parallel_columns.csv", ONE, "wide"),
        ("ring_tare.csv", ONE, "net_mass"),
        ("code_only.csv", ONE, "unpacked"),
        ("code_only.csv --column 样品编号=point-site-depth", {"1/A": 38.0}, ""),
        ("kobo_repeat.xlsx --worksheet '*'", ONE, "with_parent"),
        ("date_year_month.csv", {"A/1/2020": 38.0}, "year_only"),
        ("underscore_units.csv", ONE, ""),
        ("underscore_units.csv --column OC_g_kg=soc_g_kg --column BD_g_cm3=bulk_density_g_cm3", ONE, ""),
        ("underscore_units.csv --column-unit OC_g_kg=%", {"A/1": 380.0}, "unit_overridden"),
        ("kobo_groups.csv", ONE, ""),
        (f"kobo_groups.csv {KOBO}", ONE, ""),
        ("cern_style.csv", {"XXGZH01/1/2020": 38.0}, ""),
        ("horizon_and_depth.csv", ONE, ""),
        ("treatment_rep.csv", {"围封/1": 45.6, "放牧/1": 38.0}, "read_as"),
        ("treatment_rep.csv --term site:围封=E", {"E/1": 45.6, "放牧/1": 38.0}, ""),
        ("lims_html.xls", ONE, ""),
        ("lims_xml2003.xls", ONE, ""),
        ("xlsx_SharedStrings_case.xlsx", ONE, ""),
        ("xlsx_root_workbook.xlsx", ONE, ""),
        ("xlsx_text_in_number_cell.xlsx", ONE, ""),
    ],
)
def test_it_is_read_and_says_how(stock, command, expected, noted):
    result = stock(command)
    assert stocks(result) == expected
    assert not noted or f"sheets.{noted}" in [warning["code"] for warning in result["warnings"]]


@pytest.mark.parametrize(
    ("file", "names", "expected"),
    [
        ("treatment_column_far.csv", "处理", {"A-围封/1": 57.0, "A-放牧/1": 38.0}),
        ("metres_no_unit.csv", "metres", ONE),
        ("gravel_fraction.csv", "fraction", {"A/1": 25.0}),
        ("blank_as_above.csv", "The same in 3 rows", TWO),
        ("year_blank_as_above.csv", "年份", YEARS),
        ("bottom_only.csv", "single depths", ONE),
        ("one_bad_row.csv", "row 4", ONE),
        ("ring_volume_constant.csv", "volume", ONE),
    ],
)
def test_it_asks_and_the_first_answer_is_right(stock, file, names, expected):
    question, first, *_ = stock(file, status=1).splitlines()
    assert names in question
    assert stocks(stock(f"{file} {first.split('    ')[1]}")) == expected


def test_a_bad_byte_is_placed_in_its_row(stock):
    assert stock("cr_bad_byte_row.csv", status=1).startswith("row 4:")


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--column 地点=site", "地点"),
        ("--column @Z=site", "@Z"),
        ("--column 处理+区组=site", "处理+区组"),
        ("--column 处理=sight", "sight"),
        ("--column-unit 有机质=%", "有机质"),
        ("--where 处里=围封", "处里"),
        ("--where 处理=围栏", "围栏"),
        ("--set yaer=2020", "yaer"),
        ("--set 'top_cm=0'", "top_cm"),
        ("--term pattern:a=other", "pattern"),
        ("--worksheet 2020", "2020"),
    ],
)
def test_a_flag_that_matches_nothing_is_an_error(stock, flags, named):
    assert named in stock(f"treatment_rep.csv {flags}", status=1)


def test_carbon_and_bulk_density_in_two_files_on_different_layers(stock, tmp_path):
    (carbon := tmp_path / "carbon.csv").write_text("site,point,depth,soc_g_kg\nA,1,0-10,20\nA,1,10-20,10\n")
    (density := tmp_path / "rings.csv").write_text("site,point,depth,BD\nA,1,0-5,1.0\nA,1,5-20,1.4\n")
    assert stocks(stock(shlex.join([str(carbon), str(density)]))) == {"A/1": 10 + 14 + 14}


def test_one_cause_is_one_message(stock, tmp_path):
    rows = "".join(f"A,{point},0-20,20,{1200 + point}\n" for point in range(551))
    (file := tmp_path / "layers.csv").write_text(f"site,point,depth,soc_g_kg,BD\n{rows}")
    (line,) = stock(shlex.quote(str(file)), status=1).splitlines()
    assert "The same in 551 rows" in line
