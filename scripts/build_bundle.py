"""Build a folder that runs Grassland on a computer with no internet. Nothing is installed there.

    python scripts/build_bundle.py FOLDER --system windows --python python-3.11.9-embed-amd64.zip

It needs uv (`pip install uv`) and the internet, but may run on another system than the bundle's.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLATFORMS = {
    "windows": "x86_64-pc-windows-msvc",
    "linux": "x86_64-manylinux_2_28",
    "linux-arm": "aarch64-manylinux_2_28",
}


def add_python(archive: Path, folder: Path) -> str:
    """Unpack python.org's embeddable package, and let it see the libraries. Returns its version."""
    with zipfile.ZipFile(archive) as package:
        names = (re.fullmatch(r"python3(\d+)\._pth", name) for name in package.namelist())
        if not (path_file := next(filter(None, names), None)):
            sys.exit(f"{archive} is not a Windows embeddable package from python.org.")
        package.extractall(folder / "python")
    with (folder / "python" / path_file[0]).open("ab") as paths:
        paths.write(b"\r\n..\\lib\r\n")
    return f"3.{path_file[1]}"


def add_libraries(uv: str, folder: Path, system: str, version: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([uv, "build", "-q", "--wheel", "--out-dir", scratch, ROOT], check=True)
        (wheel,) = Path(scratch).glob("*.whl")
        target = (
            "--python-platform",
            PLATFORMS[system],
            "--python-version",
            version,
            "--target",
            folder / "lib",
        )
        wanted = ("--only-binary", ":all:", "--link-mode", "copy", "-c", ROOT / "requirements.txt", wheel)
        subprocess.run([uv, "pip", "install", "-q", "--python", sys.executable, *target, *wanted], check=True)
    shutil.rmtree(folder / "lib" / "bin", ignore_errors=True)  # they name this computer's Python


def add_starters(folder: Path, system: str, version: str) -> None:
    for starter in (ROOT / "deploy" / "bundle").glob("*.bat" if system == "windows" else "*.sh"):
        target = folder / starter.name
        target.write_bytes(starter.read_bytes().replace(b"@VERSION@", version.encode()))
        target.chmod(0o755)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="to be made")
    parser.add_argument("--system", choices=PLATFORMS, default="windows")
    parser.add_argument("--python", type=Path, help="python.org's Windows embeddable package, to take along")
    parser.add_argument(
        "--python-version", default="3.11", help="without --python: that of the other computer"
    )
    options = parser.parse_args()
    if not (uv := shutil.which("uv")):
        sys.exit("uv was not found. Install it with: pip install uv")
    if options.folder.exists():
        sys.exit(f"{options.folder} exists. Name a new folder.")
    version = add_python(options.python, options.folder) if options.python else options.python_version
    add_libraries(uv, options.folder, options.system, version)
    add_starters(options.folder, options.system, version)
    print(f"Copy {options.folder} to the other computer, and open its start file.")


if __name__ == "__main__":
    main()
