"""Verify every released package, and new ones of every kind, with the oldest and newest allowed libraries.

Each set of libraries issues the demo's reports, and verifies its own and the other's under three BLAS kernels.
It needs `uv` and an x86 processor with AVX2. Run it before a release.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RESOLUTIONS = {"oldest": "lowest-direct", "newest": "highest"}
KERNELS = ("Nehalem", "Sandybridge", "Haswell")
VERIFY_ALL = """
import sys
from pathlib import Path
from reports.package.verify import verify

outcomes = {name: verify(Path(name)) for name in sys.argv[1:]}
wrong = {name: outcome for name, outcome in outcomes.items() if outcome.verdict != "verified"}
for name, outcome in wrong.items():
    print(name, outcome.verdict, *outcome.problems[:3], *outcome.notices[:3], sep="\\n  ")
print(f"{len(outcomes) - len(wrong)} of {len(outcomes)} verify")
sys.exit(bool(wrong))
"""


def run(*command: str | Path, **environment: str) -> None:
    subprocess.run(command, check=True, cwd=ROOT, env=os.environ | environment, stdout=subprocess.DEVNULL)


def install(folder: Path, resolution: str) -> Path:
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    run("uv", "venv", "-q", "--python", sys.executable, folder)
    run("uv", "pip", "install", "-q", "--python", python, "--resolution", resolution, "-r", "pyproject.toml")
    return python


def issue(python: Path, folder: Path) -> list[Path]:
    settings = {"GRASSLAND_DATA": str(folder / "data"), "DATABASE_URL": f"sqlite:///{folder / 'db.sqlite3'}"}
    run(python, "-m", "grassland", "manage", "prepare", "--demo", **settings)
    run(python, "-m", "grassland", "export", folder / "packages", **settings)
    return sorted((folder / "packages").iterdir())


def main() -> int:
    packages = [path for path in sorted(ROOT.glob("tests/releases/**/*.zip")) if path.name != "backup.zip"]
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        pythons = {name: install(Path(scratch, name), wanted) for name, wanted in RESOLUTIONS.items()}
        for name, python in pythons.items():
            packages += issue(python, Path(scratch, name))
        for kernel in KERNELS:
            for name, python in pythons.items():
                print(f"{name} libraries, {kernel}:", end=" ", flush=True)
                environment = os.environ | {"OPENBLAS_CORETYPE": kernel}
                done = subprocess.run([python, "-c", VERIFY_ALL, *packages], cwd=ROOT, env=environment)
                failed |= bool(done.returncode)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
