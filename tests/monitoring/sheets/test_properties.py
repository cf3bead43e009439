"""Any table in any form reads back equal, and any bytes give a table or a worded error."""

import io
import zipfile
from contextlib import suppress
from datetime import date

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from monitoring.sheets import SheetErrors
from monitoring.sheets.writing import write_csv, write_xlsx
from monitoring.wording import locate
from tests.monitoring.sheets.forms import SHEET, WORKBOOKS, as_text, edited, read, values


def seeded(examples):
    return settings(
        derandomize=True, max_examples=examples, deadline=None, suppress_health_check=list(HealthCheck)
    )


def tables(site, **more):
    row = st.fixed_dictionaries(
        {
            "site": site,
            "sampled": st.none() | st.dates(date(1950, 1, 1), date(2100, 1, 1)),
            "soc_percent": st.none() | st.integers(0, 6000).map(lambda n: n / 100),
            "d13c": st.none() | st.integers(-5000, 1000).map(lambda n: n / 100),
            "fenced": st.none() | st.booleans(),
            **more,
        }
    )
    return st.lists(row, min_size=1, max_size=5, unique_by=lambda values: values["site"])


DATE_FORMS = [
    "{0}",
    "{0.year}/{0.month}/{0.day}",
    "{0.year}.{0.month}.{0.day}",
    "{0.year}年{0.month}月{0.day}日",
]


@seeded(150)
@given(tables(st.text("0123456789XL草原", min_size=1, max_size=6)), st.data())
def test_any_table_in_any_form_reads_back_equal(table, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    keys = data.draw(st.permutations(list(table[0])))
    write, delimiter, language = pick(as_text, as_text, *WORKBOOKS), pick(",", "\t", ";"), pick("zh", "en")
    per_kg, unit_row, missing = pick(True, False), pick(True, False), pick(None, "/", "—", "NA", "NaN", -9999)
    date_form = pick(*DATE_FORMS, "{0:%Y%m%d}", "serial", None)

    def cell(key, value):
        if value is None:
            return missing
        if key == "sampled" and date_form:
            return (value - date(1899, 12, 30)).days if date_form == "serial" else date_form.format(value)
        if key == "soc_percent" and per_kg:
            value = round(value * 10, 1)
        if isinstance(value, float) and write is as_text and delimiter == ";":
            return str(value).replace(".", ",").replace("-", "−")
        return value

    names = [SHEET[key].name.pick(language) for key in keys]
    units = ["g/kg" if key == "soc_percent" and per_kg else SHEET[key].unit for key in keys]
    labels = [f"{name}（{unit}）" if unit else name for name, unit in zip(names, units, strict=True)]
    header = [names, units] if unit_row else [labels]
    rows = [*pick([], [["2025年记录表"], []]), *header]
    for row in table:
        rows += [[cell(key, row[key]) for key in keys], *pick([], [], [[]], header)]
    margin = pick([], [None, None])
    rows = [[*margin, *row] for row in [*rows, *pick([], [["记录人：张三"]])]]
    if write is as_text:
        content = as_text(
            rows, delimiter, pick("utf-8", "utf-8-sig", "gb18030", "utf-16"), pick("\n", "\r\n", "\r")
        )
    else:
        content = write(rows)
    assert values(content) == table


AWKWARD = st.sampled_from(
    [
        *(
            "=1+1",
            "==1+1",
            "'",
            "'=1",
            "'007",
            "007",
            "NA",
            "/",
            "-9999",
            "合计",
            "注：x",
            " a ",
            "@x",
            "ＸＬ",
        ),
        *("#REF!", "_x0041_", "<r>x</r>", "a;b;c;d;e;f;g;h", "a\r\nb", '"', "Site code", "cm", "1-2"),
    ]
)
ANY_TEXT = AWKWARD | st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=12)


@seeded(120)
@given(tables(ANY_TEXT, remarks=st.none() | ANY_TEXT), st.sampled_from(["zh", "en"]), st.booleans())
def test_every_export_reads_back_unchanged(table, language, as_workbook):
    stream = io.BytesIO()
    headers = [SHEET[key].label(language) for key in table[0]]
    rows = [[row[key] for key in table[0]] for row in table]
    if as_workbook:
        write_xlsx(stream, "a/b", headers, rows)
    else:
        write_csv(stream, headers, rows)
    assert values(stream.getvalue()) == table


def reads_or_explains(content):
    try:
        assert read(content).rows
    except SheetErrors as errors:
        assert errors.problems
        assert all(locate(problem, language) for problem in errors.problems for language in ("zh", "en"))


@seeded(200)
@given(st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"site,top_cm\n"]), st.binary(max_size=200))
def test_arbitrary_bytes(start, rest):
    reads_or_explains(start + rest)


@seeded(200)
@given(
    st.lists(
        st.text("0123456789.,-~/ e%°′年月<=²٣cmN", max_size=10) | st.text(max_size=5),
        min_size=14,
        max_size=14,
    )
)
def test_arbitrary_cells(cells):
    keys = [column.key for column in SHEET.columns if column.key not in SHEET.depth_range]
    with suppress(UnicodeEncodeError):
        reads_or_explains(as_text([[*keys, "depth", cells[-1]], ["A"], cells[:-1]]))


SOUND = [
    write([["site", "sampled", "d13c"], ["A", date(2025, 8, 1), -16.2]], [(1, 0, 2, 0)])
    for write in WORKBOOKS
]


@seeded(200)
@given(
    st.sampled_from(SOUND),
    st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), max_size=4),
    st.data(),
)
def test_damaged_workbooks(content, changes, data):
    def damage(original):
        damaged = bytearray(original)
        for place, byte in changes:
            damaged[int(place * len(damaged))] = byte
        return bytes(damaged)

    if content.startswith(b"PK") and data.draw(st.booleans()):
        member = data.draw(st.sampled_from(zipfile.ZipFile(io.BytesIO(content)).namelist()))
        reads_or_explains(edited(content, member, damage))
    else:
        reads_or_explains(damage(content))
