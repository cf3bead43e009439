from django.apps import AppConfig


class CustomConfig(AppConfig):
    name = "monitoring.core.custom"
