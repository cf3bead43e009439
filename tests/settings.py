"""The real settings, on a throwaway data folder. DATABASE_URL chooses PostgreSQL, as it does in production."""

import atexit
import os
import shutil
import tempfile

os.environ["GRASSLAND_DATA"] = _folder = tempfile.mkdtemp(prefix="grassland-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop in the test's thread

from grassland.settings import *  # noqa: E402, F403
from grassland.settings import DATA, DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": str(DATA / "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
# Only the tests that start their own workers use Redis.
REDIS_URL = ""
CELERY_BROKER_URL = "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.02}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_USE_FINDERS = True
WHITENOISE_AUTOREFRESH = True
