"""Files that a database row can rely on, and a cache that nothing has to rely on."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.cache.backends.filebased import FileBasedCache
from django.core.files.storage import FileSystemStorage


def flush_to_disk(path: Path) -> None:
    """Return only when the file, and its entry in its folder, would survive a power cut."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())
    if hasattr(os, "O_DIRECTORY"):
        folder = os.open(path.parent, os.O_DIRECTORY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def write_whole(path: Path, content: bytes) -> None:
    """Replace a small private file, so that a reader or a power cut meets the old one or the new, never a part."""
    unfinished = path.with_name(f"{path.name}.partial")
    unfinished.touch(mode=0o600)
    unfinished.write_bytes(content)
    flush_to_disk(unfinished)
    unfinished.replace(path)


class DurableStorage(FileSystemStorage):
    """A saved file is on the disk before the row that names it commits. A failed write leaves nothing."""

    def _save(self, name: str, content: Any) -> str:
        try:
            name = super()._save(name, content)  # type: ignore[misc]
            flush_to_disk(Path(self.path(name)))
        except OSError:
            Path(self.path(name)).unlink(missing_ok=True)
            raise
        return name


class SpareRoomCache(FileBasedCache):
    """On a full disk pages are still shown, only not kept."""

    def set(self, *args: Any, **kwargs: Any) -> None:
        with suppress(OSError):
            super().set(*args, **kwargs)
