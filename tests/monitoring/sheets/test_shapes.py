"""One set of profiles in every shape reads back equal, and two profiles are never read as one."""

from collections import defaultdict
from itertools import groupby, pairwise, product
from statistics import fmean
from typing import NamedTuple

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitoring.sheets import ReadOptions, SheetErrors, read_sheet
from monitoring.sheets.layouts.surveys import LAYERS, QUADRATS, bulk_density_g_cm3, year_of
from monitoring.wording import explain, locate
from tests.monitoring.sheets.forms import as_text, saved
from tests.monitoring.sheets.test_properties import seeded

SITE, POINT, YEAR, DEPTH, SOC, BD = HEADERS = [
    "样地编号",
    "样点编号",
    "年份",
    "土层(cm)",
    "有机碳(g/kg)",
    "容重(g/cm3)",
]


class Layer(NamedTuple):
    site: str
    point: str
    year: int
    top: int
    bottom: int
    soc: float
    bd: float

    @property
    def depth(self):
        return f"{self.top}-{self.bottom}"

    def cells(self, *without):
        cells = (self.site, self.point, self.year, self.depth, self.soc, self.bd)
        return [cell for header, cell in zip(HEADERS, cells, strict=True) if header not in without]


@st.composite
def surveys(draw):
    depths = [0, *sorted(draw(st.sets(st.sampled_from([5, 10, 20, 30, 50]), min_size=2, max_size=3)))]
    sites = draw(
        st.lists(st.sampled_from(["A", "XL01", "围封", "放牧"]), min_size=2, max_size=2, unique=True)
    )
    points = draw(st.lists(st.sampled_from(["1", "2", "P3"]), min_size=1, max_size=2, unique=True))
    return [
        Layer(site, point, year, *ends, draw(st.integers(20, 900)) / 10, draw(st.integers(80, 170)) / 100)
        for year, site, point in product((2015, 2020), sites, points)
        for ends in pairwise(depths)
    ]


def workbook(worksheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in worksheets.items():
        sheet = book.create_sheet(str(name))
        for row in rows:
            sheet.append(row)
    return saved(book)


def table(layers, *without):
    return [[h for h in HEADERS if h not in without], *(layer.cells(*without) for layer in layers)]


def grouped(layers, *names):
    groups = defaultdict(list)
    for layer in layers:
        groups[tuple(getattr(layer, name) for name in names)].append(layer)
    return groups


def per(layers, name, header):
    return workbook({key: table(own, header) for (key,), own in grouped(layers, name).items()})


def with_depths(layers, headers, cells):
    return as_text([[SITE, POINT, YEAR, *headers, SOC, BD], *([*x[:3], *cells(x), *x[5:]] for x in layers)])


def wide(layers, header_rows):
    profiles = grouped(layers, "site", "point", "year")
    depths = [layer.depth for layer in next(iter(profiles.values()))]
    rows = [[*name, *(x.soc for x in own), *(x.bd for x in own)] for name, own in profiles.items()]
    return as_text([*header_rows(depths), *rows])


def two_header_rows(depths):
    gap = [""] * (len(depths) - 1)
    return [[SITE, POINT, YEAR, SOC, *gap, BD, *gap], ["", "", "", *depths, *depths]]


def one_header_row(depths):
    names = [f"{name}_{depth.replace('-', '_')}cm" for name in ("soc_g_kg", "BD") for depth in depths]
    return [["site", "point", "year", *names]]


def wide_by_year(layers):
    rows = [
        [*name, first.soc, first.bd, second.soc, second.bd]
        for name, (first, second) in grouped(layers, "site", "point", "depth").items()
    ]
    return as_text([[SITE, POINT, DEPTH, *(f"{y}年{h}" for y in (2015, 2020) for h in (SOC, BD))], *rows])


def parallels(layers):
    rows = ([*x.cells(SOC), round(x.soc - 1, 1), round(x.soc + 1, 1)] for x in layers)
    return as_text([[SITE, POINT, YEAR, DEPTH, BD, "有机碳1(g/kg)", "有机碳2(g/kg)"], *rows])


def finer_density(layers):
    halves = [
        half
        for x in layers
        for half in (x._replace(bottom=(x.top + x.bottom) / 2), x._replace(top=(x.top + x.bottom) / 2))
    ]
    return workbook({"有机碳": table(layers, BD), "容重": table(halves, SOC)})


def bands(layers):
    rows = [table([], YEAR)[0]]
    for year, own in groupby(layers, lambda layer: layer.year):
        rows += [[f"{year}年"], *table(own, YEAR)[1:]]
    return as_text(rows)


def titled_blocks(layers):
    blocks = groupby(layers, lambda layer: layer.year)
    return as_text([row for year, own in blocks for row in ([f"{year}年 土壤调查表"], *table(own, YEAR), [])])


def as_above(layers):
    rows = table(layers)
    blanked = [
        [cell if at > 2 or cell != above[at] else "" for at, cell in enumerate(row)]
        for above, row in pairwise(rows)
    ]
    return as_text([rows[0], *blanked])


def form(layers, key, link):
    profiles = list(grouped(layers, "site", "point", "year").items())
    parent = [
        ["site", "point", "year", key],
        *([*name, index] for index, (name, _) in enumerate(profiles, 1)),
    ]
    rows = [[*x[3:], index] for index, (_, own) in enumerate(profiles, 1) for x in own]
    return workbook(
        {"form": parent, "layers": [["g/top_cm", "g/bottom_cm", "g/soc_g_kg", "BD", link], *rows]}
    )


def rings(layers):
    rows = ([*x.cells(BD), 95.5, round(95.5 + 100 * x.bd, 1)] for x in layers)
    return as_text([[*HEADERS[:5], "环刀重(g)", "环刀+干土重(g)"], *rows])


def packed(layers):
    return as_text(
        [["样品编号", YEAR, SOC, BD], *([f"{x.site}-{x.point}-{x.depth}", x.year, *x[5:]] for x in layers)]
    )


def with_litter_and_rest(layers):
    rows = [HEADERS]
    for name, own in grouped(layers, "site", "point", "year").items():
        rows += [[*name, "-3-0", 380, 0.1], *table(own)[1:], [*name, f">{own[-1].bottom}", 2, 1.5]]
    return as_text(rows)


SHAPES = {
    "long": (lambda layers: as_text(table(layers)), {}),
    "worksheet per year": (lambda layers: per(layers, "year", YEAR), {}),
    "worksheet per site": (lambda layers: per(layers, "site", SITE), {"worksheet": "*"}),
    "worksheet per depth": (lambda layers: per(layers, "depth", DEPTH), {}),
    "worksheet per site and year": (
        lambda layers: workbook(
            {f"{s} {y}": table(own, SITE, YEAR) for (s, y), own in grouped(layers, "site", "year").items()}
        ),
        {"worksheet": "*"},
    ),
    "worksheet per quantity": (
        lambda layers: workbook({"C": table(layers, BD), "D": table(layers, SOC)}),
        {},
    ),
    "finer density": (finer_density, {}),
    "wide, two header rows": (lambda layers: wide(layers, two_header_rows), {}),
    "wide, one header row": (lambda layers: wide(layers, one_header_row), {}),
    "wide by year": (wide_by_year, {}),
    "parallels": (parallels, {}),
    "bands": (bands, {}),
    "titled blocks": (titled_blocks, {}),
    "as above": (as_above, {"fill_down": True}),
    "Kobo": (lambda layers: form(layers, "_index", "_parent_index"), {}),
    "ODK": (lambda layers: form(layers, "KEY", "PARENT_KEY"), {}),
    "rings": (rings, {"constants": {"ring_volume_cm3": "100"}}),
    "packed": (packed, {}),
    "bottoms": (lambda layers: with_depths(layers[::-1], ["下限(cm)"], lambda x: [x.bottom]), {}),
    "thicknesses": (lambda layers: with_depths(layers, ["厚度(cm)"], lambda x: [x.bottom - x.top]), {}),
    "negative": (lambda layers: with_depths(layers, ["top", "bottom"], lambda x: [-x.top, -x.bottom]), {}),
    "metres": (
        lambda layers: with_depths(layers, ["top_m", "bottom_m"], lambda x: [x.top / 100, x.bottom / 100]),
        {},
    ),
    "equal headers": (lambda layers: with_depths(layers, ["深度(cm)"] * 2, lambda x: [x.top, x.bottom]), {}),
    "litter and open bottom": (with_litter_and_rest, {}),
    "spreads": (lambda layers: as_text(table(x._replace(soc=f"{x.soc}±1.3ab") for x in layers)), {}),
    "months": (
        lambda layers: as_text(
            [
                [SITE, POINT, "采样时间", *HEADERS[3:]],
                *table(x._replace(year=f"{x.year}年8月") for x in layers)[1:],
            ]
        ),
        {},
    ),
}


def stocks(rows):
    """Profile → t C/hm², with each layer's parallels averaged."""
    layers = defaultdict(list)
    for row in rows:
        values = row.values
        layers[
            values["site"], values["point"], year_of(values), values["top_cm"], values["bottom_cm"]
        ].append(values)
    totals = defaultdict(float)
    for (*name, top, bottom), own in layers.items():
        carbon = fmean(values["soc_g_kg"] for values in own if values.get("soc_g_kg") is not None)
        totals[*name] += carbon * fmean(filter(None, map(bulk_density_g_cm3, own))) * (bottom - top) / 10
    return dict(totals)


def stock(layers):
    return sum(x.soc * x.bd * (x.bottom - x.top) / 10 for x in layers)


def answered(content, sheet=LAYERS, **stated):
    """Read, taking the first answer to each question. Everything said on the way must have its words."""
    options = ReadOptions(**stated)
    for _ in range(4):
        try:
            read = read_sheet(content, sheet, options)
        except SheetErrors as errors:
            problem = errors.problems[0]
            assert problem.answers, locate(problem, "en")
            assert all(explain(a["label"], "zh") != explain(a["label"], "en") for a in problem.answers)
            assert locate(problem, "zh") != locate(problem, "en")
            options = options.changed(problem.answers[0]["changes"])
        else:
            assert all(explain(said, "zh") != explain(said, "en") for said in read.notes)
            return read
    raise AssertionError(f"still asking after {options}")


@pytest.mark.parametrize("shape", SHAPES)
@seeded(4)
@given(layers=surveys())
def test_every_shape_reads_back_equal(shape, layers):
    write, options = SHAPES[shape]
    read = read_sheet(write(layers), LAYERS, ReadOptions(**options))
    expected = {name: stock(own) for name, own in grouped(layers, "site", "point", "year").items()}
    assert stocks(read.rows) == pytest.approx(expected)
    assert all(explain(said, "zh") != explain(said, "en") for said in read.notes)


LABELS = [("围封", "放牧"), ("I", "II"), (1, 2), (2015, 2020), (0.5, 1.5), ("CK", "N1"), ("2015年", "2020年")]
COLUMNS = ["处理", "区组", "Plot", "监测期", "Treatment", "X", "坡位", "备注", "样地名称", ""]


@seeded(120)
@given(
    layers=surveys(),
    labels=st.sampled_from(LABELS),
    way=st.sampled_from(["worksheet", "band", "title", "first row only", "column", "column", "interleaved"]),
    header=st.sampled_from(COLUMNS),
    without=st.sampled_from([(), (SITE,), (POINT,)]),
    single=st.booleans(),
)
def test_two_profiles_are_never_merged(layers, labels, way, header, without, single):
    """The same point in two years, with the year replaced by anything else that tells them apart."""
    own = [x for x in layers if x[:2] == layers[0][:2] and not (single and x.top)]
    profiles = dict(zip(labels, grouped(own, "year").values(), strict=True))
    tables = {label: table(profile, YEAR, *without) for label, profile in profiles.items()}
    head = table([], YEAR, *without)[0]
    if way == "worksheet":
        content = workbook(tables)
    elif way == "band":
        content = as_text([head, *(row for k, rows in tables.items() for row in ([f"处理 {k}"], *rows[1:]))])
    elif way == "title":
        content = as_text([row for label, rows in tables.items() for row in ([f"{label} 样地"], *rows)])
    else:
        rows = [
            (place, [*row, "" if place and way == "first row only" else label])
            for label, rows in tables.items()
            for place, row in enumerate(rows[1:])
        ]
        rows = sorted(rows, key=lambda entry: entry[0]) if way == "interleaved" else rows
        content = as_text([[*head, header], *(row for _, row in rows)])
    read = answered(content)
    assert sorted(stocks(read.rows).values()) == pytest.approx(sorted(map(stock, profiles.values())))


HEAD = "site,point,depth,soc_g_kg,BD"


def codes(read):
    return [said.code.removeprefix("sheets.") for said in read.notes]


def test_parallels_that_differ_only_in_measurements_and_serial_numbers_are_not_questioned():
    rows = "A,1,0-10,19,1.2,1,7.1\nA,1,0-10,21,1.2,2,7.3\nA,1,10-20,9,1.4,3,7.6\nA,1,10-20,11,1.4,4,7.9"
    assert stocks(read_sheet(f"{HEAD},序号,pH\n{rows}".encode(), LAYERS).rows) == {("A", "1", None): 38}


def test_an_unread_treatment_or_gravel_column_is_pointed_out():
    read = read_sheet(
        f"{HEAD},处理,Stone content,pH\nA,1,0-10,20,1.2,x,5,7\nB,2,0-10,9,1.2,y,5,7".encode(), LAYERS
    )
    assert {said.code: said.values["headers"] for said in read.notes} == {
        "sheets.relevant_columns": ["处理", "Stone content"],
        "sheets.ignored_columns": ["pH"],
    }


def test_stacked_thicknesses_of_two_treatments_are_not_one_deep_profile():
    text = "site,point,处理,thickness_cm,soc_g_kg,BD\nA,1,x,10,20,1.2\nA,1,x,10,10,1.4\nA,1,y,10,30,1.2\nA,1,y,10,15,1.4"
    assert stocks(answered(text.encode()).rows) == {("A-x", "1", None): 38, ("A-y", "1", None): 57}


def test_months_of_one_year_are_kept_apart():
    text = f"{HEAD},date\nA,1,0-10,20,1.2,2020-05\nA,1,0-10,30,1.2,2020年9月"
    assert sorted(stocks(answered(text.encode()).rows).values()) == [24, 36]


def test_a_rock_row_ends_its_profile_on_bedrock():
    read = read_sheet(f"{HEAD}\nA,1,0-10,20,1.2\nA,1,基岩,,\nA,2,0-10,20,1.2".encode(), LAYERS)
    assert [row.values.get("bedrock") for row in read.rows] == [True, None]


def test_overlapping_carbon_layers_are_not_cut_into_false_parallels():
    read = read_sheet(f"{HEAD}\nA,1,0-10,20,\nA,1,0-20,15,\nA,1,0-5,,1.2\nA,1,5-20,,1.3".encode(), LAYERS)
    assert [row.values["bottom_cm"] for row in read.rows] == [10, 20, 5, 20]


def test_a_worksheet_of_bulk_density_by_site_is_borrowed_on_request():
    carbon = [[SITE, POINT, DEPTH, SOC], ["A", "P1", "0-20", 20], ["A", "P2", "0-20", 10]]
    content = workbook({"C": carbon, "D": [[SITE, DEPTH, BD], ["A", "0-10", 1.0], ["A", "10-20", 1.4]]})
    with pytest.raises(SheetErrors, match="could_borrow"):
        read_sheet(content, LAYERS)
    read = answered(content)
    assert stocks(read.rows) == {("A", "P1", None): 48, ("A", "P2", None): 24}
    assert all("site's mean" in row.values["remarks"] for row in read.rows)


def test_bulk_density_by_site_does_not_go_to_the_point_that_has_the_default_code():
    carbon = [[SITE, POINT, DEPTH, SOC], ["A", "1", "0-20", 20], ["A", "2", "0-20", 10]]
    content = workbook({"C": carbon, "D": [[SITE, DEPTH, BD], ["A", "0-20", 1.2]]})
    assert stocks(answered(content).rows) == {("A", "1", None): 48, ("A", "2", None): 24}


def test_a_column_with_no_header_is_named_by_its_letter():
    text = "site,,depth,soc_g_kg,BD\nA,P9,0-20,30,1.2"
    assert stocks(answered(text.encode(), columns={"@B": "point"}).rows) == {("A", "P9", None): 72}


def test_a_label_on_only_one_of_two_profiles_tells_them_apart():
    text = f"{HEAD},X\nA,1,0-10,20,1.2,\nA,1,10-20,10,1.4,\nA,1,0-10,30,1.2,fenced\nA,1,10-20,15,1.4,fenced"
    with pytest.raises(SheetErrors, match="apart_by_column"):
        read_sheet(text.encode(), LAYERS)


def test_heights_count_down_from_the_mineral_surface():
    text = "site,point,top,bottom,soc_g_kg,BD\nA,1,3,0,380,0.1\nA,1,0,-10,20,1.2\nA,1,-10,-20,10,1.4"
    assert stocks(answered(text.encode()).rows) == {("A", "1", None): 38}


def test_a_stock_beside_the_content_is_not_taken_for_it():
    text = "Site ID,Plot,depth,% organic carbon (OC),OC (Mg/ha),BD\nA,7,0-10,2,24,1.2"
    assert stocks(answered(text.encode()).rows) == {("A", "7", None): 24}


def test_headers_that_are_only_depths_take_their_quantity_from_the_worksheet():
    head = [SITE, POINT, "0-10cm", "10-20cm"]
    content = workbook({"有机碳(%)": [head, ["A", 1, 2, 1]], "容重": [head, ["A", 1, 1.2, 1.4]]})
    assert stocks(read_sheet(content, LAYERS).rows) == {("A", "1", None): 38}


def test_codes_that_join_into_the_same_text_are_refused():
    text = "a,b,point,depth,soc_g_kg,BD\n1-1,2,P,0-10,20,1.2\n1,1-2,P,0-10,30,1.2"
    with pytest.raises(SheetErrors) as caught:
        read_sheet(text.encode(), LAYERS, ReadOptions(columns={"a+b": "site"}))
    assert [problem.note.code for problem in caught.value.problems] == ["sheets.codes_collide"]


def test_skipping_leaves_out_the_whole_profile_but_settles_no_question():
    text = f"{HEAD}\nA,1,0-10,20,1.2\nA,2,0-10,x,1.2\nA,2,10-20,10,1.4"
    read = read_sheet(text.encode(), LAYERS, ReadOptions(skip_bad=True))
    assert [row.number for row in read.rows] == [2]
    assert [(record.name, record.rows) for record in read.left_out] == [("A · 2", (("", 3), ("", 4)))]
    with pytest.raises(SheetErrors, match="unit_needed"):
        read_sheet(text.replace("soc_g_kg", "SOC").encode(), LAYERS, ReadOptions(skip_bad=True))


def test_equal_quadrats_of_two_treatments_do_not_count_once():
    text = "site,quadrat,year,处理,cover_percent\nA,1,2020,围封,50\nA,1,2020,放牧,50"
    assert [row.values["site"] for row in answered(text.encode(), QUADRATS).rows] == ["A-围封", "A-放牧"]


def test_a_joined_row_knows_the_cells_it_came_from():
    layers = [Layer("A", "1", 2020, 0, 10, 20, 1.2)]
    read = read_sheet(workbook({"C": table(layers, BD), "D": table(layers, SOC)}), LAYERS)
    assert {("C", 2, 4), ("D", 2, 4)} <= set(read.places(read.rows[0]))
    assert "joined_rows" in codes(read)


def test_soil_with_no_known_bottom_does_not_end_on_bedrock():
    read = read_sheet(f"{HEAD},bedrock\nA,1,0-10,20,1.2,yes\nA,1,>10,5,1.4,yes".encode(), LAYERS)
    assert [row.values["bedrock"] for row in read.rows] == [False]


def test_a_blank_never_takes_a_code_from_under_another_heading():
    text = f"{HEAD}\nA,1,0-10,20,1.2\nB,,,,\n,2,0-10,30,1.2"
    with pytest.raises(SheetErrors, match="empty_cell"):
        read_sheet(text.encode(), LAYERS, ReadOptions(fill_down=True))


def test_points_of_one_site_from_two_worksheets_are_pointed_out_and_can_be_parted():
    head = HEAD.split(",")
    content = workbook(
        {"区组1": [head, ["A", 1, "0-10", 30, 1.2]], "区组2": [head, ["A", 2, "0-10", 20, 1.2]]}
    )
    assert "pooled" in codes(answered(content))
    parted = answered(content, columns={"site+@sheet": "site"})
    assert stocks(parted.rows) == {("A-区组1", "1", None): 36, ("A-区组2", "2", None): 24}
    assert "pooled" not in codes(parted)


def test_a_remark_on_one_parallel_splits_them_only_if_it_names_a_treatment():
    def remarked(text):
        rows = f"A,1,0-10,19,1.2,{text}\nA,1,0-10,21,1.2,\nA,1,10-20,9,1.4,{text}\nA,1,10-20,11,1.4,"
        return f"{HEAD},备注\n{rows}".encode()

    for text in ("暗棕色", "black rock"):
        assert stocks(read_sheet(remarked(text), LAYERS).rows) == {("A", "1", None): 38}
    for text in ("围栏内", "grazed side", "2020年补采"):
        with pytest.raises(SheetErrors, match="apart_by_column"):
            read_sheet(remarked(text), LAYERS)


def two_points(by, first, second):
    head, one, other = HEAD.split(","), ["A", 1, "0-10", 30, 1.2], ["A", 2, "0-20", 10, 1.2]
    if by == "worksheet":
        return workbook({first: [head, one], second: [head, other]})
    if by == "band":
        return workbook({"x": [head, [first], one, [second], other]})
    return workbook({"x": [[*head, by], [*one, first], [*other, second]]})


@pytest.mark.parametrize(
    ("by", "first", "second"),
    [
        ("worksheet", "围封", "放牧"),
        ("worksheet", "N0", "N10"),
        ("band", "围封", "放牧"),
        ("处理", "a", "b"),
        ("类别", "围封", "放牧"),
    ],
)
def test_points_of_two_treatments_make_one_site_only_on_purpose(by, first, second):
    content, options = two_points(by, first, second), ReadOptions(worksheet="*")
    with pytest.raises(SheetErrors, match="mixed_points") as asked:
        read_sheet(content, LAYERS, options)
    parted = answered(content, worksheet="*")
    assert stocks(parted.rows) == {(f"A-{first}", "1", None): 36, (f"A-{second}", "2", None): 24}
    pooled = read_sheet(content, LAYERS, options.changed(asked.value.problems[0].answers[-1]["changes"]))
    assert stocks(pooled.rows) == {("A", "1", None): 36, ("A", "2", None): 24}


@pytest.mark.parametrize("by", ["worksheet", "band", "campaign", "批"])
def test_points_of_two_years_keep_their_years(by):
    read = answered(two_points(by, "2015", "2020"))
    assert stocks(read.rows) == {("A", "1", 2015): 36, ("A", "2", 2020): 24}
