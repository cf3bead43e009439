import csv
import json
import statistics

import pytest

from grassland.calc import main
from tests.shared import public_data

HEADER = "site,point,year,top_cm,bottom_cm,soc_g_kg,bulk_density_g_cm3,gravel_percent\n"
ROUNDS = HEADER + "".join(
    f"A,P{point},{year},0,30,{carbon},{density},0\n"
    for year, density in ((2020, 1.2), (2024, 1.32))
    for point, carbon in enumerate((19, 20, 21))
)
YEARS = ("--from", "2020", "--to", "2024", "--depth", "30")


@pytest.fixture
def calc(tmp_path, capsys):
    def run(command, source, *options, status=0):
        if isinstance(source, str):
            (tmp_path / "layers.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "layers.csv"
        assert main([command, str(source), "--lang", "en", *options]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in options else printed.out

    return run


def read(name):
    with public_data(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def published():
    return {row["point"]: float(row["stock_t_c_ha"]) for row in read("soil/dsp4sh_published_stocks.csv")}


def test_all_published_stocks_are_matched_and_every_other_profile_has_a_reason(calc):
    result = calc("stock", public_data("soil/dsp4sh_layers.csv"), "--json")
    stocks = {profile["point"]: profile["stock_t_c_ha"] for profile in result["profiles"]}
    assert len(published()) == 172
    assert stocks == pytest.approx(published(), abs=0.001)
    assert len(result["skipped"]) == 120
    assert "sheets.mixed_means" in str(result["warnings"])  # rangeland and cropland share site codes
    assert all(" cm" in item["reason"] for item in result["skipped"])


def test_extension_from_65_cm_against_the_measured_metre(calc):
    truth, layers = published(), read("soil/dsp4sh_layers.csv")
    kept = [row for row in layers if row["point"] in truth and float(row["bottom_cm"]) <= 65]
    text = "\n".join(",".join(cells) for cells in [layers[0], *(row.values() for row in kept)])
    profiles = calc("stock", text, "--extend", "--json")["profiles"]
    errors = [profile["stock_t_c_ha"] / truth[profile["point"]] - 1 for profile in profiles]
    assert all(profile["estimated"] for profile in profiles)
    assert statistics.median(map(abs, errors)) == pytest.approx(0.146, abs=0.001)
    assert statistics.mean(errors) == pytest.approx(0.009, abs=0.001)


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("soc_percent,bulk_density_g_cm3", "2,1.2"),
        ("som_g_kg,bulk_density_g_cm3", "34.48,1.2"),
        ("有机质(%),环刀土干重(g),环刀容积(cm3)", "3.448,120,100"),
    ],
)
def test_other_ways_of_giving_carbon_and_density_and_no_gravel_column(calc, headers, values):
    result = calc(
        "stock", f"site,point,top_cm,bottom_cm,{headers}\nA,1,0,30,{values}\n", "--depth", "30", "--json"
    )
    assert result["profiles"][0]["stock_t_c_ha"] == pytest.approx(72, abs=1e-9)
    assert "surveys.gravel_assumed" in [warning["code"] for warning in result["sites"][0]["warnings"]]


def test_equal_parallel_samples_all_count(calc):
    text = HEADER + "A,1,2020,0,30,20,1.1,0\n" * 2 + "A,1,2020,0,30,20,1.4,0\n"
    assert calc("stock", text, "--depth", "30", "--json")["profiles"][0]["stock_t_c_ha"] == pytest.approx(72)


def test_readable_stocks_mark_estimates_and_list_what_is_left_out(calc):
    text = (
        HEADER
        + "A,1,2020,0,10,24,1.1,0\nA,1,2020,10,20,17,1.2,0\nA,1,2020,20,40,11,1.3,0\nA,2,2020,5,40,9,1,0\n"
    )
    shown = calc("stock", text, "--extend")
    assert "% extrapolated" in shown
    assert "A · 2 · 2020: No layer covers 0–5 cm." in shown


@pytest.mark.parametrize(("options", "n", "half"), [(["--paired"], 3, 0.22357), ([], 6, 2.15236)])
def test_change_at_fixed_depth_and_equal_mass(calc, options, n, half):
    (site,) = calc("change", ROUNDS, *YEARS, *options, "--json")["sites"]
    assert (site["n"], site["rate_t_c_ha_a"], site["esm_rate_t_c_ha_a"]) == pytest.approx(
        (n, 1.8, 0), abs=1e-9
    )
    assert site["ci95_t_c_ha_a"] == pytest.approx([1.8 - half, 1.8 + half], abs=1e-4)
    assert site["verdict"] != "gain"


def test_readable_change_names_the_compaction(calc):
    assert "comes from compaction" in calc("change", ROUNDS, *YEARS, "--paired")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ROUNDS, ("--from", "2019", "--to", "2024"), "No profile is from 2019"),
        (ROUNDS, ("--from", "2024", "--to", "2020"), "must be later"),
        (ROUNDS.replace("year", "x"), YEARS, "--column x=year"),
        (ROUNDS.replace("year", "x"), (*YEARS, "--column", "x="), "No row has a year"),
        (ROUNDS.replace("soc_g_kg", "x"), YEARS, "No column gives organic carbon"),
        (ROUNDS.replace("21,1.32", "21,13.2"), YEARS, "row 7"),
        (ROUNDS.replace("21,1.32,0", "21,1.32,100"), YEARS, "gravel_percent"),
    ],
)
def test_bad_input_is_explained(calc, text, options, message):
    assert message in calc("change", text, *options, status=1)
