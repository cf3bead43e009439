"""Install the project outside the checkout, from a wheel and from its git URL, and use what starts."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = "Scripts" if os.name == "nt" else "bin"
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


def check_start(command: Path, folder: Path, *flags: str) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, log = f"http://127.0.0.1:{port}", folder / "output.log"
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL", "PYTHONPATH")
    }
    environment["GRASSLAND_DATA"] = str(folder / "data")
    with log.open("wb") as output:
        arguments = [str(command), "serve", "--port", str(port), *flags]
        server = subprocess.Popen(arguments, cwd=folder, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 300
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
        server.kill()
        server.wait()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", scratch]
        subprocess.run(build, check=True, cwd=ROOT)
        (wheel,) = folder.glob("*.whl")
        check_start(install(folder / "wheel", str(wheel)), folder / "wheel", "--demo")
        check_start(install(folder / "git", f"git+{ROOT.as_uri()}"), folder / "git")
    print("The installed application starts, from a wheel and from a git URL.")


if __name__ == "__main__":
    main()
