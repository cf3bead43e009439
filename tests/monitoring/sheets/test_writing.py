"""Exports, templates and marked files, checked with another library."""

import io
from datetime import date

import openpyxl
import pytest

from monitoring.sheets import SheetErrors
from monitoring.sheets.error_workbook import write_marked
from monitoring.sheets.files import open_grids
from monitoring.sheets.templates import write_template
from monitoring.sheets.writing import write_csv, write_xlsx
from monitoring.wording import explain
from tests.monitoring.sheets.forms import SHEET, as_text, as_xlsx, codes, problems, read, saved, values


def written(write, *arguments):
    stream = io.BytesIO()
    write(stream, *arguments)
    return stream.getvalue()


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def test_xlsx_cells_are_typed_and_text_is_never_a_formula():
    content = written(write_xlsx, "样地", list("abcde"), [["==1+1", -1.5, date(2025, 8, 1), "007", None]])
    cells = opened(content)["样地"][2]
    assert [cell.data_type for cell in cells[:4]] == ["s", "n", "d", "s"]
    assert [cells[i].value for i in (0, 1, 3, 4)] == ["==1+1", -1.5, "007", None]


def test_csv_has_a_mark_and_escapes_text_but_not_numbers():
    content = written(write_csv, list("abcd"), [["=1+1", -1.5, "\t@x", "草"]])
    assert content == "\ufeffa,b,c,d\r\n'=1+1,-1.5,'\t@x,草\r\n".encode()


@pytest.mark.parametrize("language", ["zh", "en"])
def test_a_template_is_blank_until_filled_in(language):
    content = written(write_template, [SHEET], language)
    assert codes(content) == ["no_rows"]
    book = opened(content)
    sheet, instructions = book.worksheets
    assert sheet["E1"].value.endswith("(%)")
    assert '"C3,C4"' in [rule.formula1 for rule in sheet.data_validations.dataValidation]
    assert "XL-01" in [cell.value for cell in instructions["D"]]
    sheet["A2"], sheet["E2"] = "007", 1.09
    table = read(saved(book))
    assert ({k: v for k, v in table.rows[0].values.items() if v}, table.notes) == (
        {"site": "007", "soc_percent": 1.09},
        (),
    )


def marked(content):
    with pytest.raises(SheetErrors) as caught:
        read(content)
    return written(
        write_marked, open_grids(content), caught.value.problems, lambda p: explain(p.note, "zh"), "zh"
    )


@pytest.mark.parametrize("write", [as_text, as_xlsx])
def test_a_marked_file_shows_the_bad_cells_and_reads_once_they_are_corrected(write):
    content = write(
        [["记录表"], [], ["site", "有机碳(%)", "备注"], ["007", "<0.1", "/"], [None, 1.2], ["注：风干"]]
    )
    assert problems(marked(content)) == problems(content)
    book = opened(marked(content))
    sheet = book.worksheets[0]
    assert [cell.coordinate for row in sheet for cell in row if cell.comment] == ["B4", "A5"]
    assert sheet["B4"].fill.fgColor.rgb == "FFFFC7CE"
    assert "检出限" in sheet["B4"].comment.text
    assert [cell.value for cell in book["问题清单"]["B"]] == ["行", 4, 5]
    sheet["B4"], sheet["A5"] = 0.05, "008"
    assert values(saved(book)) == [
        {"site": "007", "soc_percent": 0.05, "remarks": None},
        {"site": "008", "soc_percent": 1.2, "remarks": None},
    ]


def test_a_marked_file_keeps_what_formats_and_merges_mean():
    rows = [["表"], ["site", "soc_percent", "d13c"], [7, 0.0109, "=1+1"]]
    again = marked(as_xlsx(rows, [(0, 0, 0, 2)], {(2, 0): "000", (2, 1): "0.00%"}))
    assert codes(again) == ["formula_error"]
    assert values(again, columns={"d13c": ""}) == [{"site": "007", "soc_percent": 1.09}]
