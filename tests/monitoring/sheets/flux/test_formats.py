"""Invented files in each layout. All hold the same three half-hours, which end at the stroke of New Year."""
# ruff: noqa: E501

import io
import zipfile
from datetime import datetime, time, timedelta
from unittest.mock import ANY

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.methods.flux.series import stamp
from monitoring.sheets import SheetErrors
from monitoring.sheets.flux import FluxOptions, read_flux
from monitoring.sheets.flux.units import flux_unit
from monitoring.wording import explain, locate

NAN = np.nan
ENDS = ["2023-12-31 23:00", "2023-12-31 23:30", "2024-01-01 00:00"]
PAIRS = ["202312312230,202312312300", "202312312300,202312312330", "202312312330,202401010000"]
UMOL = FluxOptions(unit="umol m-2 s-1")


def lines(head, times, *tails, end="\n"):
    return end.join([head, *(f"{when},{tail}" for when, tail in zip(times, tails, strict=True))]) + end


def one(text, options=None):
    (table,) = read_flux(text if isinstance(text, bytes) else text.encode(), options)
    for note in table.notes:
        assert explain(note, "zh")
    return table


def ends(table):
    return [stamp(moment) for moment in table.observations.time]


def refusal(text, options=UMOL):
    with pytest.raises(SheetErrors) as caught:
        one(text, options)
    problem = caught.value.problems[0]
    assert locate(problem, "zh") != locate(problem, "en")
    return problem.note.code, problem.row, problem.column


SPLIT = [when.replace(" ", ",") for when in ENDS]
BASE = lines(
    "TIMESTAMP_START,TIMESTAMP_END,NEE_PI,FC_1_1_1,TA_1_1_1,VPD_PI",
    PAIRS,
    "9,1.5,-5,2",
    "9,-9999,-5,2",
    "9,-2,-5,2",
)
FILES = {
    "eddypro_full": lines(
        "file_info,,,fluxes,,\nfilename,date,time,co2_flux,air_temperature,VPD\n,[yyyy-mm-dd],[HH:MM],[Âµmol+1s-1m-2],[K],[Pa]",
        [f"a.ghg,{when}" for when in SPLIT], "0.15E+01,268.15,200", "-9999.0,268.15,200", "-2,268.15,200",
    ),
    "eddypro_fluxnet": lines("TIMESTAMP_START,TIMESTAMP_END,FC_NR,FC,TA_EP,VPD_EP", PAIRS, "1,1.5,-5,2", "1,-9999,-5,2", "1,-2,-5,2"),
    "ameriflux": "# Site: XX-Inv,,,\n# Version: 1-1,,,\n" + BASE,
    "oneflux": "site,XX-Inv\nyear,2023\nlon,116.5\ntimezone,202301010030,8\ntimeres,halfhourly\n" + BASE,
    "fluxnet2015": lines(
        "TIMESTAMP_START,TIMESTAMP_END,NEE_CUT_REF,NEE_CUT_REF_QC,NEE_VUT_REF,NEE_VUT_REF_QC,TA_F,VPD_F",
        PAIRS, "9,3,1.5,0,-5,2", "9,3,-9999,-9999,-5,2", "9,3,-2,1,-5,2",
    ),
    "toa5": lines(
        '"TOA5","x","CR6"\n"TIMESTAMP","RECORD","FC_mass","TA_1_1_1","TA_1_1_2","VPD"\n"TS","RN","mg m-2 s-1","deg C","deg C","kPa"\n"","","Smp","Smp","Smp","Smp"',
        [f'"{when}:00",1' for when in ENDS], '0.0660135,"NAN",-5,0.2', '"NAN","NAN",-5,0.2', '-0.088018,"NAN",-5,0.2', end="\r\n",
    ),
    "reddyproc": lines(
        "Year,DoY,Hour,NEE,Rg,Tair,VPD\r-,-,-,umolm-2s-1,Wm-2,degC,hPa",
        ["2023,365,23", "2023,365,23.5", "2023,366,0"], "1.5,0,-5,2", "NA,0,-5,2", "-2,0,-5,2", end="\r",
    ).replace(",", "\t"),
    "chinaflux": lines(
        "年,月,日,时,分,秒,NEE,近地面空气温度,饱和水汽压差\n-,-,-,-,-,-,mg CO2 m-2 s-1,℃,kPa",
        ["2023,12,31,23,0,0", "2023,12,31,23,30,0", "2023,12,31,24,0,0"], "0.0660135,-5,0.2", "-99999,-5,0.2", "-0.088018,-5,0.2",
    ).encode("gbk"),
    "table": lines("时间,CO2通量（μmol·m⁻²·s⁻¹）,气温,VPD/hPa", ENDS, "1.5,268.15,2", "－,268.15,2", "−2,268.15,2"),
}  # fmt: skip


@pytest.mark.parametrize("key", FILES)
def test_each_format_is_recognised_and_converted(key):
    table = one(FILES[key])
    assert (table.format, ends(table), table.observations.step_s) == (key, ENDS, 1800)
    for name, expected in {"nee": [1.5, NAN, -2], "tair": [-5] * 3, "vpd": [2] * 3}.items():
        np.testing.assert_allclose(table.observations.values[name], expected, atol=1e-9)


def test_what_a_format_adds():
    assert one(FILES["oneflux"]).place == {"longitude": 116.5, "utc_offset_h": 8}
    np.testing.assert_equal(one(FILES["fluxnet2015"]).observations.values["publisher_qc"], [0, NAN, 1])
    biomet = one(
        lines("date,time,DOY,Ta,Rg\n[yyyy-mm-dd],[HH:MM],[d],[K],[W/m^2]", SPLIT, *["365,270,0"] * 3)
    )
    assert (biomet.format, biomet.is_weather) == ("eddypro_biomet", True)


@pytest.mark.parametrize(
    ("header", "grades", "bad"),
    [("qc_co2_flux", "012", [0, 0, 1]), ("FC_SSITC_TEST", "267", [0, 0, 1]), ("FC_QC", "122", [0, 0, 0])],
)
def test_the_quality_flag_is_read_on_its_own_scale(header, grades, bad):
    table = one(lines(f"TIMESTAMP,RECORD,FC,{header}", ENDS, *(f"1,1,{grade}" for grade in grades)), UMOL)
    assert table.observations.values["flagged"].tolist() == bad


@pytest.mark.parametrize(
    ("header", "key"),
    [("Port#,Date_IV,Exp_Flux", "soilfluxpro"), ("CSR_PORT,CSR_TIMESTAMP_BEGIN,CSR_FLUX_CO2", "cosore")],
)
def test_chamber_tables(header, key):
    closures = ["1,15/06/2024 10:04", "2,15/06/2024 10:09", "1,15/06/2024 11:04", "2,15/06/2024 11:10"]
    table = one(lines(header, closures, *"1234"))
    assert (table.format, table.observations.step_s) == (key, 3600)
    assert (table.observations.chamber.tolist(), ends(table)[0]) == (list("1212"), "2024-06-15 10:04")


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("TIMESTAMP", ["2023/12/31 23:00", "2023/12/31 23:30", "2024/1/1"]),
        ("TIMESTAMP", ["31.12.2023 23:00", "31.12.2023 23:30", "31.12.2023 24:00"]),
        ("TIMESTAMP", ["12/31/23 11:00 PM", "12/31/23 11:30:00 PM", "1/1/24 12:00 AM"]),
        ("TIMESTAMP", ["2023年12月31日23时00分", "2023年12月31日 23:30", "2024年1月1日 0:00"]),
        ("TIMESTAMP", ["45291.95833", "45291.97917", "45292"]),
        ("TIMESTAMP", ["2023-12-31T23:00:00+08:00", "2023-12-31T23:29:59+08:00", "2024-01-01T01:00:00+09:00"]),
        ("TIMESTAMP_END", ["202312312300.0", "2.0231231233E+11", "202312312400"]),
        ("TIMESTAMP_START", ["20231231223000", "20231231230000", "20231231233000"]),
        ("date,time", ["31-Dec-23,2300", "31-Dec-23,2330", "01-Jan-24,0"]),
        ("date,time", ["20231231,0.958333", "20231231,0.979167", "20240101,0"]),
        ("date,time", ["2023/12/31,23:00", "2023/12/31,23:30", "2023/12/31,1900/1/1 0:00"]),
        ("Year,Day,Hour", ["2023,365,2300", "2023,365,2330", "2023,365,2400"]),
        ("Year,DOY", ["2023,365.9583", "2023,365.9792", "2024,1"]),
        ("TIMESTAMP_1,TIMESTAMP_2,TIMESTAMP_3,NEE\nyyyy,ddd,HHMM", ["2023,365,2300", "2023,365,2330", "2024,1,0000"]),
    ],
)  # fmt: skip
def test_spellings_of_time(header, times):
    assert ends(one(lines(header + ("," if "\n" in header else ",NEE"), times, *"123"), UMOL)) == ENDS


def test_day_and_month_are_told_apart_by_days_that_follow_one_another():
    text = lines("TIMESTAMP,NEE", ["03/04/2024 23:00", "03/04/2024 23:30", "04/04/2024 0:00"], *"123")
    assert ends(one(text, UMOL))[0] == "2024-04-03 23:00"
    single = lines("TIMESTAMP,NEE", ["03/04/2024 23:00", "03/04/2024 23:30"], *"12")
    assert refusal(single) == ("flux.date_order", 2, "TIMESTAMP")
    assert ends(one(single, FluxOptions(unit="umol", date_order="mdy")))[0] == "2024-03-04 23:00"


@pytest.mark.parametrize(
    ("unit", "value"),
    [
        ("µmol CO₂ m⁻² s⁻¹", 1), ("[?mol+1s-1m-2]", 1), ("umol/(m^2 s)", 1), ("mg CO2 m-2 s-1", 0.044009),
        ("mgC/m2/h", 43.2396), ("g C m-2 s-1", 12.011e-6), ("g CO2 m-2 s-1", 44.009e-6),
        ("gC m-2", 0.0216198), ("g CO2 m-2 per record", 0.0792162), ("克碳/平方米/天", 1.0377504),
    ],
)  # fmt: skip
def test_one_micromole_in_each_unit(unit, value):
    table = one(lines(f"TIMESTAMP,NEE\n-,{unit}", ENDS, *[value] * 3))
    assert table.observations.values["nee"] == pytest.approx([1] * 3)


@pytest.mark.parametrize("unit", ["g m-2", "mg m-2 s-1", "umol mol-1", "W m-2", "g"])
def test_an_ambiguous_or_foreign_unit_is_not_understood(unit):
    assert flux_unit(unit) is None


def test_the_unit_is_never_guessed_and_the_files_own_prevails():
    assert refusal(lines("TIMESTAMP,NEE", ENDS, *"123"), None) == ("flux.no_unit", 1, "NEE")
    table = one(FILES["chinaflux"], UMOL)
    assert (table.observations.values["nee"][0], table.notes[0].code) == (
        pytest.approx(1.5),
        "flux.unit_disagrees",
    )


def test_resaved_with_semicolons_decimal_commas_repeated_names_and_mixed_codes():
    times = [str(datetime(2024, 5, 1) + timedelta(minutes=30 * slot)) for slot in (1, 2, 3, 5, 6, 7, 9)]
    cells = ["-1,5", "-9999", "NAN", "-6999", "#N/A", "7999", "2,25E-01"]
    text = "TIMESTAMP;FC;FC\n" + "".join(f"{when};;{cell}\n" for when, cell in zip(times, cells, strict=True))
    observations = one(text.encode("utf-16"), UMOL).observations
    np.testing.assert_equal(observations.values["nee"], [-1.5, *[NAN] * 5, 0.225])
    assert observations.step_s == 1800


def test_a_unit_row_that_has_slipped_gives_way_to_the_formats_units():
    slipped = FILES["eddypro_full"].replace("\n,[yyyy-mm-dd]", "\n[yyyy-mm-dd]").replace("[Pa]", "[Pa],[kPa]")
    values = one(slipped).observations.values
    assert (values["nee"][0], values["tair"][0], values["vpd"][0]) == pytest.approx((1.5, -5, 2))


def test_blanks_after_a_rows_last_quotation_mark():
    padded = FILES["toa5"].replace('"Smp"\r\n', '""  \r\n')
    assert padded != FILES["toa5"]
    assert ends(one(padded)) == ENDS


def test_files_joined_end_to_end_and_a_last_row_cut_off():
    table = one(FILES["toa5"] * 2 + '"2024-01-01 00:30:00",1,0.0')
    assert (ends(table), [note.code for note in table.notes]) == (ENDS * 2, ["flux.cut_off"])


def test_units_in_names_or_under_a_second_row_of_names_and_text_among_the_weather():
    for header in ("time,nee_mg_co2_m2_s,vpd_kpa", "time,NEE,VPD\n时间,通量,饱和差\n,mg CO2 m-2 s-1,kPa"):
        table = one(lines(header, ENDS, "0.044009,1", "0.044009,fault", "0.044009,2"))
        np.testing.assert_allclose(table.observations.values["nee"], [1, 1, 1])
        np.testing.assert_equal(table.observations.values["vpd"], [10, NAN, 20])
        assert [note.values for note in table.notes] == [{"count": 1, "column": ANY, "row": ANY}]


def test_any_table_by_column_mapping():
    text = lines("when,F,warmth", ["2023-12-31 14:30", "2023-12-31 15:00", "2023-12-31 15:30"], *["1,23"] * 3)
    with pytest.raises(SheetErrors) as caught:
        one(text)
    assert [(r.header, r.example) for r in caught.value.readings][1:] == [("F", "1"), ("warmth", "23")]
    columns = {"when": "timestamp", "F": "nee", "warmth": "tair"}
    options = FluxOptions(
        columns=columns, units={"F": "umol", "warmth": "degF"}, stamp_marks="start", shift_h=8
    )
    table = one(text, options)
    assert (ends(table), table.observations.values["tair"][0]) == (ENDS, pytest.approx(-5))


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return stream.getvalue()


def test_a_network_download_gives_its_half_hourly_series():
    names = [
        "FLX_X_FLUXNET2015_ERAI_HH_1.csv",
        "FLX_X_FLUXNET2015_FULLSET_DD_1.csv",
        "FLX_X_FULLSET_HH_1.csv",
    ]
    assert one(zipped(dict.fromkeys(names, FILES["fluxnet2015"]))).name == names[2]


def test_any_other_archive_is_read_whole():
    tables = read_flux(zipped({"a/1.csv": BASE, "a/2.dat": FILES["toa5"], "readme.txt": "Hello, reader"}))
    assert [table.name for table in tables] == ["1.csv", "2.dat"]
    assert tables[0].notes[-1].values == {"names": ["readme.txt"]}


def test_a_workbook_with_typed_dates_and_a_sheet_of_daily_sums():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    daily = book.create_sheet("daily")
    for sheet, header in ((book.active, ["date", "time", "NEE"]), (daily, ["date", "NEE"])):
        sheet.append(header)
    for day, moment in enumerate(map(datetime.fromisoformat, ENDS), 1):
        book.active.append([datetime.combine(moment, time()), moment.time(), day])
        daily.append([datetime(2024, 1, day), day])
    book.save(stream)
    table = one(stream.getvalue(), UMOL)
    assert (ends(table), table.notes[-1].code) == (ENDS, "flux.passed_over")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (lines("TIMESTAMP,NEE", ENDS, "1", "1.2.3", "3"), ("flux.not_a_number", 3, "NEE")),
        (lines("TIMESTAMP,NEE", [*ENDS[:2], "2023-02-30 00:00"], *"123"), ("flux.bad_time", 4, "TIMESTAMP")),
        (lines("TIMESTAMP,NEE", [*ENDS[:2], ""], *"123"), ("flux.bad_time", 4, "TIMESTAMP")),
        (lines("TIMESTAMP,NEE", [*ENDS[:2], "1970-01-01 00:00"], *"123"), ("flux.far_time", 4, "TIMESTAMP")),
        (lines("TIMESTAMP_END,NEE", ["2.02312E+11"] * 3, *"123"), ("flux.rounded_stamp", 2, "TIMESTAMP_END")),
        (lines("TIMESTAMP,NEE", ["20240101", "20240102"], *"12"), ("flux.bad_step", 1, "")),
        (lines("TIMESTAMP,NEE", ENDS, "1", "1,5", "3"), ("flux.too_many_cells", 3, "")),
        (
            lines("TIMESTAMP,NEE,TA", ENDS, *["1,2"] * 3) + "TIMESTAMP,TA,NEE\n",
            ("flux.header_changes", 5, ""),
        ),
        ("TIMESTAMP,NEE\n", ("flux.no_records", 1, "")),
        ("plot,NEE\n1,2\n", ("flux.no_time_column", 1, "")),
    ],
)
def test_faults_are_located(text, expected):
    assert refusal(text) == expected


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.sampled_from(sorted(FILES)), st.integers(0, 400), st.integers(0, 12), st.binary(max_size=4))
def test_damage_is_read_or_refused_but_never_crashes(key, at, lost, added):
    content = FILES[key] if isinstance(FILES[key], bytes) else FILES[key].encode()
    at %= len(content)
    try:
        tables = read_flux(content[:at] + added + content[at + lost :])
    except SheetErrors as errors:
        assert all(locate(problem, "zh") for problem in errors.problems)
    else:
        assert 0 < len(tables[0].observations) <= 4


def noted(table):
    return [note.code for note in table.notes]


@pytest.mark.parametrize("month", ["Jul", "7月", ""])
def test_an_unreadable_month_does_not_turn_its_days_into_january(month):
    text = f"Year,Month,Day,Hour,NEE\n2024,{month},5,1,1\n2024,7,5,2,2\n"
    assert refusal(text)[1:] == (2, "Month")


@pytest.mark.parametrize("head", ["YYYY,MM,DD,HH,mm", "Year,Mon,Day,Hour,Min"])
def test_short_names_of_month_and_minute(head):
    table = one(f"{head},NEE\n2024,7,5,1,30,1\n2024,7,5,2,30,2\n", UMOL)
    assert (ends(table), noted(table)) == (["2024-07-05 01:30", "2024-07-05 02:30"], [])


def test_days_that_could_belong_to_an_unrecognised_month_are_noted():
    text = "Year,Mes,Day,Hour,NEE\n2024,7,{0},1,1\n2024,7,{0},2,2\n"
    assert noted(one(text.format(5), UMOL)) == ["flux.no_month"]
    assert noted(one(text.format(187), UMOL)) == []


def test_storage_in_an_unknown_unit_is_not_taken_for_the_unit_of_the_flux():
    text = lines("timestamp,FC,SC (g m-2 s-1)", ENDS, "1,0.001", "2,0.001", "3,0.001")
    table = one(text, UMOL)
    assert ("storage" in table.observations.values, noted(table)) == (False, ["flux.driver_unit_unknown"])
    misspelt = FluxOptions(unit=UMOL.unit, units={"storage": "mg CO2/m2/sek"})
    assert refusal(text, misspelt) == ("flux.unknown_unit", 1, "SC (g m-2 s-1)")
    alike = one(text.replace("FC", "FC (g m-2 s-1)"), FluxOptions(unit="g C m-2 s-1"))
    assert alike.observations.values["storage"] == pytest.approx([1000 / 12] * 3, rel=1e-3)


def test_storage_has_the_missing_codes_of_the_flux():
    table = one(lines("timestamp,FC,SC", ENDS, "1,999", "2,-99", "3,0.5"), UMOL)
    np.testing.assert_array_equal(table.observations.values["storage"], [NAN, NAN, 0.5])


def test_the_flag_of_another_sensor_removes_nothing():
    table = one(lines("TIMESTAMP_END,FC_1_1_1,FC_1_2_1,FC_SSITC_TEST_1_2_1", ENDS, *["1,3,2"] * 3))
    assert "flagged" not in table.observations.values


def test_light_as_a_total_and_fahrenheit_in_words():
    table = one(lines("timestamp,PAR (mol m-2),Tair (degrees F)", ENDS, *["1.8,50"] * 3))
    assert [table.observations.values[role][0] for role in ("par", "tair")] == pytest.approx([1000, 10])


@pytest.mark.parametrize(
    ("days", "notes"),
    [
        (("1.979", "2.0", "2.021"), []),
        (("1", "1", "2"), []),
        (("1", "2", "2"), ["flux.midnight_moved_back"]),
    ],
)
def test_hour_24_ends_the_day_whichever_day_is_written_beside_it(days, notes):
    table = one(lines("Year,DoY,Hour,NEE", [f"2024,{day}" for day in days], "23.5,1", "24,2", "0.5,3"), UMOL)
    assert (ends(table), noted(table)) == (
        ["2024-01-01 23:30", "2024-01-02 00:00", "2024-01-02 00:30"],
        notes,
    )


def test_a_decimal_day_that_was_rounded_up_stays_on_its_day():
    text = "Year,DoY,Hour,NEE\n2024,1.9,22,1\n2024,1.9,22.5,2\n2024,2.0,23,3\n"
    assert ends(one(text, UMOL))[-1] == "2024-01-01 23:00"


@pytest.mark.parametrize("layout", ["date,time,NEE\n2024-07-01,{}", "timestamp,NEE\n2024/7/1 {}"])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("PM 1:00", "01 13:00"),
        ("p.m. 12:30", "01 12:30"),
        ("AM 12:30", "01 00:30"),
        ("下午1:00", "01 13:00"),
        ("1:00 下午", "01 13:00"),
        ("下午 13:00", "01 13:00"),
        ("晚上8:00", "01 20:00"),
        ("晚上12:00", "02 00:00"),
        ("凌晨12:30", "01 00:30"),
        ("中午1:00", "01 13:00"),
        ("中午11:30", "01 11:30"),
        ("晚上1:00", None),
        ("上午13:00", None),
        ("夜里11:00", None),
        ("오후 1:00", None),
    ],
)
def test_a_word_beside_the_time_is_heeded_or_refused(layout, written, meant):
    text = layout.format(written) + ",1\n"
    if meant:
        assert ends(one(text, UMOL)) == [f"2024-07-{meant}"]
    else:
        assert refusal(text)[:2] == ("flux.bad_time", 2)


def test_a_word_before_a_24_hour_clock_does_no_harm():
    text = "date,time,NEE\n2024-07-01,Mon 12:30,1\n2024-07-01,Mon 13:00,2\n"
    assert ends(one(text, UMOL)) == ["2024-07-01 12:30", "2024-07-01 13:00"]


def test_chambers_in_a_sheet_dated_by_parts_are_told_apart():
    text = "年,月,日,时,分,{},NEE\n" + "".join(f"2024,7,1,{h},{m},{m},1\n" for h in (1, 2) for m in (10, 40))
    assert one(text.format("箱号"), UMOL).observations.chamber.tolist() == ["10", "40", "10", "40"]
    assert one(text.format("通道"), UMOL).observations.chamber is None


@pytest.mark.parametrize(
    ("head", "row", "day", "read"),
    [
        ("YYYY,MM,DD,HH,mm", "2024,1,5,{},0", "01-05", "YYYY DD HH"),
        ("Year,Month,Day,Hour", "2024,Jan,5,{}", "01-05", "Year Day Hour"),
        ("Year,Month,Day,Hour", "2024,7,187,{}", "07-05", "Year Day Hour"),
        ("Year,Month,Day,Hour", "2024,,187,{}", "07-05", "Year Day Hour"),
        ("Year,Mon,Day,DoY,Hour", "2024,7,5,187,{}", "07-05", "Year DoY Hour"),
        ("Year,DoY,Hour,mm", "2024,187,{},2.5", "07-05", "Year DoY Hour"),
        ("Year,Month,Day,Hour", "2024,1,5,{}", "01-05", "Year Month Day Hour"),
    ],
)
def test_the_columns_listed_are_those_that_release_1_0_0_listed_where_it_was_right(head, row, day, read):
    table = one(f"{head},NEE\n{row.format(1)},1\n{row.format(2)},2\n", UMOL)
    assert (ends(table), noted(table)) == ([f"2024-{day} 01:00", f"2024-{day} 02:00"], [])
    assert [reading.header for reading in table.readings if reading.keys] == [*read.split(), "NEE"]
