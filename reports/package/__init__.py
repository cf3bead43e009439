"""Verification packages: one ZIP from which a report can be recomputed. docs/verification.md has the format.

The fingerprint is the SHA-256 of the manifest, so it covers every file. A report cannot print a hash of
itself; it prints the data digest, which covers every file but the reports.
"""

import hashlib
import platform
import re
import zlib
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path

from reports.archive import Member, opened
from reports.render import fonts

FORMAT, FORMAT_VERSION = "grassland-verification-package", 2
MANIFEST, ABOUT, SETTINGS, RESULTS = "manifest.json", "report.json", "settings.json", "results.json"
DOCUMENTS = "reports/"
CONTENT, SIGNATURE = f"{DOCUMENTS}content.json", "signature.json"

_LIBRARIES = (
    *("numpy", "scipy", "rasterio", "shapely"),
    *("typst", "xlsxwriter", "python-docx", "lxml", "matplotlib", "pillow", "pylopdf-fonts-zh-cn"),
)
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def sha256(member: Member) -> str:
    with opened(member) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]


def data_files(hashes: Mapping[str, str]) -> dict[str, str]:
    return {name: hashes[name] for name in sorted(hashes) if not name.startswith(DOCUMENTS)}


def data_digest(hashes: Mapping[str, str]) -> str:
    return sha256("".join(f"{digest}  {name}\n" for name, digest in data_files(hashes).items()).encode())


def file_name(name: str) -> str:
    """One path component that is legal, and harmless, on every system."""
    stem, dot, suffix = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).strip(" .").rpartition(".")
    short = f"{stem[:60]}.{suffix[:12]}" if dot else suffix[:60] or "file"
    return f"_{short}" if _DEVICE.match(short) else short


@cache
def source_digest() -> str:
    """Of the code that computes and words a report. An update from source can change it within one version."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    folders = (
        "reports",
        *(f"monitoring/{name}" for name in ("calculations", "methods", "sheets", "wording")),
    )
    paths = [
        path for folder in folders for path in (root / folder).rglob("*") if path.suffix in (".py", ".typ")
    ]
    for path in sorted(paths, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def environment() -> dict[str, str]:
    """What made a package, for whoever looks into a difference."""
    return {
        "source": source_digest(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "zlib": zlib.ZLIB_RUNTIME_VERSION,
        "added fonts": ", ".join(path.name for path in fonts.added()),
        **{name: version(name) for name in _LIBRARIES},
    }
