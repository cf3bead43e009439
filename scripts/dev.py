"""Set up a virtual environment in the checkout, then run the application or its checks in it.

    python scripts/dev.py run [--demo] [--https] [other flags of grassland serve]
    python scripts/dev.py test [pytest's arguments]     on all cores; -n 0 for one
    python scripts/dev.py lint        ruff, mypy, the import rule, migrations, translations, scripts and styles
    python scripts/dev.py setup       only install

It needs nothing but Python 3.11 or later, and for `lint` Node.js 18.18 or later.
It installs with uv where that is on the PATH, otherwise pip.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
BIN = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / "python")
NPM = shutil.which("npm")
CHECKS = (
    (PYTHON, "-m", "ruff", "check", "."),
    (PYTHON, "-m", "ruff", "format", "--check", "."),
    (PYTHON, "-m", "mypy"),
    (str(BIN / "lint-imports"),),
    (PYTHON, "manage.py", "makemigrations", "--check", "--dry-run"),
    (PYTHON, "scripts/messages.py", "check"),
    (NPM or "npm", "run", "--silent", "lint"),
)


def call(*command: str, **environment: str) -> int:
    try:
        return subprocess.call(command, cwd=ROOT, env={**os.environ, **environment})
    except KeyboardInterrupt:
        return 130


def install(requirements: str) -> None:
    """Install a lock file and the checkout itself, unless both are unchanged since the last time."""
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in (requirements, "pyproject.toml")))
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    print("Installing into .venv; the first time takes a few minutes…", flush=True)
    if not shutil.which(PYTHON):
        venv.create(ENVIRONMENT, with_pip=True)
    for path_file in ENVIRONMENT.glob("[Ll]ib/**/site-packages/_*grassland.pth"):
        path_file.unlink()  # that of release 1.1.0 stops Python in a folder with a Chinese name
    packages = ("-r", requirements, "-e", ".")
    uv = shutil.which("uv")
    by_uv = uv and call(uv, "pip", "install", "-q", "--compile-bytecode", "--python", PYTHON, *packages) == 0
    if not by_uv and call(PYTHON, "-m", "pip", "install", "-q", *packages):
        sys.exit("Installation failed. Check the network or pip's index setting, and run this again.")
    stamp.write_text(wanted.hexdigest())


def install_node_tools() -> None:
    """The linters of scripts and styles, and the old Chromium."""
    wanted = hashlib.sha256((ROOT / "package-lock.json").read_bytes()).hexdigest()
    stamp = ROOT / "node_modules" / ".installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    if not NPM or call(NPM, "ci", "--silent", "--no-audit", "--no-fund"):
        sys.exit("This needs Node.js 18.18 or later with npm, and npm's registry.")
    stamp.write_text(wanted)


def lint() -> int:
    install_node_tools()
    with tempfile.TemporaryDirectory() as data:
        return max(call(*check, GRASSLAND_DATA=data) for check in CHECKS)


def main(argv: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Grassland needs Python 3.11 or later.")
    task, *rest = argv or [""]
    if task not in ("run", "test", "lint", "setup"):
        print(__doc__, file=sys.stderr)
        return 2
    install("requirements.txt" if task == "run" else "requirements-dev.txt")
    if task == "run":
        return call(PYTHON, "-m", "grassland", "serve", *rest)
    if task == "test":
        return call(PYTHON, "-m", "pytest", "-n", "auto", "--dist", "loadgroup", *rest)
    if task == "lint":
        return lint()
    if NPM:
        install_node_tools()
    return 0


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
