import time
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from grassland.backup import database
from grassland.calc import default_language
from grassland.commands import refusing
from grassland.commands.serve import welcome
from grassland.upgrade import prepare
from monitoring.methods.notes import note
from monitoring.wording import explain


class Command(BaseCommand):
    help = "Ready the installation for gunicorn: back up if it must migrate, migrate, collect static files."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-backup", action="store_true", help="migrate without backing up first")
        parser.add_argument("--demo", action="store_true", help="add a programme of invented data")
        parser.add_argument("--wait", action="store_true", help="wait until PostgreSQL accepts connections")

    def handle(self, *args: Any, **options: Any) -> None:
        with refusing():
            if options["wait"] and not database.answers():
                print(explain(note("operation.awaiting_database"), default_language()), flush=True)
                while not database.answers():
                    time.sleep(2)
            prepare(backup=not options["no_backup"])
            welcome(settings.PUBLIC_URL or "http://127.0.0.1:8000", options["demo"])
