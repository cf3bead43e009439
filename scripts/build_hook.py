"""Put templates, static files, the manual and the compiled catalogue inside the wheel's `grassland` package."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Resources(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        runpy.run_path(str(root / "grassland" / "catalogue.py"))["compile_catalogue"](root / "locale")
        for name in ("templates", "static", "docs", "locale/zh_Hans/LC_MESSAGES/django.mo"):
            build_data["force_include"][str(root / name)] = f"grassland/resources/{name}"
