import csv

import numpy as np
import pytest

from grassland.cli import main
from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.calculations.flux import filled
from monitoring.flux.invented import chamber_file, invent, tower_file
from monitoring.methods.notes import Refusal
from tests.monitoring.calculations.flux_command import calc_flux  # noqa: F401
from tests.shared import public_data


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def test_every_public_file_is_read_to_its_count_and_sum(calc):
    with public_data("flux/FILES.tsv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert len(rows) == 16
    for row in rows:
        result = calc(public_data(f"flux/{row['file']}"), "--ustar", "none")
        count, total = row["valid_nee"], row["plain_sum_gC_m2"]
        if row["duplicate_stamps"] != "0":
            count, total = row["note"].partition("merged: ")[2].split(" valid, sum ")
        assert result["valid"] == int(count), row["file"]
        if total.startswith("port"):
            expected = [float(part.partition(":")[2]) for part in total.split(";")]
            assert [c["measured_nee_g_c_m2"] for c in result["chambers"]] == pytest.approx(expected, abs=1e-3)
        else:
            assert result["measured_nee_g_c_m2"] == pytest.approx(float(total or 0), abs=1e-3), row["file"]
        if row["site"] == "CA-CF2":
            assert [(year["period"], year["csr_g_c_m2"]) for year in result["years"]] == [("2021", None)]


@pytest.mark.parametrize(
    ("file", "reference", "ustar", "threshold", "rate"),
    [
        ("Example_DETha98.txt", "DE-Tha1998", "none", None, 643.787),
        ("Example_DETha98.txt", "DE-Tha1998", "auto", 0.41625, 612.583),
        ("derived_CN-Cng_2008_FLUXNET2015_HH_subset.csv", "CN-Cng2008", "none", None, 208.985),
        ("derived_CN-Cng_2008_FLUXNET2015_HH_subset.csv", "CN-Cng2008", "auto", 0.226533, 210.576),
        ("US-AR1_qca_ustar_2010.csv", "US-AR1_2010", "none", None, 148.33),
        ("US-AR1_qca_ustar_2010.csv", "US-AR1_2010", "auto", 0.1321, 132.043),
    ],
)
def test_results_match_reddyproc(calc, tmp_path, file, reference, ustar, threshold, rate):
    written = tmp_path / "series.csv"
    flags = ("--screen", "none", "--refill", "--ustar", ustar, "--series", written)
    (year,) = calc(public_data(f"flux/{file}"), *flags)["years"]
    assert year["csr_g_c_m2"] == pytest.approx(rate, abs=0.005)
    assert year["ustar_threshold"] == pytest.approx(threshold, abs=5e-5)
    with (
        written.open(encoding="utf-8-sig") as ours,
        public_data(f"flux/reference/{reference}_ustar_{ustar}.csv").open() as theirs,
    ):
        for mine, expected in zip(csv.DictReader(ours), csv.DictReader(theirs), strict=True):
            assert (mine["time_end"][:16], mine["quality"]) == (expected["time_end"], expected["NEE_fqc"])
            assert abs(float(mine["nee_umol"]) - float(expected["NEE_f"])) < 0.001
            assert not expected["NEE_fsd"] or abs(float(mine["sd_umol"]) - float(expected["NEE_fsd"])) < 0.001


def test_weather_comes_from_a_separate_file(calc):
    flux, weather = (public_data(f"flux/eddypro_{kind}_BBNF_2019.csv") for kind in ("full", "biomet"))
    assert "flux.no_radiation" in codes(calc(flux))
    assert "flux.no_radiation" not in codes(calc(weather, flux))


@pytest.mark.parametrize("step_min", [15, 60])
def test_several_years_with_a_leap_year_and_part_years(calc, step_min):
    series = invent("2023-11-10", "2025-02-01", step_min)
    result = calc(tower_file(series))
    assert [(year["period"], year["csr_g_c_m2"] is None) for year in result["years"]] == [
        ("2023", True),
        ("2024", False),
        ("2025", True),
    ]
    year = result["years"][1]
    truth = -series["truth"][series.year == 2024].sum() * step_min * 60 * 12.011e-6
    assert year["csr_g_c_m2"] == pytest.approx(truth, abs=8)
    assert year["csr_g_co2_m2"] == pytest.approx(-year["nee_g_c_m2"] * 44 / 12)
    for scale, count in (("days", 366), ("months", 12)):
        parts = [row["csr_g_c_m2"] for row in result[scale] if row["period"].startswith("2024")]
        assert (len(parts), sum(parts)) == (count, pytest.approx(year["csr_g_c_m2"]))
    assert (result["months"][0]["csr_g_c_m2"], result["months"][0]["coverage"]) == (None, 0.7)


def test_overlapping_files_merge_and_disagreeing_ones_need_a_decision(calc):
    series, other = (invent("2024-07-01", "2024-07-11", seed=seed, gaps=0) for seed in (1, 2))
    whole = calc(tower_file(series))
    parts = calc(tower_file(series, slice(200, None)), tower_file(series, slice(300)))
    assert (parts["days"], parts["valid"], parts["repeated"]) == (whole["days"], whole["valid"], 100)
    message = calc(tower_file(series), tower_file(other, slice(3)), fails=True)
    assert "3 records are given twice" in message
    assert "2024-07-01 00:30, NEE" in message
    assert "--conflicts" in message
    assert (
        calc(tower_file(series), tower_file(other, slice(3)), "--conflicts", "keep")["days"] == whole["days"]
    )


def test_only_transparent_chambers_give_a_rate(calc):
    series = invent("2024-07-01", "2024-08-01", 60)
    (month,) = calc(chamber_file(series), "--chambers", "transparent")["months"]
    assert month["csr_g_c_m2"] == pytest.approx(-0.98 * series["truth"].sum() * 3600 * 12.011e-6, rel=0.05)
    assert (month["n"], month["ci95_g_c_m2"][0] < month["csr_g_c_m2"]) == (3, True)
    for flags, code in (((), "flux.chambers_unstated"), (("--chambers", "dark"), "flux.dark_chambers")):
        result = calc(chamber_file(series), *flags)
        assert {row["csr_g_c_m2"] for scale in ("days", "months", "years") for row in result[scale]} == {None}
        assert (result["months"][0]["efflux_g_c_m2"], codes(result)[0]) == (month["nee_g_c_m2"], code)


def test_two_hourly_towers_and_excluded_periods_are_reported(calc):
    series = invent("2024-07-01", "2024-07-11", 120, gaps=0)
    result = calc(tower_file(series), "--exclude", "2024-07-03/2024-07-04T12:00")
    assert [day["measured_share"] for day in result["days"][1:5]] == [1, 0, 0.5, 1]
    assert {"flux.coarse_step", "flux.low_share_days"} <= set(codes(result))
    assert result["removed"]["excluded"] == 18


def test_bad_input_names_file_place_and_flag(calc):
    message = calc(b"time,NEE\n2024-07-01 00:30,1\n2024-07-01 01:00,2\n", fails=True)
    assert message.startswith("0.csv: row 1, column “NEE”: The file does not give the unit")
    assert message.endswith("Use --unit U\n")


def test_the_readable_table(capsys, tmp_path):
    (tmp_path / "a.csv").write_bytes(tower_file(invent("2024-07-01", "2024-08-01", 60)))
    assert main(["calc", "flux", str(tmp_path / "a.csv"), "--lang", "zh"]) == 0
    out = capsys.readouterr().out
    assert "CSR g C/m²" in out
    assert "2024 年没有年总量" in out


def test_a_years_series_reaches_over_a_break_at_new_year(tmp_path):
    (tmp_path / "a.csv").write_bytes(tower_file(invent("2024-01-10", "2025-01-01", 60)))

    def run(**settings):
        inputs = Inputs({"files": [{"file": "a"}]}, {"year": 2024, **settings}, {"a": tmp_path / "a.csv"})
        return calculation("flux").run(inputs, Workspace(tmp_path))["years"]

    assert run()[0]["csr_g_c_m2"] is None
    assert run(previous_record="2023-10-01 00:00")[0]["csr_g_c_m2"] is None
    (year,) = run(previous_record="2023-12-20 00:00")
    saved = filled.load(tmp_path / filled.ARRAYS)["nee_umol"]
    assert (len(saved), -np.sum(saved) * 3600 * 12.011e-6) == (366 * 24, pytest.approx(year["csr_g_c_m2"]))
    with pytest.raises(Refusal, match="nothing_in_year"):
        run(year=2020)


def test_spikes_that_were_removed_and_spikes_that_remain_are_weighed(calc):
    def file(spikes):
        ends = np.datetime64("2024-01-01T00:30") + 30 * np.arange(48)
        values = [*spikes, *(1 + np.arange(48 - len(spikes)) / 100)]
        rows = (f"{end},{value},0" for end, value in zip(ends, values, strict=True))
        return "\n".join(["datetime,NEE (umol m-2 s-1),Rg", *rows]).encode()

    found = {w["code"]: w["values"] for w in calc(file([-70, -80, -40, -45, -35]))["warnings"]}
    assert found["flux.range_matters"] == {"count": 2, "limit": 50, "total": pytest.approx(-3.243, abs=1e-3)}
    assert found["flux.night_uptake"] == {"count": 3, "limit": 10, "total": pytest.approx(-2.594, abs=1e-3)}
    assert not {"flux.range_matters", "flux.night_uptake"} & set(codes(calc(file([-70, -40]))))


def test_the_range_from_the_threshold_holds_the_reported_total(calc):
    (year,) = calc(public_data("flux/Example_DETha98.txt"), "--screen", "none", "--bootstrap", 20)["years"]
    assert min(year["ustar_csr_g_c_m2"]) > 613
    assert year["ustar_range_g_c_m2"] == [pytest.approx(612.583, abs=0.05), max(year["ustar_csr_g_c_m2"])]
