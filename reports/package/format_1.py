"""Packages of format 1, which releases 1.0.0 and 1.1.0 issued, carry no content.

Their workbook stands in for it. Its figures are traced by value, its formulas are worked out, and the other files
are compared with it. The few facts about those releases that this needs cannot change any more.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from reports.package.compare import Difference
from reports.package.content import figures, misprinted, worked_out
from reports.package.evaluation import Evaluator, UnknownFormula
from reports.package.matching import matched, workbook_rows
from reports.package.printed import Printed
from reports.package.sources import Sources, equal
from reports.package.workbooks import Workbook, rows_of

# Clauses, levels of significance and examples in the sentences of those releases.
_CONSTANTS = (
    *("2.0", "2.2", "2.25", "2.3", "3.2", "4.1", "4.2", "5.1", "5.2", "5.5", "6.1", "6.2", "7.3", "12.011"),
    *("0.01", "0.05", "0.15", "0.42", "0.5", "0.70", "0.8", "0.80", "0.975", "1.00", "1.10", "1.12"),
)
_INPUT_SHEETS, _FIRST_INPUT_ROW = ("Input - ", "输入-"), 4
_SUMMARY_SHEETS, _SUMMARY_KEY = ("Report", "报告"), re.compile("→ |Blue values are inputs|蓝色数值为输入数据")
_NUMBERING = re.compile(r"(?:(?:表|图|Table |Figure )?\d+  |\(\d+\) )")
_POINTS_TO_WORKBOOK = re.compile(
    r"“.*”（共 \d+ 行）见本报告的 XLSX 工作簿。|“.*” \(\d+ rows\) is in the workbook of this report\.|"
    r"其余 \d+ 行见本报告的 XLSX 工作簿。|The other \d+ rows are in the workbook of this report\."
)
_LONGEST_TEXT = 30_000  # a cell holds little more
_INPUT_ROW = re.compile(r"(inputs/[^#]*)#/(\d+)/.*?( \(days\))?")


def constants(sources: Sources) -> list[str]:
    """With the thickness of each layer and the depth to which it counts, which the working printed."""
    values, depths = sources.values, set()
    for name, top in values.items():
        if name.endswith("/top_cm"):
            layer = name.removesuffix("top_cm")
            depths |= {values.get(f"{layer}bottom_cm", top) - top, values.get(f"{layer}counted_cm", 0) + top}
    return [*_CONSTANTS, *(f"{depth:.6g}" for depth in depths)]


def wrong_formulas(workbook: Workbook) -> Iterator[Difference]:
    """Those that do not give the figure that their cell shows."""
    evaluator = Evaluator(workbook)
    for name, address, cell, value in figures(workbook):
        if "formula" in cell and (given := worked_out(evaluator, name, cell)) != value:
            try:
                evaluator.value(cell["formula"], name)
            except UnknownFormula:
                given = cell["formula"]
            if given is not None:
                yield Difference(f"{name}!{address}", value, given)


def _input_tables(sources: Sources) -> list[dict[int, list[tuple[float, bool]]]]:
    """The numbers of each row, and whether each is a date, which a sheet may show as text instead."""
    tables: dict[str, dict[int, list[tuple[float, bool]]]] = defaultdict(lambda: defaultdict(list))
    for name, value in sources.values.items():
        if (match := _INPUT_ROW.fullmatch(name)) and not name.endswith("down)"):
            tables[match[1]][int(match[2]) + _FIRST_INPUT_ROW].append((value, bool(match[3])))
    return [{}, *tables.values()]


def _unlike(
    name: str, rows: dict[int, list[float]], table: dict[int, list[tuple[float, bool]]]
) -> Iterator[Difference]:
    for number in sorted({*rows, *table}):
        left, extra = list(table.get(number, ())), []
        for value in rows.get(number, ()):
            if twin := next((each for each in left if equal(each[0], value)), None):
                left.remove(twin)
            else:
                extra.append(value)
        lacking = [value for value, is_date in left if not is_date]
        if extra or lacking:
            yield Difference(f"{name}!{number}", *(", ".join(map(str, side)) for side in (extra, lacking)))


def wrong_inputs(workbook: Workbook, sources: Sources) -> Iterator[Difference]:
    """Each input sheet has the numbers of one input table, row by row."""
    tables = _input_tables(sources)
    for name, sheet in workbook.items():
        if name.startswith(_INPUT_SHEETS):
            rows = {n: [v for v in row if isinstance(v, float)] for n, row in rows_of(sheet).items()}
            yield from min((list(_unlike(name, rows, table)) for table in tables), key=len)


def _plain(text: str) -> str:
    return "".join(c for c in text[:_LONGEST_TEXT].strip() if c.isprintable() and c not in " \ufffd")[:20_000]


def unlike_workbook(printed: Printed, workbook: Workbook) -> Iterator[Difference]:
    """What is printed otherwise than the workbook has it. Marks each row that agrees."""
    stored, numbers = workbook_rows(workbook), {id(row): n for n, row in enumerate(printed["rows"], 1)}
    for row, name, agrees in matched(printed["rows"], stored):
        if agrees:
            row["prints"] = name
        else:
            yield misprinted(numbers[id(row)], row, stored[name])
    sentences = {
        name: _plain(row[0]) for name, row in stored.items() if len(row) == 1 and isinstance(row[0], str)
    }
    whole, known, said = "\n".join(sentences.values()), set(sentences.values()), []
    for row in (row for row in printed["rows"] if len(row["cells"]) == 1):
        text = row["cells"][0]
        said.append(_plain(text))
        unnumbered = text[match.end() :] if (match := _NUMBERING.match(text)) else text
        lines = map(_plain, _POINTS_TO_WORKBOOK.sub("", unnumbered).split("\n"))
        if _plain(unnumbered) not in known and not all(line in whole for line in lines):
            yield Difference(f"¶ {numbers[id(row)]}", text, "")
    everything = "".join([*said, *(_plain(row["cells"][0]) for row in printed["rows"])])
    for name, sentence in sentences.items():
        in_summary = name.rpartition("!")[0] in _SUMMARY_SHEETS and not _SUMMARY_KEY.match(
            str(stored[name][0])
        )
        if in_summary and sentence[:10_000] not in everything:
            yield Difference(name, "", stored[name][0])
