"""The `grassland` command. Each subcommand's module is imported only when it is asked for."""

import argparse
import io
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module

from monitoring.methods.notes import note
from monitoring.version import VERSION
from monitoring.wording import explain

# name → (module with `main(argv) -> int`, summary)
COMMANDS = {
    "serve": ("grassland.commands.serve", "run the application"),
    "worker": ("grassland.commands.worker", "run a Celery worker (needs REDIS_URL)"),
    "calc": ("grassland.calc", "compute from plain files, without a database"),
    "verify": ("grassland.commands.verify", "check and recompute a verification package"),
    "export": ("grassland.commands.export", "write every issued report's verification package"),
    "backup": ("grassland.commands.backup", "write the database and all files to one archive"),
    "restore": ("grassland.commands.restore", "bring a backup back"),
    "doctor": ("grassland.commands.doctor", "check the installation, and say how to fix each fault"),
    "manage": ("grassland.commands.manage", "run a Django management command"),
}


def choose(prog: str, commands: Mapping[str, tuple[str, str]], argv: Sequence[str]) -> str:
    """The module of the command that `argv` starts with. Exits with the list of commands otherwise."""
    listing = "\n".join(f"  {name:<12}{summary}" for name, (_, summary) in commands.items())
    parser = argparse.ArgumentParser(
        prog=prog, epilog=f"commands:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--version", action="version", version=f"grassland {VERSION}")
    parser.add_argument("command", choices=commands, metavar="COMMAND")
    return commands[parser.parse_args(argv[:1] or ["--help"]).command][0]


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe gets UTF-8 whatever the code page; a console keeps its own and never fails on δ or ₂.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    name = choose("grassland", COMMANDS, arguments)
    try:
        command = import_module(name)
    except Exception as error:  # a library that is missing, or built for another version of NumPy
        if arguments[0] != "verify":
            raise
        for language in ("zh", "en"):  # exit code 1 would accuse the package
            print(explain(note("verify.library_broken", cause=repr(error)), language), file=sys.stderr)
        return 3
    return int(command.main(arguments[1:]))
