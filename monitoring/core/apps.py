from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "monitoring.core"

    def ready(self) -> None:
        # An app's `registry` module registers its kinds of record, result producers, jobs and menu entries.
        autodiscover_modules("registry")
