"""The WSGI application, for gunicorn."""

import gc
from importlib import import_module

from django.core.wsgi import get_wsgi_application

from grassland.commands import start_django

start_django()
application = get_wsgi_application()
# Loaded before gunicorn forks, the views are shared by its processes and no first visitor waits for them.
import_module("grassland.urls")
gc.freeze()
# A page makes tens of thousands of short-lived objects. The default, 700, would search them again and again.
gc.set_threshold(20_000)
