import csv
import io
from dataclasses import replace

import docx
import pypdf
import pytest
from PIL import Image

from monitoring.calculations import Inputs
from monitoring.text import Text
from reports.charts import Axis, Chart, HeatMap, Rule, Series
from reports.document import Deferred, Fact, Facts, Field, Figure, Figures, Notes, Paragraph, Snapshot, Table
from reports.formulas import Formula, ref
from reports.frame import Body
from reports.render import Report, fonts
from reports.render.drawing import draw
from reports.render.layout import lay_out
from reports.words import interval, number
from tests.reports.helpers import DRAFT, formula_cells, pdf_text, workbook
from tests.reports.packages import members

AWKWARD = ["=1+1", "<b>x</b>", "<r><t>x</t></r>", '#panic("x")', "$a_b$ *c* @d", "&L&P", "{0} [x]"]


def report(*blocks, frame=DRAFT, language="zh"):
    snapshot = Snapshot("column_table", Inputs(), {})
    return Report(Body(snapshot, language, "标题", "样地", "2025", "条款", blocks), frame)


def word_text(data):
    return "".join(docx.Document(io.BytesIO(data)).element.xpath("//w:t/text()"))


@pytest.mark.parametrize(
    ("value", "digits", "shown"),
    [
        (2.675, 2, "2.68"),
        (-0.004, 2, "0.00"),
        (-1.5, 0, "−2"),
        (2025, None, "2025"),
        (621015221.4, None, "621,015,221"),
        (0.00001234567, None, "0.0000123457"),
        (None, 2, "—"),
    ],
)
def test_numbers_round_as_a_spreadsheet_shows_them(value, digits, shown):
    assert number(value, digits) == shown


def test_an_interval_that_cannot_be_computed_is_unknown_in_every_format():
    table = Table("t", "表", [Field("x", "x"), Field("ci", "区间", interval=True)], [[None, None]])
    made = report(Figures([Figure("速率", 1.0, ci95=None)]), table)
    assert (interval(None, "en"), interval([None, None], "zh")) == ("unknown", "未知")
    assert pdf_text(made.render("pdf")).count("未知") == word_text(made.render("docx")).count("未知") == 2
    assert made.render("csv").decode("utf-8-sig").splitlines()[1] == ",未知,未知"
    assert [cell.value for cell in workbook(made.render("xlsx"))["表"][4]] == [None, "未知", "未知"]


def test_users_text_stays_literal_in_every_format():
    table = Table("t", AWKWARD[0], [Field("site", "=2+2")], [[text] for text in [*AWKWARD, "a\x07b"]])
    chart = Chart("图", Axis(kind="category"), Axis(r"$\frac$"), [Series("bars", AWKWARD, [1] * 7, "_$x")])
    made = report(table, Notes(AWKWARD), chart, frame=replace(DRAFT, programme="<b>&P</b>"))
    pdf, word, xlsx = pdf_text(made.render("pdf")), word_text(made.render("docx")), made.render("xlsx")
    assert all(pdf.count(text) >= 2 and word.count(text) >= 2 for text in AWKWARD)
    assert [row[0].value for row in workbook(xlsx).worksheets[1]["A3:A10"]] == ["=2+2", *AWKWARD]
    assert formula_cells(xlsx) == []
    rows = list(csv.reader(io.StringIO(made.render("csv").decode("utf-8-sig"))))
    assert rows[:3] == [["'=2+2"], ["'=1+1"], ["<b>x</b>"]]


def test_a_pdf_is_a4_with_its_own_fonts_repeated_headers_and_page_numbers():
    table = Table(
        "t", "长表", [Field("n", "序号"), Field("x", "固碳量", digits=1)], [[n, 0.25] for n in range(90)]
    )
    pages = pypdf.PdfReader(
        io.BytesIO(report(Paragraph("δ¹³C，CO₂，g·m⁻²，草地"), table).render("pdf"))
    ).pages
    texts = ["".join(page.extract_text().split()) for page in pages]
    assert "δ¹³C，CO₂，g·m⁻²，草地" in texts[0]
    assert len(pages) > 1
    for index, (page, text) in enumerate(zip(pages, texts, strict=True), 1):
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
        assert ("序号固碳量" in text) == (index > 1)  # so long a table goes to an annex
        assert f"第{index}页共{len(pages)}页" in text
        for font in page["/Resources"]["/Font"].values():
            descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
            assert {"/FontFile2", "/FontFile3"} & set(descriptor)


@pytest.mark.parametrize("number_given", ["", "XL-2026-0001"])
def test_only_drafts_are_watermarked(number_given):
    made, draft = report(frame=replace(DRAFT, number=number_given), language="en"), not number_given
    assert ("DRAFT" in pdf_text(made.render("pdf"))) == draft
    assert any(b'string="DRAFT"' in part for part in members(made.render("docx")).values()) == draft
    assert (b"DRAFT" in members(made.render("xlsx"))["xl/worksheets/sheet1.xml"]) == draft


def test_the_frame_names_the_people_and_says_what_a_reader_must_know():
    frame = replace(
        DRAFT,
        number="XL-1",
        issued_by="李明",
        self_approval=True,
        demo=True,
        supersedes="XL-0",
        reason="更正",
    )
    made = report(frame=frame)
    cells = " ".join(str(value) for row in workbook(made.render("xlsx")).active.values for value in row)
    for text in (pdf_text(made.render("pdf")), word_text(made.render("docx")), cells):
        for expected in ("其其格", "王芳", "李明", "盖章", "虚构", "未经独立审核", "XL-0", "更正", "条款"):
            assert expected in text


def test_references_become_addresses_and_a_formula_too_long_for_excel_becomes_a_value():
    rows = [[n, Formula("[n]*[named.rate]", 2 * n)] for n in range(600)]
    rows[1][1] = Formula(f'SUM({ref("n", [0, 2, 3, 4])})&"[n]"', "9[n]")
    rows[2][1] = Formula(f"SUM({ref('n', range(0, 600, 2))})", 89700)
    total = Fact("合计", Formula("SUM([t.n])", 179700))
    data = report(
        Facts([Fact("率", 2, key="rate"), total]), Table("t", "a/b", [Field("n", "n"), Field("x", "x")], rows)
    ).render("xlsx")
    formulas = {(sheet, cell): formula for sheet, cell, formula, _ in formula_cells(data)}
    assert formulas["a b", "B4"] == "=A4*'报告'!$B$9"
    assert formulas["a b", "B5"] == '=SUM($A$4,$A$6:$A$8)&"[n]"'
    assert formulas["报告", "B10"] == "=SUM('a b'!$A$4:$A$603)"
    assert ("a b", "B6") not in formulas
    value = workbook(data)["a b"]["B6"]
    assert (value.value, value.fill.fgColor.rgb) == (89700, "FFFFF6DD")


@pytest.mark.parametrize("expression", ["[nowhere.x]", "[t.x#1]"])
def test_a_reference_to_nothing_is_an_error_not_an_empty_cell(expression):
    with pytest.raises(ValueError, match=r"not in the workbook|beyond"):
        report(Table("t", "t", [Field("x", "x")], [[Formula(expression, 1)]])).render("xlsx")


def test_working_tables_stay_off_the_page_and_long_ones_off_paper():
    tables = [
        Table(show, show, [Field("x", "x")], [[1]], show=show) for show in ("all", "screen", "workbook")
    ]
    assert [block["key"] for block in lay_out(tables, "en", printed=False)] == ["all", "screen"]
    assert [block["type"] for block in lay_out(tables, "en", printed=True)] == ["table", "paragraph"]


def test_a_working_tables_rows_are_made_once_and_only_for_the_workbook():
    made = []
    rows = Deferred(lambda: made.append(True) or [[1], [2]])
    working = report(Table("t", "t", [Field("x", "x")], rows, show="workbook"))
    assert lay_out(working.body.blocks, "en", printed=False) == made == []
    assert [row[0].value for row in workbook(working.render("xlsx"))["t"]["A4:A5"]] == [1, 2]
    assert made == [True]


def test_characters_that_no_font_has_are_known():
    assert fonts.undrawable("草地 δ¹³C CO₂ m⁻² ᠮ བ") == "བᠮ"


@pytest.mark.parametrize(
    "chart",
    [
        Chart(
            "t",
            Axis(kind="date"),
            Axis(),
            [
                Series("line", ["2008-01", "2008-02", "2008-03"], [1, None, 3], "a", [(0, 2), None, (2, 4)]),
                Series("bars", ["2008-01"], [2]),
            ],
        ),
        Chart(
            "t",
            Axis(inverted=True),
            Axis(),
            [Series("points", [5, 15], [24, 17], intervals=[(20, 28), None])],
            [Rule("x", 10, "r")],
            horizontal=True,
        ),
        Chart("t", Axis(), Axis(), [Series("points", [1, 2], [1.5, 1.8])], one_to_one=True),
        HeatMap(
            "t", [[1, None], [-2, 3]], Text("Rate", "速率"), extent=(0, 2, 0, 2), diverging=True, aspect=1
        ),
    ],
    ids=["dates", "depth", "scatter", "map"],
)
def test_each_sort_of_chart_is_drawn_in_colour_at_a_phones_width(chart):
    picture = Image.open(io.BytesIO(draw(chart, "zh", narrow=True))).convert("RGB")
    assert picture.width == 792
    assert sum(count for count, (r, g, _) in picture.getcolors(10**6) if g > r + 30) > 200


def test_a_wide_table_turns_its_page_and_a_long_code_stays_in_its_cell():
    fields = [Field("site", "样地"), *(Field(f"x{n}", f"指标 {n}", digits=2) for n in range(13))]
    made = report(Table("t", "宽表", fields, [["A" * 60, *[123456.78] * 13]]))
    data = made.render("pdf")
    pages = pypdf.PdfReader(io.BytesIO(data)).pages
    assert [page.mediabox.width > page.mediabox.height for page in pages] == [False, True, False]
    assert "A" * 60 not in pdf_text(data)
    assert "A" * 60 in "".join(pdf_text(data).split())
    sections = docx.Document(io.BytesIO(made.render("docx"))).sections
    assert [section.page_width > section.page_height for section in sections] == [False, True, False]
