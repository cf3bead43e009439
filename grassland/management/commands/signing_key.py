from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from reports import keys


class Command(BaseCommand):
    help = "Print the fingerprint of the key that signs verification packages, or replace that key."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--replace", action="store_true", help="sign with a new key from now on")
        parser.add_argument("--leaked", action="store_true", help="mark the old key as known to others")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["leaked"] and not options["replace"]:
            raise CommandError("--leaked goes with --replace.")
        key = keys.replace_key(options["leaked"]) if options["replace"] else keys.current_key()
        self.stdout.write(key.fingerprint)
