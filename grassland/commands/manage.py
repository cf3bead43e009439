"""`grassland manage`: Django's management commands."""

import os
from collections.abc import Sequence

from django.core.management import execute_from_command_line

from grassland.commands import SETTINGS


def main(argv: Sequence[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    execute_from_command_line(["grassland manage", *argv])
    return 0
