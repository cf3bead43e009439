from importlib import import_module

from django.apps import AppConfig


class GrasslandConfig(AppConfig):
    name = "grassland"

    def ready(self) -> None:
        import_module("grassland.celery")
