"""Settings for `gunicorn -c python:grassland.gunicorn`. Flags on the command line override them."""

import os

wsgi_app = "grassland.wsgi:application"
bind = "127.0.0.1:8000"
workers = int(os.environ.get("WEB_CONCURRENCY") or min(8, (os.cpu_count() or 1) + 1))
# Threads keep a slow download from holding a whole process. Each has its own database connection.
worker_class = "gthread"
threads = 4
timeout = 120
preload_app = True
control_socket_disable = True
