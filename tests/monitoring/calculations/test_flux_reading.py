"""Small invented logger files, each with a fault of its own kind, and what reading them must give."""

import io
import json
import zipfile

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.calculations.flux import sources
from monitoring.sheets.flux import FluxOptions, read_flux, vocabulary
from monitoring.sheets.flux.units import flux_unit
from monitoring.sheets.table import SheetErrors
from tests.monitoring.calculations.flux_command import calc_flux  # noqa: F401
from tests.shared import ROOT, public_data

CASES = ROOT / "tests" / "cases" / "flux"
MG = ("--unit", "mg CO2 m-2 s-1")


def causes(result):
    return {
        warning["values"].get("cause", warning["code"]): warning["message"] for warning in result["warnings"]
    }


def filled_sum(result):
    return pytest.approx(sum(day["nee_g_c_m2"] for day in result["days"]), abs=1e-4)


def roles(result):
    return {column["header"]: column["role"] for file in result["files"] for column in file["columns"]}


def table(header, *columns, size=96):
    ends = np.datetime64("2023-07-01T00:30") + 30 * np.arange(size)
    rows = zip(ends.astype(str), *(np.resize(column, size).astype(str) for column in columns), strict=True)
    return "\n".join([f"timestamp,{header}", *map(",".join, rows)]).encode()


FLUX, NEE = np.round(1 + np.sin(np.arange(96)) / 4, 3), "NEE (umol m-2 s-1)"
SUN = np.round(np.maximum(0, -700 * np.cos(np.arange(48) * np.pi / 24)))


@pytest.mark.parametrize(
    ("file", "flags", "valid", "total"),
    [
        ("qc_suffix_skips_screening.csv", (), 96, -11.1316),
        ("stray_values_bridge_gap.csv", (), 218, 11.6576),
        ("frozen_uptake.csv", (), 144, -6.9647),
        ("ustar_underscore.csv", (), 96, -2.4489),
        ("hiwater_qa_fc.csv", MG, 96, -3.4487),
        ("chinaflux_nee_flag.csv", (), 96, -1.3133),
        ("two_sites.csv", ("--where", "site=A"), 38, -0.2997),
        ("two_sites.csv", ("--where", "SITE=b"), 48, 0.8159),
        ("li8100_raw.81x", ("--chambers", "dark"), 4, 0.2205),
        ("tower.nc", (), 96, -1.3134),
        ("no_year.csv", ("--year", 2023), 96, 0.3764),
        ("unit_off_by_1000.csv", ("--column-unit", "nee=mg CO2 m-2 s-1"), 96, -1.2797),
        ("utc_header.csv", (), 96, -1.3134),
        ("chinaflux_zhikong_chabu.csv", (), 65, -0.8299),
        ("chinaflux_zhikong_chabu.csv", ("--column", "插补NEE=nee"), 96, -1.3133),
        ("record_time.csv", (), 96, -2.4489),
        ("header_twice.csv", (), 96, -1.3134),
        ("header_twice.csv", ("--column", "NEE_CUT_REF_f=nee"), 96, -1.3134),
        ("two_brackets.csv", (), 96, -1.3134),
    ],
)
def test_each_case_is_read_to_its_count_and_sum(calc, file, flags, valid, total):
    result = calc(CASES / file, *flags)
    assert (result["valid"], result["measured_nee_g_c_m2"]) == (valid, pytest.approx(total, abs=1e-4))


@pytest.mark.parametrize(
    ("file", "flags", "removed", "total"),
    [
        ("qc_suffix_skips_screening.csv", (), {"flag": 2}, -1.9553),
        ("qc_suffix_skips_screening.csv", ("--column", "CO2_flux_QC=flag"), {"flag": 2}, -1.9553),
        ("qc_suffix_skips_screening.csv", ("--ustar", 0.1), {"flag": 2, "calm": 12}, -1.3646),
        ("ustar_underscore.csv", ("--ustar", 0.1), {"calm": 24}, -1.2228),
        ("hiwater_qa_fc.csv", MG, {"flag": 3}, -1.2969),
    ],
)
def test_flags_and_friction_velocity_are_heeded(calc, file, flags, removed, total):
    result = calc(CASES / file, *flags)
    assert ({why: n for why, n in result["removed"].items() if n}, total) == (removed, filled_sum(result))


def test_what_the_user_states_wins(calc):
    ignored = calc(CASES / "qc_suffix_skips_screening.csv", "--column", "CO2_flux_QC=")
    assert (ignored["files"][0]["unread"], ignored["removed"]["range"]) == (["CO2_flux_QC"], 1)
    assert not {"flux.flag_open", "flux.used_as_published"} & causes(ignored).keys()
    published = table("NEE_VUT_REF,NEE_VUT_REF_QC,USTAR,SW_IN", FLUX, [0, 0, 0, 1], [0.05, 0.3, 0.3, 0.3], 0)
    assert calc(published)["removed"]["calm"] == 0
    stated = calc(published, "--ustar", 0.1)
    assert (stated["removed"]["calm"], "flux.refill_implied" in causes(stated)) == (24, True)
    assert calc(published, "--column", "NEE_VUT_REF_QC=")["quality"]["measured"] == 96


def test_a_statement_that_matches_no_header_is_reported(calc):
    result = calc(CASES / "ustar_underscore.csv", "--column", "U_star_typo=ustar")
    assert "“U_star_typo”" in causes(result)["flux.no_such_column"]
    both = calc(CASES / "hiwater_aws.csv", CASES / "hiwater_qa_fc.csv", *MG, "--column", "DR=rg")
    assert "flux.no_such_column" not in causes(both)


def test_a_flag_of_open_meaning_is_asked_about(calc):
    file = CASES / "chinaflux_nee_flag.csv"
    assert "--column NEE_flag=publisher_qc" in causes(calc(file))["flux.flag_open"]
    shares = [day["measured_share"] for day in calc(file, "--column", "NEE_flag=publisher_qc")["days"]]
    assert shares == pytest.approx([0.6875, 0.6667], abs=1e-4)
    assert "--column-unit NEE_flag=" in calc(file, "--column", "NEE_flag=flag", fails=True)
    for scale, count in (("0-1", 31), ("1-0", 65), ("0-2", 0)):
        result = calc(file, "--column", "NEE_flag=flag", "--column-unit", f"NEE_flag={scale}")
        assert result["removed"]["flag"] == count


@pytest.mark.parametrize("header", ["NEE_QC", "flag", "QC", "质量标志", "Fc_flag"])
def test_no_flag_is_passed_over_in_silence(calc, header):
    result = calc(table(f"{NEE},{header}", FLUX, [0, 0, 1]))
    assert header in causes(result)["flux.flag_open"]


@pytest.mark.parametrize(
    ("header", "values", "role"),
    [("Ufric_2", 0.3, "ustar"), ("Solar_in", 5, "rg"), ("X7", SUN, "rg"), ("X8", 0.15 + SUN / 2000, "ustar")],
)
def test_an_unread_column_that_looks_like_a_missing_one_is_pointed_out(calc, header, values, role):
    file = table(f"{NEE},LE,{header}", FLUX, SUN / 2, values)
    assert f"--column {header}={role}" in causes(calc(file))["flux.looks_like"]
    assert "flux.looks_like" not in causes(calc(file, table("Rg,Ustar", SUN, 0.3)))


def test_a_flux_that_is_named_for_its_filter_is_not_taken_for_friction_velocity(calc):
    assert "flux.looks_like" not in causes(calc(table("NEE_VUT_REF,NEE_VUT_USTAR50_RANDUNC", FLUX, 0.2)))


def test_the_networks_headers_are_known(calc):
    read = roles(calc(CASES / "hiwater_aws.csv", CASES / "hiwater_qa_fc.csv", *MG))
    assert [read[header] for header in ("Ta_5m", "RH_5m", "DR")] == ["tair", "rh", "rg"]
    read = roles(calc(CASES / "chinaflux_zhikong_chabu.csv"))
    assert [read[header] for header in ("Ta_1_AVG", "RH_1_AVG", "DR_AVG")] == ["tair", "rh", "rg"]
    assert roles(calc(CASES / "header_twice.csv"))["Rg_f"] == "rg"
    assert "tair" in roles(calc(CASES / "two_brackets.csv")).values()
    result = calc(
        table(f"{NEE},qc_NEE_spikesHF,qc_NEE_forGF,向下的短波辐射,一层空气温度", FLUX, 0, [0, 1, 2], SUN, 9)
    )
    assert list(roles(result))[1:] == [NEE, "qc_NEE_forGF", "向下的短波辐射", "一层空气温度"]
    assert result["removed"]["flag"] == 32


def test_a_second_site_or_an_unread_minute_is_no_conflict(calc):
    for flags in ((), ("--conflicts", "keep")):
        message = calc(CASES / "two_sites.csv", *flags, fails=True)
        assert "“site” tells apart" in message
        assert "--conflicts" not in message
    unnamed = (CASES / "two_sites.csv").read_bytes().replace(b"site,", b"x1,")
    assert "--where x1=VALUE" in calc(unnamed, fails=True)
    rows = (f"2023,7,1,{at // 2},{at % 2 * 30},{FLUX[at]}" for at in range(48))
    halves = "\n".join([f"Year,Month,Day,Hour,mi,{NEE}", *rows]).encode()
    assert "--column mi=minute" in calc(halves, "--conflicts", "keep", fails=True)
    assert calc(halves, "--column", "mi=minute")["valid"] == 48
    assert "from one station" in calc(table(NEE, FLUX), table(NEE, FLUX + 1), fails=True)


def test_a_range_that_removes_most_values_questions_the_unit(calc):
    first, *_ = (result := calc(CASES / "unit_off_by_1000.csv"))["warnings"]
    assert "87 of 96" in causes(result)["flux.unit_doubted"]
    assert "flux.range_matters" not in causes(result)
    assert first["code"] in ("flux.unit_doubted", "flux.no_annual_total")


def test_universal_time_in_a_header_offers_a_shift(calc):
    assert "--shift" in causes(calc(CASES / "utc_header.csv"))["flux.zone_written"]
    shifted = calc(CASES / "utc_header.csv", "--shift", 8)
    assert [day["nee_g_c_m2"] for day in shifted["days"]] == pytest.approx([-0.6771, -0.6363], abs=1e-4)
    assert "flux.zone_written" not in causes(shifted)


def test_a_missing_year_is_asked_for_and_moves_on_at_new_year(calc):
    assert "the year is missing" in calc(CASES / "no_year.csv", fails=True)
    (read,) = read_flux(
        f"DoY,Hour,{NEE}\n365,23,1\n365,23.5,2\n1,0,3\n1,0.5,4".encode(), FluxOptions(year=2023)
    )
    assert str(read.observations.time[-1].astype("datetime64[s]")) == "2024-01-01T00:30:00"


def plumber(**more):
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        file["time"] = 1800.0 * np.arange(48)
        file["time"].attrs["units"] = np.bytes_("seconds since 2008-01-01 00:00:00")
        for name, values, unit in (("NEE", [100, -9999, 300], "umol/m2/s"), ("NEE_qc", [0, 0, 1], "1")):
            file[name] = np.resize(values, 48).astype(np.int16).reshape(48, 1, 1)
            file[name].attrs.update(units=np.bytes_(unit), _FillValue=-9999, Fluxnet_name=np.bytes_(name))
        file["NEE"].attrs["scale_factor"] = 0.01
        for name, value in more.items():
            file[name] = value
    return stream.getvalue()


def test_netcdf_4_is_read_with_its_packing_flags_and_starting_stamps(calc, tmp_path):
    result = calc(plumber())
    assert (result["first"], result["valid"], result["quality"]["measured"]) == ("2008-01-01 00:30", 32, 16)
    assert result["measured_nee_g_c_m2"] == pytest.approx(16 * 4 * 1800 * 12.011e-6)
    assert "damaged" in calc(plumber()[:900], fails=True)
    (tmp_path / "other.nc").write_bytes(plumber(Ustar=np.full(48, 0.3)))
    linked = plumber(Ustar=h5py.ExternalLink(str(tmp_path / "other.nc"), "Ustar"))
    assert "Ustar" not in roles(calc(linked))


def test_a_closure_with_a_flux_and_no_time_is_not_dropped_in_silence(calc):
    damaged = (CASES / "li8100_raw.81x").read_bytes().replace(b"Type\t", b"Tipe\t", 1)
    assert "not a valid date" in calc(damaged, "--chambers", "dark", fails=True)


def test_an_archive_may_hold_li_8100_files(calc):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.write(CASES / "li8100_raw.81x", "plot/1.81x")
    assert calc(stream.getvalue(), "--chambers", "dark")["valid"] == 4


@pytest.mark.parametrize(
    ("file", "stated", "total"),
    [
        ("qc_suffix_skips_screening.csv", {}, -11.1316),
        ("ustar_underscore.csv", {}, -2.4489),
        ("hiwater_qa_fc.csv", {"unit": "mg CO2 m-2 s-1"}, -3.4487),
    ],
)
def test_inputs_that_froze_nothing_give_the_figures_of_their_release(tmp_path, file, stated, total):
    """1.1.0 misread these. What it issued must still follow from its inputs."""
    screen = {"screen_flags": True, "limit_umol": 50, "stuck_run": 6, "ustar": "stated", "ustar_m_s": 0.1}
    inputs = Inputs({"files": [{"file": file, **stated}]}, screen, {file: CASES / file})
    result = calculation("flux").run(inputs, Workspace(tmp_path))
    assert total == filled_sum(result)
    assert "spike" not in result["removed"]


def read_again(source, **stated):
    fresh = read_flux(source, FluxOptions(**stated))
    frozen = json.loads(sources.freeze([sources.Read(each, {}) for each in fresh]))
    with pytest.MonkeyPatch.context() as patch:  # a later reader, to which every header means something else
        for name in list(vocabulary.KNOWN):
            patch.setitem(vocabulary.KNOWN, name, ("ustar", 0))
        again = read_flux(source, FluxOptions(**stated, frozen=frozen))
    for one, other in zip(fresh, again, strict=True):
        np.testing.assert_equal(vars(one.observations), vars(other.observations))
        assert (one.notes, one.place, one.format) == (other.notes, other.place, other.format)


def test_a_frozen_reading_needs_no_vocabulary():
    for path in sorted(set(CASES.iterdir()) - {CASES / "two_sites.csv"}):
        read_again(path, unit="mg CO2 m-2 s-1", year=2023)
    read_again(CASES / "two_sites.csv", where={"site": ["B"]})


def test_a_frozen_reading_repeats_every_public_file():
    for path in sorted(public_data("flux").glob("*_*.*")):
        if path.stat().st_size < 1_100_000:
            read_again(path)


def test_a_frozen_reading_of_another_file_is_refused():
    frozen = [read_flux(CASES / "ustar_underscore.csv")[0].frozen]
    with pytest.raises(SheetErrors, match="not_as_frozen"):
        read_flux(CASES / "utc_header.csv", FluxOptions(frozen=frozen))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from(["n", "u", "m", "", "k"]),
    st.sampled_from(["mol", "g C", "g CO2"]),
    st.sampled_from(["s-1", "min-1", "30min-1", "0.5h-1", "h-1", "d-1", "hh-1", "record-1"]),
)
def test_a_units_name_gives_that_unit_again(prefix, amount, time):
    unit = flux_unit(f"{prefix}{amount} m-2 {time}")
    assert unit is None or flux_unit(unit.name) == unit


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.text("()[]【】 /_.1mNEEuTa*°质控", max_size=14))
def test_any_header_keeps_its_text_and_a_name_known_before_keeps_its_role(text):
    before, now = vocabulary.parse_header(text, legacy=True), vocabulary.parse_header(text)
    assert now.text == text
    if before.name in vocabulary.LEGACY_KNOWN:
        assert vocabulary.KNOWN[now.name][0] == vocabulary.LEGACY_KNOWN[before.name][0]
