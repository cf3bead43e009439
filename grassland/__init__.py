"""Wiring: settings, URLs, Celery and the `grassland` command. `calculate` is that command's `calc` for Python."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

from grassland.errors import CalculationError

__all__ = ["CalculationError", "calculate"]


def calculate(
    name: str, file: str | PathLike[str] | Sequence[str | PathLike[str]], **options: object
) -> dict[str, Any]:
    """What `grassland calc NAME FILE --json` prints, as dictionaries and lists. It needs no database.

    Args:
        name: a command of `calc`, such as "stock" or "flux".
        file: a path, or a list of paths where the command takes several.
        options: the command's flags, with `_` for `-`, as in `risk_percent=12`. A switch is True or False.
            A flag that may be repeated takes a list, or a dictionary for its `NAME=VALUE` pairs.
            `--from` and `--to` are `from_year` and `to_year`.

    Raises:
        CalculationError: the name, an option or the file's content is at fault.
        OSError: a file cannot be opened.
    """
    from grassland.calc.library import run  # so that `import grassland` loads none of the science

    return run(name, [file] if isinstance(file, str | PathLike) else file, options)
