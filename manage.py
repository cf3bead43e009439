"""Django's management commands, with this project's settings."""

import sys

from grassland.commands.manage import main

if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
