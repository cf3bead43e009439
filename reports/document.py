"""What a report says, as data. Renderers lay it out as a page, XLSX, CSV, PDF or DOCX. No Django here.

Wherever `Words` are taken, a `Text` is given in the reader's language and a `str` is shown literally.
Numbers stay unrounded; `digits` is for display. A missing number is None: it shows as a dash, never as 0.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Generic, Literal

from typing_extensions import TypeVar

from monitoring.calculations import InputsT
from monitoring.methods.notes import Note
from reports.charts import Chart, HeatMap
from reports.formulas import Formula
from reports.words import Words

OutputT = TypeVar("OutputT", bound=Mapping[str, object], covariant=True, default=Mapping[str, Any])

Number = float | Formula | None
# The two ends of a 95% interval, or None, which shows as "unknown".
Ends = Sequence[Number] | None
# A `Note`, its stored JSON form, or a finished sentence.
Remark = Note | Mapping[str, Any] | Words


# Stored frames name a layout, and 1.1.0's functions take one. Nothing depends on it.
LAYOUT = 2


@dataclass(frozen=True)
class Snapshot(Generic[InputsT, OutputT]):
    """One finished calculation. `files` are those it left in its workspace, by name."""

    kind: str
    inputs: InputsT
    output: OutputT
    files: Mapping[str, Path] = field(default_factory=dict)
    layout: int = LAYOUT


@dataclass(frozen=True, slots=True)
class Link:
    """A value that leads, on the page, to the stored record `kind:id` (an input row's `record`)."""

    value: Words | Number
    record: str | None


Cell = Words | Number | bool | Link | Ends


@dataclass(frozen=True)
class Heading:
    """Level 1 headings are numbered in print. Those of annexes, which `Content.annexes` gives, have letters."""

    text: Words
    level: Literal[1, 2] = 1
    annex: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: Words
    small: bool = False


@dataclass(frozen=True)
class Verdict:
    text: Words
    tone: Literal["good", "bad", "neutral"] = "neutral"
    detail: Words = ""


@dataclass(frozen=True)
class Figure:
    """A headline number. `ci95=None` shows "unknown"; the default `()` is for counts, which have none."""

    label: Words
    value: Number
    unit: Words = ""
    ci95: Ends = ()
    digits: int = 2
    detail: Words = ""


@dataclass(frozen=True)
class Figures:
    items: Sequence[Figure]


@dataclass(frozen=True)
class Fact:
    """With a `key`, formulas reach the value as `[named.key]`."""

    label: Words
    value: Words | Number | bool | Link
    unit: Words = ""
    digits: int | None = None
    key: str = ""


@dataclass(frozen=True)
class Facts:
    items: Sequence[Fact]


@dataclass(frozen=True)
class Field:
    """A table's column. `digits=None` shows a number as it is, to six significant digits.

    The cells of an `interval` column are `Ends`. In XLSX and CSV it becomes two columns, which formulas
    reach as `key_low` and `key_high`. `width` is a share in print; 0 lets the contents decide.
    """

    key: str
    label: Words
    unit: Words = ""
    digits: int | None = None
    interval: bool = False
    width: float = 0


class Deferred(Sequence[Any]):
    """Rows that are made when first read. Only the workbook reads those of a working table."""

    def __init__(self, make: Callable[[], Sequence[Any]]) -> None:
        self._rows = cache(make)

    def __len__(self) -> int:
        return len(self._rows())

    def __getitem__(self, index: Any) -> Any:
        return self._rows()[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._rows())


@dataclass(frozen=True)
class Table:
    """A row is a sequence in the order of `fields`, or a mapping by their keys (other keys are ignored).

    Each table gets its own worksheet, where every number that is not a `Formula` is marked as a value;
    `values_note` says why no cell can compute them. `show="screen"` keeps a long table out of PDF and
    DOCX, and `"workbook"` keeps a working table off the page too. The `main` table (else the first) is the
    CSV. A `form` is a table that a standard prescribes: it is the workbook's first sheet, its headers are
    exactly the labels, and units go in a line under the title.
    """

    key: str
    title: Words
    fields: Sequence[Field]
    rows: Sequence[Sequence[Cell] | Mapping[str, Any]]
    note: Words = ""
    values_note: Words = ""
    show: Literal["all", "screen", "workbook"] = "all"
    main: bool = False
    form: bool = False
    total: bool = False  # the last row is a total
    sheet_name: Words = ""  # where the title is too long for a worksheet's 31 characters
    printed_rows: int | None = None  # PDF and DOCX leave the rows after these to the workbook


@dataclass(frozen=True)
class Step:
    """One line of working: `formula` = `filled` = `value` `unit`.

    Both texts are plain Unicode, with `_{…}` for a subscript and `^{…}` for a superscript:
    Step(label, "F = (δ − δ_{c}) / (δ_{s} − δ_{c})", "(−15.2 − (−14.0)) / (−26.0 − (−14.0))", 0.1).
    With a `key`, formulas reach the value as `[named.key]`.
    """

    label: Words
    formula: Words
    filled: Words = ""
    value: Number = None
    unit: Words = ""
    digits: int | None = None
    key: str = ""


@dataclass(frozen=True)
class Working:
    title: Words
    steps: Sequence[Step]


@dataclass(frozen=True)
class Notes:
    """Nothing is shown when there are no items."""

    items: Sequence[Remark]
    title: Words = ""
    tone: Literal["warning", "info"] = "warning"


Block = Heading | Paragraph | Verdict | Figures | Facts | Table | Working | Notes | Chart | HeatMap


@dataclass(frozen=True)
class Annex:
    """Printed after the signatures. One with no blocks is left out. Headings inside it have level 2."""

    title: Words
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Content:
    """What `reports.content.<kind>.build(snapshot, language)` returns.

    The frame adds programme, method and clause, people, signatures and the draft mark, and lists
    `exclusions` (data left out, with reasons) and `departures` (from the printed standard). Warnings are
    the content's to place, in `Notes`, most serious first: what does not fit a few lines goes to an annex.
    The title defaults to the calculation's.
    """

    blocks: Sequence[Block]
    subject: Words = ""  # the site, tower or region
    period: Words = ""
    exclusions: Sequence[Remark] = ()
    departures: Sequence[Remark] = ()
    title: Words = ""
    annexes: Sequence[Annex] = ()
