"""The subcommands of `grassland`."""

import os

SETTINGS = "grassland.settings"


def start_django() -> None:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    django.setup()
