"""Faults of the machine that verifies. They say nothing about a package."""

import errno
from importlib import metadata

from packaging.requirements import Requirement

from monitoring.methods.notes import Note, note

# A damaged file makes parsers raise OSError too, but with none of these numbers.
_SYSTEM_ERRORS = {
    getattr(errno, name, -1)
    for name in ("ENOSPC", "EDQUOT", "EFBIG", "ENOMEM", "EMFILE", "ENFILE", "EIO", "EROFS", "EACCES", "EPERM")
}
FAULTS = ("verify.library_broken", "verify.machine_short", "verify.stopped")
_NEEDED = ("cryptography", "numpy", "openpyxl", "pillow", "pypdf", "rasterio", "scipy", "shapely", "xlrd")


def raise_if_machines(error: BaseException | None) -> None:
    """Raises the missing library, or the lack of memory, disk or rights, that is behind an error."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if isinstance(error, ImportError | MemoryError):
            raise error
        if isinstance(error, OSError) and error.errno in _SYSTEM_ERRORS:
            raise error
        error = error.__cause__ or error.__context__


def fault(error: BaseException) -> Note:
    cause = " ".join(f"{type(error).__name__}: {error}".removesuffix(": ").split())[:300]
    if isinstance(error, ImportError):
        return note("verify.library_broken", cause=cause)
    if isinstance(error, MemoryError | OSError):
        return note("verify.machine_short", cause=cause)
    return note("verify.stopped", cause=cause)


def unsupported_libraries() -> list[Note]:
    """Those that verifying uses, and whose installed version this release does not allow."""
    notes = []
    try:
        for wanted in map(Requirement, metadata.requires("grassland") or ()):
            if wanted.name in _NEEDED:
                installed = metadata.version(wanted.name)
                if not wanted.specifier.contains(installed, prereleases=True):
                    needed = str(wanted.specifier)
                    notes.append(
                        note("verify.library_old", name=wanted.name, installed=installed, needed=needed)
                    )
    except metadata.PackageNotFoundError:  # run from a clone that is not installed
        pass
    return notes
