"""The subcommands of `grassland`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from monitoring.methods.notes import Note, Refusal, note

SETTINGS = "grassland.settings"


def start_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise SystemExit(str(error)) from None


def one_thread_each() -> None:
    """For processes that share the cores: the numerical libraries would otherwise each start a thread per core."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def why_failed(error: Exception) -> list[Note]:
    """For a Refusal, an OSError or a DatabaseError."""
    from monitoring.core.tasks.jobs import out_of_space

    if isinstance(error, Refusal):
        return list(error.notes)
    if out_of_space(error):
        return [note("operation.no_space")]
    if isinstance(error, OSError):
        return [note("operation.file_error", path=error.filename, cause=error.strerror or str(error))]
    return [note("operation.database_error", cause=" ".join(str(error).split()))]


@contextmanager
def refusing(language: str | None = None) -> Iterator[None]:
    """Exit with a sentence in place of a traceback when the disk, the database or the product says no."""
    from django.db import DatabaseError

    from grassland.calc import default_language
    from monitoring.wording import explain

    try:
        yield
    except (Refusal, OSError, DatabaseError) as error:
        said = (explain(why, language or default_language()) for why in why_failed(error))
        raise SystemExit("\n".join(said)) from None
