"""`grassland export DIR`: every issued report's verification package, byte for byte as it was issued."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grassland.calc import default_language
from grassland.commands import start_django
from monitoring.text import Text

if TYPE_CHECKING:
    from monitoring.core.models import StoredFile

NO_INSTALLATION = Text(
    "No installation was found ({}). Check GRASSLAND_DATA and DATABASE_URL.",
    "没有找到系统数据（{}）。请检查 GRASSLAND_DATA 和 DATABASE_URL。",
)
FAILED = Text("{} was not written: {}", "未能写出 {}：{}")
DAMAGED = Text(
    "the stored package is damaged. Restore it from a backup.", "存储的核查包已损坏，请从备份恢复。"
)
DONE = Text("Packages written to {}: {}", "已向 {} 写出 {} 个核查包。")


def _copy(file: "StoredFile", target: Path, language: str) -> None:
    from reports.package import sha256

    partial = target.with_suffix(".part")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.content.open("rb") as source, partial.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        if sha256(partial) != file.sha256:
            raise OSError(DAMAGED.pick(language))
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="grassland export", description="Write every verification package.")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--lang", choices=("zh", "en"), default=default_language(), help="message language")
    options = parser.parse_args(argv)
    start_django()

    from django.db import DatabaseError

    from reports.models import IssuedReport

    try:
        reports = list(
            IssuedReport.objects.select_related("package").defer("frame_json", "hashes").order_by("pk")
        )
    except DatabaseError as error:
        print(NO_INSTALLATION.pick(options.lang).format(error), file=sys.stderr)
        return 1
    written = 0
    for report in reports:
        target = options.folder / f"{report.number}.zip"
        try:
            _copy(report.package, target, options.lang)
        except OSError as error:
            print(FAILED.pick(options.lang).format(target, error), file=sys.stderr)
        else:
            print(f"{report.fingerprint}  {target.name}")
            written += 1
    print(DONE.pick(options.lang).format(options.folder, written))
    return 0 if written == len(reports) else 1
