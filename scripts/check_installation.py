"""Install the project outside the checkout in each way that the manual gives, and use what starts.

It needs Linux, uv, git and the locales package.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = "Scripts" if os.name == "nt" else "bin"
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def install(folder: Path, package: str) -> Path:
    """A new environment holding the package and only what it declares. Returns its `grassland` command."""
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    python = str(folder / BIN / "python")
    uv = shutil.which("uv")
    installer = [uv, "pip", "install", "--python", python] if uv else [python, "-m", "pip", "install"]
    subprocess.run([*installer, "-q", "-c", ROOT / "requirements.txt", package], check=True, cwd=folder)
    return folder / BIN / "grassland"


def fetch(url: str) -> str:
    with OPENER.open(url, timeout=300) as reply:
        return str(reply.read().decode())


def check_start(command: Sequence[str | Path], folder: Path, **settings: str) -> None:
    """All share one data folder, which is therefore migrated only once."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, log = f"http://127.0.0.1:{port}", folder / "output.log"
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL", "PYTHONPATH")
    }
    environment |= {"GRASSLAND_DATA": str(folder / "data"), **settings}
    with log.open("wb") as output:
        arguments = [*map(str, command), "--port", str(port)]
        server = subprocess.Popen(
            arguments, cwd=folder, env=environment, stdout=output, stderr=output, start_new_session=True
        )
    try:
        deadline = time.monotonic() + 600
        while f"{address}/\n" not in log.read_text(encoding="utf-8"):
            if server.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The installed server did not start:\n{log.read_text(encoding='utf-8')}")
            time.sleep(0.3)
        (setup_link,) = re.findall(r"http\S+/setup/\S+", log.read_text(encoding="utf-8"))
        expected = {
            f"{address}/healthz": "ok",
            setup_link: "创建系统管理员",
            f"{address}/static/core/app.css": ".panel",
            f"{address}/static/vendor/htmx/htmx.min.js": "htmx",
        }
        for url, text in expected.items():
            if text not in fetch(url):
                sys.exit(f"{url} lacks {text!r}")
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def gbk_locale(folder: Path) -> dict[str, str]:
    """As on Chinese Windows: paths are Unicode, and text files are read as GBK unless told otherwise."""
    subprocess.run(["localedef", "-f", "GBK", "-i", "zh_CN", folder / "zh_CN.GBK"], check=True)
    return {"LOCPATH": str(folder), "LC_ALL": "zh_CN.GBK", "PYTHONUTF8": "1"}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        bundle, clone = folder / "bundle", folder / "林草局软件"
        subprocess.run(
            [
                sys.executable,
                ROOT / "scripts/build_bundle.py",
                bundle,
                "--system",
                "linux",
                "--python-version",
                VERSION,
            ],
            check=True,
        )
        check_start([bundle / "grassland.sh", "serve", "--demo"], folder, PROJ_LIB=scratch)
        check_start([install(folder / "git", f"git+{ROOT.as_uri()}"), "serve"], folder)
        subprocess.run(["git", "clone", "-q", ROOT, clone], check=True)
        check_start([sys.executable, clone / "scripts/dev.py", "run"], folder, **gbk_locale(folder))
    print("It starts from a bundle, from a git URL, and from a clone in a Chinese folder under GBK.")


if __name__ == "__main__":
    main()
