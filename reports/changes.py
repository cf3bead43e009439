"""What differs between a report and the one it supersedes: results first, then settings, inputs and files.

A change is {"what", "before", "after"}, each {"en": …, "zh": …}.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from monitoring.calculations import calculation
from monitoring.sheets.spec import Sheet
from monitoring.text import Text
from reports import package
from reports.document import Figures, Snapshot, Table, Verdict
from reports.frame import compose
from reports.render import cells
from reports.words import MISSING, say

Change = dict[str, dict[str, str]]
Row = Mapping[str, Any]
# What identifies a thing → (its name, its parts as {name: value}), with all words in both languages.
Things = dict[Any, tuple[Text, dict[Text, Text]]]

_PRESENT, _ABSENT = Text("included", "有"), Text("not included", "无")
_NAMING_CELLS = 3
_WITHIN = ("top_cm", "bottom_cm", "replicate")  # tell the rows of one record apart
_PLACING = ("year", "top_cm", "replicate")


def _both(worded: Any) -> Text:
    return Text(worded("en"), worded("zh"))


def _joined(parts: Iterable[Text]) -> Text:
    named = [part for part in parts if part.en]
    return _both(lambda language: " · ".join(part.pick(language) for part in named))


def _numbered(keys: Iterable[Any]) -> Iterator[tuple[Any, int]]:
    """Equal keys are told apart by their order."""
    seen: Counter[Any] = Counter()
    for key in keys:
        seen[key] += 1
        yield key, seen[key]


def _differences(before: Things, after: Things) -> Iterator[Change]:
    for key in dict.fromkeys([*after, *before]):
        name = (after.get(key) or before[key])[0]
        if key in before and key in after:
            old, new = before[key][1], after[key][1]
            missing = Text(MISSING, MISSING)
            differing = [
                (_joined([name, p]), old.get(p, missing), new.get(p, missing)) for p in {**new, **old}
            ]
        else:
            differing = [(name, _ABSENT, _PRESENT) if key in after else (name, _PRESENT, _ABSENT)]
        for what, was, now in differing:
            if was != now:
                yield {"what": what._asdict(), "before": was._asdict(), "after": now._asdict()}


def _distinct_headers(table: Table, language: str) -> list[str]:
    """An interval is named after the figure before it, since a table may have several with one heading."""
    headers = [cells.header(field, language) for field in table.fields]
    return [
        f"{say(table.fields[at - 1].label, language)} · {header}" if at and field.interval else header
        for at, (field, header) in enumerate(zip(table.fields, headers, strict=True))
    ]


def _rows(table: Table, language: str) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """A row is named by its first cell and the words that follow it, such as a site and a depth."""
    headers = _distinct_headers(table, language)
    for row in cells.rows_of(table):
        shown = cells.shown_row(table, row, language)
        naming = [
            shown[index]
            for index, field in enumerate(table.fields[:_NAMING_CELLS])
            if index == 0 or (not field.interval and isinstance(cells.value_of(row[index]), str | Text))
        ]
        if table.form and table.fields[-1].key == "remarks":  # which start by saying what the row is
            naming += [part.strip() for part in shown[-1].replace("；", ";").split(";")[:2]]
        yield " ".join(dict.fromkeys("\n".join(naming).split("\n"))), list(zip(headers, shown, strict=True))


def _said(snapshot: Snapshot, language: str) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """The verdicts, headline figures and main table, as printed."""
    body = compose(snapshot, language)
    for block in body.blocks:
        if isinstance(block, Verdict):
            yield Text("Verdict", "结论").pick(language), [("", cells.shown(block.text, language))]
        elif isinstance(block, Figures):
            for figure in block.items:
                parts = [
                    cells.shown(figure.value, language, figure.digits),
                    cells.shown(figure.unit, language),
                ]
                if figure.ci95 != ():
                    parts.append(f"({cells.shown_ends(figure.ci95, language, figure.digits)})")
                yield cells.shown(figure.label, language), [("", " ".join(filter(None, parts)))]
    if body.main_table:
        yield from _rows(body.main_table, language)


def _named_parts(english: Sequence[tuple[str, str]], chinese: Sequence[tuple[str, str]]) -> dict[Text, Text]:
    """No cell takes the place of another that has the same heading."""
    pairs = list(zip(english, chinese, strict=True))
    names = _numbered(Text(en[0], zh[0]) for en, zh in pairs)
    return {
        name if count == 1 else Text(f"{name.en} {count}", f"{name.zh} {count}"): Text(en[1], zh[1])
        for (name, count), (en, zh) in zip(names, pairs, strict=True)
    }


def _results(snapshot: Snapshot) -> Things:
    things = [
        (Text(en[0], zh[0]), _named_parts(en[1], zh[1]))
        for en, zh in zip(_said(snapshot, "en"), _said(snapshot, "zh"), strict=True)
    ]
    label = Text("Result", "结果")
    keys = _numbered(name for name, _ in things)
    return {key: (_joined([label, name]), parts) for key, (name, parts) in zip(keys, things, strict=True)}


def _exact(value: Any) -> str:
    return f"{value:.15g}" if cells.is_number(value) else str(value)


def _parts(spec: Sheet | None, values: Mapping[str, Any]) -> dict[Text, Text]:
    """Entered values unrounded, so that the smallest correction shows."""
    parts = {}
    borrowed = str(values.get("record")).startswith("result:")  # calculated, so its last digits mean nothing
    for column in cells.input_columns(spec, values):
        if (value := values.get(column.key)) is None or column.key == "record":
            continue
        if isinstance(value, bool) or column.choices:
            shown = Text(*(cells.shown(column.display(value, each), each) for each in Text._fields))
        else:
            text = f"{value:.6g}" if borrowed and isinstance(value, float) else _exact(value)
            text = text if len(text) <= 200 else f"{text[:180]}… #{package.sha256(text.encode())[:8]}"
            shown = Text(text, text)
        parts[_both(column.label)] = shown
    return parts


def _row_name(naming: Sequence[str], row: Mapping[str, Any]) -> Text:
    parts = {key: _exact(row[key]) for key in naming if row.get(key) is not None}
    if "top_cm" in parts and row.get("bottom_cm") is not None:
        parts["top_cm"] += f"–{_exact(row['bottom_cm'])} cm"
    if "replicate" in parts:
        parts["replicate"] = f"#{parts['replicate']}"
    name = " ".join(parts.values())
    if "replicate" in parts and row.get("sample_code"):
        name += f" ({row['sample_code']})"
    return Text(name, name)


def _naming(spec: Sheet | None) -> list[str]:
    if spec and spec.identity:
        return list(spec.identity)
    columns = spec.columns if spec else ()
    words = [c.key for c in columns if c.kind in ("text", "integer") and c.key != "record"]
    return list(dict.fromkeys([*words[:2], *(c.key for c in columns if c.key in _PLACING)]))


def _whole_records(title: Text, naming: Sequence[str], records: Mapping[str, list[Row]]) -> Things:
    """One line for each, named by what its rows have in common."""
    things: Things = {}
    for ref, rows in records.items():
        common = [key for key in naming if key not in _WITHIN and len({row.get(key) for row in rows}) == 1]
        count = Text(f"{len(rows)} rows", f"{len(rows)} 行")
        things[ref] = (_joined([title, _row_name(common, rows[0]), count]), {})
    return things


def _inputs(spec: Sheet | None, key: str, rows: Sequence[Row], others: Sequence[Row]) -> Things:
    """A row is known by its record, with the sheet's identity or depth where a record has several rows.

    A record of several rows that `others` lack altogether is one thing.
    """
    naming, title = _naming(spec), spec.title if spec else Text(key, key)
    shared, alone = {None, *(row.get("record") for row in others)}, defaultdict(list)
    for row in rows:
        if row.get("record") not in shared:
            alone[row["record"]].append(row)
    whole = {ref: own for ref, own in alone.items() if len(own) > 1}
    rows = [row for row in rows if row.get("record") not in whole]
    names = [" ".join(_exact(row[k]) for k in naming if row.get(k) is not None) for row in rows]
    # A site's rate names the result that gave it, and is the same row when another result gives it.
    owners = ["" if (ref := row.get("record") or "").startswith("result:") else ref for row in rows]
    keys = _numbered(zip(owners, names, strict=True))
    return _whole_records(title, naming, whole) | {
        identity: (_joined([title, _row_name(naming, row)]), _parts(spec, row))
        for identity, row in zip(keys, rows, strict=True)
    }


def _files(snapshot: Snapshot) -> Things:
    hashes = {name: package.sha256(path)[:16] for name, path in snapshot.inputs.files.items()}
    return {
        name: (_joined([Text("File", "文件"), Text(name, name)]), {Text("SHA-256", "SHA-256"): Text(h, h)})
        for name, h in sorted(hashes.items())
    }


def between(before: Snapshot, after: Snapshot) -> list[Change]:
    method, both = calculation(after.kind), (before, after)
    changes = list(_differences(*map(_results, both)))
    title = Text("Setting", "设置")
    old, new = ({0: (title, _parts(method.settings, side.inputs.settings))} for side in both)
    changes += _differences(old, new)
    for key in dict.fromkeys([*method.tables, *after.inputs.tables, *before.inputs.tables]):
        spec = method.tables.get(key)
        was, now = (side.inputs.tables.get(key, ()) for side in both)
        changes += _differences(_inputs(spec, key, was, now), _inputs(spec, key, now, was))
    return [*changes, *_differences(*map(_files, both))]
