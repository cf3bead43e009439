"""How the soil of a report was sampled and analysed, and to what depth it is counted."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from monitoring.calculations.schemas.surveys import LayerRow, VisitName
from monitoring.sheets.layouts.surveys import LAB_METHOD, PATTERN
from monitoring.sheets.spec import Column
from monitoring.text import Text
from reports.content.terms import down_to
from reports.document import Block, Fact, Facts, Heading, Paragraph
from reports.words import Words, between, fill, listed, say

STANDARD_DEPTH_CM = 100
NOT_RECORDED = Text("not recorded", "未记录")
_OTHER_DEPTH = Text(
    "Soil is counted to {depth}, not the 0–100 cm of 草地土壤固碳核算技术规程 (a draft). "
    "Compare it only with results of the same depth.",
    "土壤核算深度为 {depth}，不是《草地土壤固碳核算技术规程》（草案）规定的 0–100 cm，只能与同一深度的结果比较。",
)
_COUNTED = Text("{what} ({n} profiles)", "{what}（{n} 个剖面）")


def depth_notice(depths_cm: Iterable[float]) -> list[Block]:
    others = sorted(set(depths_cm) - {STANDARD_DEPTH_CM})
    return [Paragraph(fill(_OTHER_DEPTH, depth=down_to(depth)), small=True) for depth in others]


def _dates(dates: Sequence[str | None], language: str) -> Words:
    known = [date for date in dates if date]
    parts = [(between(min(known), max(known)), len(known))] if known else []
    if len(known) < len(dates):
        parts.append((NOT_RECORDED, len(dates) - len(known)))
    return listed((fill(_COUNTED, what=what, n=n) for what, n in parts), language)


def _choices(column: Column, values: Iterable[str | None], language: str) -> Words:
    counts = Counter(
        say(column.display(value, language) if value else NOT_RECORDED, language) for value in values
    )
    if len(counts) == 1:
        return next(iter(counts))
    return listed((fill(_COUNTED, what=what, n=n) for what, n in counts.most_common()), language)


def described(layers: Sequence[LayerRow], profiles: Iterable[VisitName], language: str) -> list[Block]:
    """Of the profiles that count."""
    first_rows: dict[tuple[str, str, int | None], LayerRow] = {}
    for row in layers:
        date = row.get("date")
        first_rows.setdefault(
            (row["site"], row["point"], row.get("year") or (int(date[:4]) if date else None)), row
        )
    used = dict.fromkeys((each["site"], each["point"], each["year"]) for each in profiles)
    rows = {key: first_rows[key] for key in used if key in first_rows}
    if not rows:
        return []
    dates: dict[int, list[str | None]] = defaultdict(list)
    for (_, _, year), row in rows.items():
        dates[year or 0].append(row.get("date"))
    dated = Text("Sampling dates, {year}", "{year} 年采样日期")
    facts = [
        Fact(fill(dated, year=year) if year else Text("Sampling dates", "采样日期"), _dates(own, language))
        for year, own in sorted(dates.items())
    ]
    facts += [
        Fact(PATTERN.name, _choices(PATTERN, (row.get("pattern") for row in rows.values()), language)),
        Fact(
            LAB_METHOD.name, _choices(LAB_METHOD, (row.get("lab_method") for row in rows.values()), language)
        ),
    ]
    return [Heading(Text("Sampling and analysis", "采样与测定")), Facts(facts)]
