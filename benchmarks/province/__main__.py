"""python -m benchmarks.province STEP FOLDER, from the project's root. See docs/performance.md.

Every step starts its own server, Redis and workers on loopback, and stops them. DATABASE_URL chooses
PostgreSQL; without it the province is kept in SQLite.
"""

import argparse
import os
from importlib import import_module
from pathlib import Path

from grassland.commands import one_thread_each, start_django

STEPS = {
    "generate": "build the province in an empty installation",
    "pages": "time every list, dashboard and result page",
    "saves": "many users saving forms at once",
    "batches": "submit, approve and correct 2,000 profiles as sets",
    "recompute": "compute every column and survey result again",
    "workers": "flux jobs on one worker and on two",
    "backup": "back up and restore",
}


def main() -> int:
    listing = "\n".join(f"  {name:<11}{summary}" for name, summary in STEPS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.province", epilog=listing, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("step", choices=STEPS)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--share", type=float, default=1, help="generate, batches: 0.1 makes a tenth of the data"
    )
    parser.add_argument(
        "--requests", type=int, default=20, help="pages, saves: for each page, or by each user"
    )
    parser.add_argument(
        "--only", default="", help="pages, saves: only names that match this regular expression"
    )
    options = parser.parse_args()

    folder = options.folder.resolve()
    os.environ["GRASSLAND_DATA"] = str(folder / "data")
    os.environ.pop("REDIS_URL", None)
    one_thread_each()
    start_django()

    from tests.processes import Installation

    database = {"DATABASE_URL": url} if (url := os.environ.get("DATABASE_URL")) else {}
    with Installation(folder, **database) as installation:
        installation.log.write_text("")
        return int(import_module(f"{__package__}.{options.step}").run(installation, options))


if __name__ == "__main__":
    raise SystemExit(main())
