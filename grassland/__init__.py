"""Wiring: settings, URLs, Celery and the `grassland` command."""
