"""Time and memory of the sheet reader, up to and past its limits.

    python benchmarks/sheet_reading.py [--full]

Each file is read in a process of its own, under a 1 GB cap where the system offers one.
"""

import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from monitoring.sheets import SheetErrors, read_sheet
from monitoring.sheets.layouts.sites import SITES
from monitoring.sheets.writing import write_csv, write_xlsx

HEADERS = ["code", "name", "latitude", "longitude", "elevation_m", "area_hm2", "photosynthesis", "remarks"]
WORKSHEET = "xl/worksheets/sheet1.xml"


def rows(count: int, remark: int = 10) -> Iterator[list[object]]:
    draw = random.Random(1).uniform
    for i in range(count):
        position = [round(draw(30, 50), 5), round(draw(90, 120), 5)]
        yield [
            f"S{i}",
            f"样地{i}",
            *position,
            i % 4000,
            round(draw(1, 900), 2),
            "C3",
            str(i).rjust(remark, "x"),
        ]


def with_extra_xml(source: Path, target: Path, piece: bytes, times: int) -> None:
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            head, end, tail = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as member:
                member.write(head)
                for _ in range(times if name == WORKSHEET else 0):
                    member.write(piece)
                member.write(end + tail)


def files(folder: Path, full: bool) -> Iterator[Path]:
    sizes = {"10k": (10_000, 10), "100k": (100_000, 10)}
    if full:
        sizes |= {"500k-wide": (500_000, 355), "600k": (600_000, 10)}
    for name, (count, remark) in sizes.items():
        with (path := folder / f"{name}.csv").open("wb") as stream:
            write_csv(stream, HEADERS, rows(count, remark))
        yield path
    for count in (10_000, 50_000, 500_000) if full else (10_000, 50_000):
        with (path := folder / f"{count // 1000}k.xlsx").open("wb") as stream:
            write_xlsx(stream, "sites", HEADERS, rows(count))
        yield path
    with (path := folder / "oversize.csv").open("wb") as stream:
        stream.truncate(201 * 2**20)
    yield path
    for name, piece, times in (
        ("far-cell", b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', 1),
        ("too-many-cells", b"<row>" + b"<c><v>1</v></c>" * 10_000 + b"</row>", 1300),
        ("zip-bomb", b" " * 2**20, 520),
    ):
        with_extra_xml(folder / "10k.xlsx", path := folder / f"{name}.xlsx", piece, times)
        yield path


def measure(path: Path) -> None:
    capped = sys.platform == "linux"
    if capped:
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    start = time.process_time()
    try:
        outcome = f"{len(read_sheet(path, SITES).rows):,} rows"
    except SheetErrors as errors:
        outcome = errors.problems[0].note.code
    seconds = time.process_time() - start
    peak = f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:5.0f} MB peak" if capped else ""
    print(f"{path.name:20} {path.stat().st_size / 2**20:6.1f} MB {seconds:6.2f} s CPU {peak}  {outcome}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--read"]:
        measure(Path(sys.argv[2]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            for file in files(Path(scratch), "--full" in sys.argv):
                subprocess.run([sys.executable, __file__, "--read", str(file)], check=True)
