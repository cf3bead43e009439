"""Where an installation keeps its things."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).resolve().parent
# Templates, static files and translations: inside the package once installed, beside it in a checkout.
RESOURCES = PACKAGE / "resources" if (PACKAGE / "resources").is_dir() else PACKAGE.parent


def data_folder() -> Path:
    named = os.environ.get("GRASSLAND_DATA")
    folder = Path(named).expanduser().resolve() if named else user_data_path("grassland", appauthor=False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret(folder: Path) -> str:
    """The installation's secret key, generated on first use. Processes that start together agree on it."""
    path = folder / "secret.key"
    if not path.exists():
        partial = folder / f"secret.{secrets.token_hex(8)}"
        partial.touch(mode=0o600)
        partial.write_text(secrets.token_urlsafe(50), encoding="ascii")
        with suppress(FileExistsError):
            try:
                path.hardlink_to(partial)
            except (NotImplementedError, OSError):
                if not path.exists():  # a file system without hard links
                    partial.rename(path)
        partial.unlink(missing_ok=True)
    return path.read_text(encoding="ascii").strip()
