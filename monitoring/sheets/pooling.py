"""The points of one site and year make one mean, so they must not come from different treatments or years."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.body import Body
from monitoring.sheets.cells import bare_code, is_missing
from monitoring.sheets.distinct import OWN_FIELD, Label, Worksheets
from monitoring.sheets.header_detection import Found, cell_text
from monitoring.sheets.joining import gives
from monitoring.sheets.labels import is_treatment, split_depth, split_year, subject_of, suggests_design
from monitoring.sheets.options import HEADING, WORKSHEET, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Problem, Row, answer

_PAGE = re.compile(r"(?:sheet|page|part|table|工作表|表|第)?[\s_(]*\d{0,3}[\s)页]*", re.I)


def _names_no_treatment(text: str, row: Row) -> bool:
    """Whether a worksheet's name or a heading is only a page, a plot or the row's own point."""
    if _PAGE.fullmatch(text) or bare_code(text) == bare_code(row.values["point"]):
        return True
    return subject_of(text) == "place" and not suggests_design(text)


class Pooling:
    """Each point is judged by its first row that gives carbon, or by its first row of all."""

    def __init__(self, read: Sequence[tuple[Found, Body]], sheet: Sheet, options: ReadOptions) -> None:
        self.worksheets, self.sheet, self.options = Worksheets(read, sheet, options), sheet, options
        points: dict[tuple[object, object], dict[object, Row]] = defaultdict(dict)
        for _, body in read:
            for row in body.rows:
                site, point, year, *_ = sheet.record_of(row.values)
                if site and point and (not sheet.quantities or gives(row, sheet.quantities[0])):
                    points[site, year].setdefault(point, row)
        self.surveys = [list(own.values()) for own in points.values() if len(own) > 1]

    @property
    def _only_warns(self) -> bool:
        unnamed = any("site" in worksheet.default_keys for worksheet in self.worksheets.found.values())
        return self.options.warn_of_pooling and not unnamed

    def _mixed(self, label: Label) -> list[list[Row]]:
        """For each site and year with several labels, the first row of each."""
        firsts = ({label(row): row for row in reversed(rows)} for rows in self.surveys)
        return [sorted(own.values(), key=lambda r: (r.number, r.sheet)) for own in firsts if len(own) > 1]

    def _names(self) -> Iterator[tuple[str, Label]]:
        def bare(text: str) -> str:
            return split_depth(text)[1] if self.sheet.is_profile else text

        names = {name: bare(name) for name in self.worksheets.bodies}
        if len(names) > 1 and self.worksheets.is_open(WORKSHEET):
            yield WORKSHEET, lambda row: names[row.sheet]
        headings = {text: bare(text) for body in self.worksheets.bodies.values() for _, text in body.headings}
        if headings and self.worksheets.is_open(HEADING):
            yield HEADING, lambda row: headings.get(self.worksheets.heading(row), "")

    def _suspect_columns(self, worksheet: Found) -> Iterator[int]:
        """Those that are in no code, and whose header or first values suggest a treatment or a year."""
        own = [at for at, meaning in worksheet.meanings.items() if meaning.keys[0].startswith(OWN_FIELD)]
        coded = {at for entry in worksheet.supplied for at in entry.positions}
        undated = not worksheet.keys & {"year", "date"}
        for at in (*worksheet.unread, *own):
            if at in coded or worksheet.is_ignored(at, self.options):
                continue
            subject, texts = subject_of(worksheet.headers[at].text), worksheet.examples(at)
            years = subject is None and texts and all(split_year(text)[1] == "" for text in texts)
            treated = subject is None and 2 * sum(is_treatment(t) for t in texts) > len(texts)
            if subject == "treatment" or treated or (undated and (subject == "time" or years)):
                yield at

    def _columns(self) -> Iterator[tuple[str, Label]]:
        texts: dict[str, dict[tuple[str, int], str]] = defaultdict(dict)
        wanted = {(row.sheet, row.number) for rows in self.surveys for row in rows}
        for name, worksheet in self.worksheets.found.items():
            suspects = {worksheet.name_of(at): at for at in self._suspect_columns(worksheet)}
            for number, cells in worksheet.grid.rows() if suspects else ():
                for source, at in suspects.items() if (name, number) in wanted else ():
                    text = cell_text(cells, at)
                    texts[source][name, number] = "" if is_missing(text) else text
        for source, own in texts.items():

            def label(row: Row, own: dict[tuple[str, int], str] = own) -> str:
                return own.get((row.sheet, row.number), "")

            yield source, label

    def _ask(self, source: str, mixed: Sequence[Sequence[Row]], label: Label) -> Problem:
        pairs = [(rows[0], other) for rows in mixed for other in rows[1:]]
        first, second = pairs[0] if label(pairs[0][1]) else pairs[0][::-1]
        asked = self.worksheets.question("apart_by_column", source, [(first, second), *pairs[1:]], label)
        pool = self.worksheets.also_as(self.worksheets.found[second.sheet], source, "")
        of_one_point = ("sheets.as_points", "sheets.as_parallels")
        answers = [each for each in asked.answers if each["label"]["code"] not in of_one_point]
        why = note(
            "sheets.mixed_points",
            site=first.values["site"],
            row=first.seen_from(second),
            first=label(first)[:80] or None,
            second=label(second)[:80] or None,
            count=len(mixed),
        )
        return replace(asked, note=why, answers=(*answers, answer("as_pooled", pool)))

    def questions(self) -> list[Problem]:
        """The first one to settle, if any."""
        if not self.surveys:
            return []
        for source, label in () if self._only_warns else self._columns():
            if mixed := self._mixed(label):
                return [self._ask(source, mixed, label)]
        for source, label in self._names():
            mixed = [
                rows
                for rows in self._mixed(label)
                if not all(_names_no_treatment(label(row), row) for row in rows)
            ]
            if mixed:
                return [self._ask(source, mixed, label)]
        return []

    def notes(self) -> Iterator[Note]:
        """Columns, worksheets and headings that are counted together without a question."""
        for source, label in self._columns() if self._only_warns else ():
            if mixed := self._mixed(label):
                values = list({label(row)[:80] or "—": None for rows in mixed for row in rows})[:10]
                sites = list({rows[0].values["site"]: None for rows in mixed})
                yield note(
                    "sheets.mixed_means", header=source, values=values, sites=sites[:10], count=len(sites)
                )
        names = {
            label(row): None for _, label in self._names() for rows in self._mixed(label) for row in rows
        }
        if names:
            yield note("sheets.pooled", names=[name or "—" for name in list(names)[:30]])
