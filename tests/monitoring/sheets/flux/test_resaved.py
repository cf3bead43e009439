"""Files that have been through a spreadsheet or R, and headers as other stations spell them."""

import pytest

from monitoring.methods.flux.series import stamp
from monitoring.sheets.flux import read_flux
from monitoring.wording import explain

ENDS = ["2023-12-31 23:00", "2023-12-31 23:30", "2024-01-01 00:00"]
PAIRS = ["202312312230,202312312300", "202312312300,202312312330", "202312312330,202401010000"]
DAYS = ["2023,365,23", "2023,365,23.5", "2024,1,0"]
NEE = "NEE (umol m-2 s-1)"


def read(head, *columns):
    rows = (",".join(map(str, cells)) for cells in zip(*columns, strict=True))
    (table,) = read_flux("\n".join([head, *rows, ""]).encode())
    assert all(explain(note, "zh") != explain(note, "en") for note in table.notes)
    return table


def ends(table):
    return [stamp(moment) for moment in table.observations.time]


def codes(table):
    return [note.code.removeprefix("flux.") for note in table.notes]


def flux(table):
    return table.observations.values["nee"].tolist()


@pytest.mark.parametrize("code", ["-1.00E+04", "-1.00E+05", "-999.900024", "-9999.900391"])
def test_a_rounded_missing_code_is_not_a_flux(code):
    assert read(f"datetime,{NEE}", ENDS, [1, code, 3]).observations.valid == 2


@pytest.mark.parametrize("stray", [9, 3, 9999])
def test_one_stray_grade_does_not_let_bad_records_through(stray):
    table = read("TIMESTAMP_START,TIMESTAMP_END,FC,FC_SSITC_TEST", PAIRS, [1, 2, 3], [0, 2, stray])
    assert table.observations.values["flagged"].tolist() == [0, 1, 1]


def test_a_midnight_that_closes_its_day_is_24_00():
    times = ["2023/12/31,23:00", "2023/12/31,23:30", "2023/12/31,0:00", "2024/1/1,0:30"]
    table = read(f"date,time,{NEE}", times, [1, 2, 3, 4])
    assert (ends(table), codes(table)) == ([*ENDS, "2024-01-01 00:30"], ["midnight_moved"])


@pytest.mark.parametrize(("converted", "notes"), [("2021-11-07", ["dates_swapped"]), ("2021-07-11", [])])
def test_dates_that_a_spreadsheet_turned_round_are_restored(converted, notes):
    times = [f"{converted} 23:00", f"{converted} 23:30", "13/07/2021 00:00"]
    table = read(f"datetime,{NEE}", times, [1, 2, 3])
    assert (ends(table), codes(table)) == (
        ["2021-07-11 23:00", "2021-07-11 23:30", "2021-07-13 00:00"],
        notes,
    )


def test_a_day_given_twice_keeps_its_midnight():
    times = ["2023-12-31 23:00", "2023-12-31 23:30", "2023-12-31 00:00", "2023-12-31 00:30"]
    assert ends(read(f"datetime,{NEE}", times, [1, 2, 3, 4])) == times


def test_row_numbers_without_a_header_do_not_shift_the_columns():
    table = read("TIMESTAMP_START,TIMESTAMP_END,FC,TA", [7, 8, 10], PAIRS, [1, 2, 3], [9, 9, 9])
    assert (ends(table), flux(table), codes(table)) == (ENDS, [1, 2, 3], [])


def test_a_table_as_r_writes_it_by_default():
    rows = [f'"{n}" "{end}" {n} NA' for n, end in enumerate(ENDS, 1)]
    table = read(f'"DateTime" "{NEE}" "Rg"', rows)
    assert (ends(table), flux(table), codes(table)) == (ENDS, [1, 2, 3], [])


def test_other_cells_without_a_header_are_pointed_out():
    table = read("TIMESTAMP_START,TIMESTAMP_END,FC", PAIRS, [1, 2, 3], [9, 9, 9])
    assert (flux(table), codes(table)) == ([1, 2, 3], ["unheaded_cells"])


def test_a_much_fuller_flux_column_is_pointed_out():
    table = read("TIMESTAMP_START,TIMESTAMP_END,FC,NEE_PI", PAIRS, [1, -9999, -9999], [4, 5, 6])
    assert (table.observations.valid, codes(table)) == (1, ["fuller_flux"])


@pytest.mark.parametrize(
    ("head", "times", "notes"),
    [
        (f"TIMESTAMP_MIDDLE,{NEE}", ["2023-12-31 22:45", "2023-12-31 23:15", "2023-12-31 23:45"], []),
        (f"date,time,{NEE}", ["31.12.2023,23.00", "31.12.2023,23.30", "1.1.2024,0.00"], []),
        ("日期时间,净生态系统碳交换量（NEE）\n,umol m-2 s-1", ENDS, []),
        ("日期时间,NEE（2.5 m）\n,umol m-2 s-1 CO2", ENDS, []),
        ("Year,DoY,Hour,Tair,Ustar,NEE", [f"{day},5,0.2" for day in DAYS], ["unit_of_format"]),
        ("TIMESTAMP,RECORD,FC_samples,FC", [f"{end},1,18000" for end in ENDS], ["unit_of_format"]),
        ("DATE_TIME initial_value,FCO2_DRY LIN", ENDS, []),
        ("TIMESTAMP_START,TIMESTAMP_END,FC_F", PAIRS, ["no_fill_flag"]),
    ],
)
def test_other_spellings(head, times, notes):
    table = read(head, times, [1, 2, 3])
    assert (ends(table), flux(table), codes(table)) == (ENDS, [1, 2, 3], notes)


def test_drivers_that_an_investigator_supplied_are_read():
    table = read("TIMESTAMP_START,TIMESTAMP_END,FC,TA_PI_1_1_A,SW_IN_PI,RH_PI_F", PAIRS, *[[5, 6, 7]] * 4)
    assert table.observations.values.keys() == {"nee", "tair", "rg", "rh"}


def test_a_row_with_neither_time_nor_value_is_left_out():
    assert ends(read(f"datetime,{NEE}", [*ENDS, -9999], [1, 2, 3, -9999])) == ENDS
