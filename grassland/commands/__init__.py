"""The subcommands of `grassland`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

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


@contextmanager
def refusing(language: str | None = None) -> Iterator[None]:
    """Exit with a sentence in place of a traceback when the disk, the database or the product says no."""
    from django.db import DatabaseError

    from grassland.calc import default_language
    from monitoring.core.jobs import out_of_space
    from monitoring.methods.notes import Refusal, note
    from monitoring.wording import explain

    try:
        yield
    except (Refusal, OSError, DatabaseError) as error:
        if isinstance(error, Refusal):
            notes = list(error.notes)
        elif out_of_space(error):
            notes = [note("operation.no_space")]
        elif isinstance(error, OSError):
            notes = [note("operation.file_error", path=error.filename, cause=error.strerror or str(error))]
        else:
            notes = [note("operation.database_error", cause=" ".join(str(error).split()))]
        raise SystemExit("\n".join(explain(why, language or default_language()) for why in notes)) from None
