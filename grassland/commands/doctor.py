"""`grassland doctor`: check the installation, and say how to put each fault right."""

import argparse
from collections.abc import Sequence

from grassland.commands import start_django
from monitoring.methods.notes import note
from monitoring.text import Text
from monitoring.wording import explain

MARKS = {
    "ok": Text("ok     ", "[正常]"),
    "warning": Text("warning", "[提醒]"),
    "fault": Text("FAULT  ", "[故障]"),
}


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="grassland doctor",
        description="Check the libraries, the database, backups, free space and jobs. It changes no data.",
        epilog="Exits with 1 if there is a fault.",
    )
    parser.add_argument("--lang", choices=("zh", "en"), default="zh", help="message language (default: zh)")
    language = parser.parse_args(argv).lang
    try:
        start_django()
        from grassland.health import examine
    except (SystemExit, Exception) as error:
        code = "health.bad_setting" if isinstance(error, SystemExit | OSError) else "health.cannot_start"
        print(MARKS["fault"].pick(language), explain(note(code, cause=str(error)), language))
        return 1
    findings = examine()
    for finding in findings:
        print(MARKS[finding.level].pick(language), explain(finding.note, language))
    return int(any(finding.level == "fault" for finding in findings))
