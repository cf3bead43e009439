"""`grassland.calculate`: keyword arguments go through the command's own parser, so both obey one set of limits."""

import argparse
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any, NoReturn

from grassland.calc import COMMANDS, add_arguments, as_json, compute
from grassland.errors import CalculationError

FLAGS = {"from_year": "from", "to_year": "to"}  # `from` cannot be a keyword argument


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CalculationError(f"{self.prog}: {message}")


def _values(value: object) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from (f"{name}={each}" for name, given in value.items() for each in _values(given))
    elif isinstance(value, list | tuple):
        yield from (each for given in value for each in _values(given))
    else:
        yield str(value)


def _flags(options: Mapping[str, object]) -> Iterator[str]:
    for key, value in options.items():
        flag = "--" + FLAGS.get(key, key).replace("_", "-")
        if value is True:
            yield flag
        elif value is not False and value is not None:
            yield from (f"{flag}={each}" for each in _values(value))


def _check_meaning(parser: _Parser, parsed: Mapping[str, object], options: Mapping[str, object]) -> None:
    """Refuse what no flag can say. `ustar=None` would otherwise filter, and `depth=[30, 100]` give one depth."""
    for key, value in options.items():
        if key not in parsed:
            parser.error(f"there is no option {key}")
        if (value is False or value is None) and parsed[key] is not value:
            parser.error(f"{key} cannot be {value}. Give it a value, or leave it out for its default")
        if isinstance(value, Mapping | list | tuple) and value and not isinstance(parsed[key], list):
            parser.error(f"{key} takes one value")


def run(name: str, files: Sequence[str | os.PathLike[str]], options: Mapping[str, object]) -> dict[str, Any]:
    if name not in COMMANDS:
        raise CalculationError(f"There is no calculation {name!r}. Choose from {', '.join(COMMANDS)}.")
    command = import_module(COMMANDS[name][0])
    parser = _Parser(prog=name, add_help=False, allow_abbrev=False)
    add_arguments(parser, command)
    parsed = parser.parse_args(["--json", *_flags(options), "--", *(os.fspath(file) for file in files)])
    _check_meaning(parser, vars(parsed), options)
    return json.loads(as_json(compute(command, parsed)))
