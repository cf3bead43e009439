from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "monitoring.core.imports"
