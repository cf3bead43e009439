"""Blank workbooks to fill in, and the description of a sheet that they share with its help page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import IO, Any

from monitoring.sheets.reading import INSTRUCTIONS
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.writing import HEADER_STYLE, TypedWorkbook, column_width
from monitoring.text import Text

YES_NO = (Text("yes", "是"), Text("no", "否"))
_PREPARED_ROWS = 5000
_EXAMPLE = Text("Example: {}", "示例：{}")
_HEADINGS = (
    Text("Column", "列名"),
    Text("Required", "必填"),
    Text("Allowed values", "取值"),
    Text("Example", "示例"),
    Text("Other units, if named in the header", "其他可用单位（须写在表头）"),
    Text("Explanation", "解释"),
)
_KINDS = {
    "text": Text("text, up to {} characters", "文字，最多 {} 字"),
    "date": Text("a date, year first", "日期，年份在前"),
    "number": Text("a number", "数值"),
    "integer": Text("a whole number", "整数"),
}
_ADVICE = Text(
    "One record a row. Shaded headers are required. Leave unmeasured values empty, never 0.",
    "每行一条记录。深色表头为必填列。未测的值请留空，不要填 0。",
)


@dataclass(frozen=True)
class Description:
    label: str
    required: bool
    allowed: str
    example: str
    other_units: str
    help: str
    other_names: str


def _choices(column: Column, language: str | None) -> list[str]:
    names = YES_NO if column.kind == "bool" else [choice.name for choice in column.choices]
    return [name.pick(language) for name in names]


def describe(column: Column, language: str | None) -> Description:
    join = Text(", ", "、").pick(language).join
    allowed = join(_choices(column, language)) or _KINDS[column.kind].pick(language).format(column.max_length)
    example = column.example
    if isinstance(example, bool):
        example = YES_NO[not example].pick(language)
    names = [*column.name, column.key, *column.headers, *column.aliases]
    names += [other.name.pick(language) for other in column.alternatives]
    return Description(
        column.label(language),
        column.required,
        f"{allowed} {column.limits}" if column.limits else allowed,
        "" if example is None else str(column.display(example, language)),
        join(column.other_units),
        column.help.pick(language) if column.help else "",
        join(name for name in dict.fromkeys(names) if name != column.name.pick(language)),
    )


def _validation(column: Column, language: str | None) -> dict[str, Any]:
    """A warning, not a bar: `/` and a value with its unit are read too."""
    about = describe(column, language)
    example = _EXAMPLE.pick(language).format(about.example) if about.example else ""
    rule: dict[str, Any] = {
        "validate": "any",
        "input_message": "\n".join(filter(None, (about.allowed, example, about.help)))[:255],
        "error_type": "warning",
        "error_message": about.allowed[:255],
    }
    choices = _choices(column, language)
    if choices and len(",".join(choices)) <= 255 and not any("," in choice for choice in choices):
        return {**rule, "validate": "list", "source": choices}
    if column.kind == "date":
        return {**rule, "validate": "date", "criteria": ">=", "value": date(1927, 1, 1)}
    if column.limits:
        low, high = column.limits.low, column.limits.high
        ends = {"minimum": -1e15 if low is None else low, "maximum": 1e15 if high is None else high}
        return {**rule, "validate": "decimal", "criteria": "between", **ends}
    return rule


def write_template(
    stream: IO[bytes], sheets: Sequence[Sheet], language: str | None, rows: Sequence[Mapping[str, Any]] = ()
) -> None:
    """A worksheet for each sheet, then instructions. `rows` start off the first, as with sample codes.

    The example stays out of the table, where it could be imported by mistake.
    """
    with TypedWorkbook(stream) as workbook:
        for sheet in sheets:
            page = workbook.table(sheet.title.pick(language), [], [])
            for position, column in enumerate(sheet.columns):
                label = column.label(language)
                code = {"text": "@", "choice": "@", "date": "yyyy-mm-dd"}.get(column.kind, "General")
                page.set_column(position, position, column_width(label), workbook.style(num_format=code))
                shade = {"bg_color": "#2F6B3A", "font_color": "#FFFFFF"} if column.required else {}
                workbook.put(page, 0, position, label, **{**HEADER_STYLE, **shade})
                page.data_validation(1, position, _PREPARED_ROWS, position, _validation(column, language))
            for number, row in enumerate(rows if sheet is sheets[0] else (), 1):
                for position, column in enumerate(sheet.columns):
                    workbook.put(page, number, position, column.display(row.get(column.key), language))
        _instructions(workbook, sheets, language)


def _instructions(workbook: TypedWorkbook, sheets: Sequence[Sheet], language: str | None) -> None:
    page = workbook.book.add_worksheet(INSTRUCTIONS.pick(language))
    for position, width in enumerate((30, 9, 36, 20, 32, 50)):
        page.set_column(position, position, width)
    lines: list[tuple[Sequence[str], dict[str, Any]]] = [([_ADVICE.pick(language)], {})]
    for sheet in sheets:
        lines += [([], {}), ([sheet.title.pick(language)], {"bold": True, "font_size": 13})]
        if sheet.help:
            lines.append(([sheet.help.pick(language)], {}))
        lines.append(([heading.pick(language) for heading in _HEADINGS], HEADER_STYLE))
        for about in (describe(column, language) for column in sheet.columns):
            required = YES_NO[0].pick(language) if about.required else ""
            cells = [about.label, required, about.allowed, about.example, about.other_units, about.help]
            lines.append((cells, {"text_wrap": True, "valign": "top"}))
    for number, (texts, style) in enumerate(lines):
        for position, text in enumerate(texts):
            workbook.put(page, number, position, text, **style)
