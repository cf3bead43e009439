"""Run the offline page's tests in Chromium 86, the oldest supported. Linux on x86-64, with Node.js.

    python scripts/old_browser.py [pytest's arguments]

The browser is the build in the npm package chrome-aws-lambda. Today's Playwright cannot drive it, so an earlier one
is installed for the run.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import dev

PLAYWRIGHT = "playwright==1.48.0"
PACKED = "node_modules/chrome-aws-lambda/bin/chromium.br"
UNPACK = "process.stdout.write(zlib.brotliDecompressSync(fs.readFileSync(process.argv[1])))"
TESTS = (
    "tests/monitoring/field/test_offline_in_browser.py",
    "tests/monitoring/field/test_pit_in_browser.py",
    "tests/monitoring/surveys/test_laboratory.py",
    *(
        "-m",
        "browser",
        "-k",
        "not fifty_records",
    ),  # that one takes minutes, and tries the server more than the page
)


def main(argv: list[str]) -> int:
    dev.install("requirements-dev.txt")
    dev.install_node_tools()
    with tempfile.TemporaryDirectory() as folder:
        chromium, packages = Path(folder, "chromium"), str(Path(folder, "packages"))
        with chromium.open("wb") as program:
            subprocess.run(["node", "-e", UNPACK, PACKED], cwd=dev.ROOT, stdout=program, check=True)
        chromium.chmod(0o755)
        subprocess.run(
            [dev.PYTHON, "-m", "pip", "install", "-q", "--target", packages, PLAYWRIGHT], check=True
        )
        command = (dev.PYTHON, "-m", "pytest", *TESTS, *argv)
        return dev.call(*command, PYTHONPATH=packages, GRASSLAND_CHROMIUM=str(chromium))


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
