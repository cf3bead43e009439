"""Delimited text: its encoding, its delimiter and its rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import BinaryIO, TextIO

from monitoring.sheets import limits
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.table import SheetErrors, refuse

Opener = Callable[[], BinaryIO]

WESTERN = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"\x84\x31\x95\x33", "gb18030"),
)
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.I)
_SAMPLE = 256 * 1024


def _decodes(opener: Opener, encoding: str) -> bool:
    with io.TextIOWrapper(opener(), encoding, newline="") as text:
        try:
            while text.read(limits.MB):
                pass
        except UnicodeError:
            return False
    return True


def _first_bad_line(opener: Opener, encoding: str) -> int:
    """Lines end in LF, CR LF or CR alone."""
    line = 1
    with io.TextIOWrapper(opener(), encoding, errors="replace") as text, suppress(UnicodeError):
        while chunk := text.read(limits.MB):
            good, bad, _ = chunk.partition("\ufffd")
            line += good.count("\n")
            if bad:
                break
    return line


def _non_ascii_sample(opener: Opener) -> bytes:
    sample = b""
    with opener() as stream:
        while len(sample) < _SAMPLE and (chunk := stream.read(_SAMPLE)):
            if not chunk.isascii():
                sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii())
    return sample


def _is_chinese(sample: bytes) -> bool:
    """Western accents also decode as GB18030, but to rare characters, or to one inside a Latin word."""
    text = sample.decode("gb18030", "replace")
    everyday = re.sub(r"(?<=[a-z])[^\x00-\x7f](?=[a-z])|[\x00-\x7f]", "", text)
    common = len(everyday.encode("gb2312", "ignore")) // 2
    four_byte = len(re.findall(rb"[\x81-\x84\x95-\x98][0-9][\x81-\xfe][0-9]", sample))
    return 2 * (common + four_byte) >= len(re.findall(r"[^\x00-\x7f]", text))


def detect_encoding(opener: Opener, stated: str = "") -> str:
    """An encoding that decodes the whole file. A byte-order mark outranks a stated one."""
    with opener() as stream:
        start = stream.read(4096)
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), stated)
    if not encoding and start.count(0) > len(start) / 8:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if not encoding:
        if _decodes(opener, "utf-8"):
            return "utf-8"
        sample = _non_ascii_sample(opener)
        as_utf8 = sample.decode("utf-8", "replace")
        if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
            encoding = "utf-8"  # damaged in places
        else:
            encoding = "gb18030" if _is_chinese(sample) else WESTERN
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
    except (LookupError, ValueError):
        raise refuse("unknown_encoding", encoding=encoding) from None
    if not _decodes(opener, encoding):
        raise refuse("undecodable", row=_first_bad_line(opener, encoding), encoding=encoding)
    return encoding


def sniff_delimiter(sample: str) -> str:
    """The delimiter that splits most lines alike. Commas lose a tie, since they may be decimal."""

    def evenness(delimiter: str) -> float:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for cells in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 300):
                if len(cells) > 1:
                    widths[len(cells)] += 1
        return max(widths.values(), default=0) + widths.total() / 4

    best = max("\t;,|，", key=evenness)
    return best if evenness(best) else ","


def _rows(open_text: Callable[[], TextIO], delimiter: str, declared: bool) -> Iterator[Line]:
    number = length = 0
    after_quote = re.compile(
        rf'(?<!")(?<!{re.escape(delimiter)})(?<!^)" +(?={re.escape(delimiter)})|" +(?=[\r\n]*\Z)'
    )

    def lines(stream: TextIO) -> Iterator[str]:
        nonlocal length
        while line := stream.readline(limits.LINE_CHARACTERS + 1):
            length += len(line)
            if length > limits.LINE_CHARACTERS:
                raise refuse("long_line", row=number + 1)
            # Blanks after a closing quote would fail the strict reader.
            yield after_quote.sub('"', line) if '" ' in line and line.count('"') % 2 == 0 else line

    with open_text() as stream:
        if declared:
            stream.readline()
        reader = csv.reader(lines(stream), delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for number, cells in enumerate(reader, 1):
                length = 0
                if cells:
                    yield number, cells
        except csv.Error:
            raise refuse("bad_quotes", row=number + 1) from None


def _not_text(sample: str) -> SheetErrors | None:
    if not sample.strip():
        return refuse("empty_file")
    body = sample.rstrip("\x00\x1a")
    if len(re.findall(r"[\x00-\x08\x0e-\x1f]", body)) > max(50, len(body) / 50):
        return refuse("not_a_table")
    return None


def text_grid(opener: Opener, stated_encoding: str = "") -> Grid:
    try:
        encoding = detect_encoding(opener, stated_encoding)
    except SheetErrors:
        with opener() as stream:
            start = stream.read(4096)
        wide = start.count(0) > len(start) / 8
        if not wide and (binary := _not_text(start.decode("latin-1"))):
            raise binary from None
        raise

    def open_text() -> TextIO:
        return io.TextIOWrapper(opener(), encoding, newline="")

    with open_text() as text:
        sample = text.read(_SAMPLE)
    if refusal := _not_text(sample):
        raise refusal
    declared = _DECLARED.match(sample)
    if declared and declared[1] not in "\t;,|":
        declared = None
    delimiter = declared[1] if declared else sniff_delimiter(sample)

    def count() -> int:
        rows = (cells for _, cells in _rows(open_text, delimiter, bool(declared)) if any(cells))
        return sum(1 for _ in islice(rows, limits.WORKSHEET_ROWS))

    return Grid(
        "",
        lambda: _rows(open_text, delimiter, bool(declared)),
        fewest_rows=count,
        delimiter=delimiter,
        encoding=encoding,
        open_text=open_text,
    )
