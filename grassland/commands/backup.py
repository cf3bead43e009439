"""`grassland backup FILE`: the database and all files in one archive. The server may keep running."""

import argparse
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from grassland.calc import default_language
from grassland.commands import refusing, start_django
from monitoring.methods.notes import Refusal, note
from monitoring.wording import explain

INCOMPLETE = 3


def report(code: str, path: Path, manifest: Mapping[str, Any], language: str) -> int:
    """Say what the backup holds and which files it lacks. Returns the exit code."""
    rows = sum(table["rows"] for table in manifest["tables"].values())
    about = {
        "created": manifest["created"],
        "software": manifest["software"],
        "files": len(manifest["files"]),
    }
    print(explain(note(code, path=str(path), rows=rows, **about), language))
    faults = [key for key in ("missing_files", "altered_files") if manifest[key]]
    for key in faults:
        fault = note(f"operation.{key}", count=len(manifest[key]), paths=manifest[key][:10])
        print(explain(fault, language), file=sys.stderr)
    return INCOMPLETE if faults else 0


def _daily(language: str) -> int:
    from grassland.backup.daily import back_up

    status = back_up()
    for fault in status.faults:
        print(explain(fault, language), file=sys.stderr)
    if not (status.good_at and status.tried_at and status.good_at >= status.tried_at):
        return 1
    print(status.last_good())
    return INCOMPLETE if status.faults else 0


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="grassland backup",
        description="Write the database and all stored files to one archive. The server may keep running.",
        epilog="Exits with 3 if the backup was written but a stored file was missing or altered.",
    )
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument("file", type=Path, metavar="FILE", nargs="?")
    target.add_argument(
        "--daily",
        action="store_true",
        help="into the data folder's rotation; proved by a restore, and copied",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")
    parser.add_argument("--lang", choices=("zh", "en"), default=default_language(), help="message language")
    options = parser.parse_args(argv)
    start_django()

    from django.conf import settings

    from grassland.backup.schema import Schema
    from grassland.backup.writer import write_backup

    with refusing(options.lang):
        if not Schema.of_database().migrations:
            raise Refusal(note("operation.no_installation", folder=str(settings.DATA)))
        if options.daily:
            return _daily(options.lang)
        manifest = write_backup(options.file, options.overwrite)
    return report("operation.backed_up", options.file, manifest, options.lang)
