import gc
from importlib import import_module

from django.apps import AppConfig


class GrasslandConfig(AppConfig):
    name = "grassland"

    def ready(self) -> None:
        import_module("grassland.celery")
        import_module("monitoring.sheets.geo")  # before any app imports rasterio
        # With the default of 700, reading a few thousand rows sets off passes over all that is loaded.
        gc.set_threshold(30_000)
