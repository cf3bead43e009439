from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from grassland.commands import refusing
from grassland.commands.serve import welcome
from grassland.upgrade import prepare


class Command(BaseCommand):
    help = "Ready the installation for gunicorn: back up if it must migrate, migrate, collect static files."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-backup", action="store_true", help="migrate without backing up first")
        parser.add_argument("--demo", action="store_true", help="add a programme of invented data")

    def handle(self, *args: Any, **options: Any) -> None:
        with refusing():
            prepare(backup=not options["no_backup"])
            welcome(settings.PUBLIC_URL or "http://127.0.0.1:8000", options["demo"])
