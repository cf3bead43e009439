"""`grassland restore FILE`: into SQLite, or into the PostgreSQL database that DATABASE_URL names."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from grassland.calc import default_language
from grassland.commands import refusing, start_django
from grassland.commands.backup import report
from monitoring.wording import explain


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="grassland restore",
        description="Bring a backup back, into SQLite or into the database that DATABASE_URL names.",
        epilog="Exits with 3 if all went well but a stored file was already missing or altered at the backup.",
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--check", action="store_true", help="only check that the backup is whole")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace the present data, after backing it up"
    )
    parser.add_argument("--no-backup", action="store_true", help="with --overwrite: do not back it up first")
    parser.add_argument("--lang", choices=("zh", "en"), default=default_language(), help="message language")
    options = parser.parse_args(argv)
    start_django()

    from grassland.backup.reader import open_backup
    from grassland.backup.restore import restore

    with refusing(options.lang), open_backup(options.file) as backup:
        if not options.check:
            restore(
                backup, options.overwrite, not options.no_backup, lambda n: print(explain(n, options.lang))
            )
    code = "operation.whole" if options.check else "operation.restored"
    return report(code, options.file, backup.manifest, options.lang)
