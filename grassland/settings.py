"""Settings. Everything that differs between installations comes from the environment."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import environ
from django.http.request import split_domain_port

from grassland.catalogue import compile_catalogue
from grassland.environment import public_url, tile_source, whole_number
from grassland.installation import RESOURCES, data_folder, stored_secret

env = environ.Env()
DATA = data_folder()

SECRET_KEY = env.str("GRASSLAND_SECRET_KEY", "") or stored_secret(DATA)
DEBUG = False

# The address that people type. An https one switches on all that belongs behind a TLS proxy.
PUBLIC_URL = public_url()
HTTPS = PUBLIC_URL.startswith("https://")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
ALLOWED_HOSTS += [host.strip() for host in env.list("GRASSLAND_HOSTS", default=[])]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(split_domain_port(urlsplit(PUBLIC_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
# How many proxies stand in front. With none, X-Forwarded-* headers are ignored.
OWN_TLS = env.bool("GRASSLAND_OWN_TLS", False)  # set by `serve --https`
_proxied = int(HTTPS and not OWN_TLS)
PROXIES = whole_number("GRASSLAND_PROXIES", _proxied, least=_proxied)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc or None
SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^connect/(ca\.crt)?$"]
SECURE_HSTS_SECONDS = whole_number("GRASSLAND_HSTS_SECONDS", 365 * 24 * 3600 * _proxied) if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS

# Demo data is built in this order.
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "simple_history",
    "grassland",
    "monitoring.core",
    "monitoring.core.custom",
    "monitoring.core.imports",
    "monitoring.sites",
    "monitoring.columns",
    "monitoring.surveys",
    "monitoring.flux",
    "monitoring.regions",
    "monitoring.projects",
    "monitoring.field",
    "monitoring.overview",
    "monitoring.api",
    "reports",
    "reports.annual",
]
MIDDLEWARE = [
    "grassland.middleware.whole_request",
    "grassland.middleware.client_address",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "grassland.middleware.own_tls",
    "monitoring.core.middleware.content_policy",
    "monitoring.core.middleware.language",
    "grassland.middleware.upload_limit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "monitoring.field.middleware.device_user",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "grassland.urls"
WSGI_APPLICATION = "grassland.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "monitoring.core.templatetags.pages",
            ],
        },
    }
]
DJANGO_TABLES2_TEMPLATE = "core/table.html"

database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA / "grassland.sqlite3"}
if env.str("DATABASE_URL", ""):
    database = env.db()
if "sqlite" in database["ENGINE"]:
    database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    database["OPTIONS"] = {"connect_timeout": 10, **database.get("OPTIONS", {})}
DATABASES = {"default": {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **database}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = (
    {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "default"
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {
    name: {"exchange": name, "routing_key": name} for name in ("default", "long")
}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# A running job that has shown no sign of life for this long is queued again.
JOB_LEASE_SECONDS = whole_number("GRASSLAND_JOB_LEASE_SECONDS", 60, least=1)
# How often `grassland serve` looks whether the day's backup is due. 0 turns daily backups off.
BACKUP_CHECK_SECONDS = whole_number("GRASSLAND_BACKUP_CHECK_SECONDS", 300)

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "start"
LOGOUT_REDIRECT_URL = "login"
SESSION_ENGINE = "monitoring.core.auth.sessions"
SESSION_COOKIE_AGE = 30 * 24 * 3600
CSRF_FAILURE_VIEW = "monitoring.core.views.errors.csrf_failure"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "core/locked_out.html"
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

LANGUAGE_CODE = "zh-hans"
LANGUAGES = [("zh-hans", "中文"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [RESOURCES / "locale"]
compile_catalogue(RESOURCES / "locale")
TIME_ZONE = env.str("GRASSLAND_TIME_ZONE", "Asia/Shanghai")
USE_TZ = True

STATIC_URL = "/static/"
STATIC_ROOT = DATA / "static"
STATIC_ROOT.mkdir(exist_ok=True)
STATICFILES_DIRS = [RESOURCES / "static"]
MEDIA_ROOT = DATA / "files"
STORAGES = {
    "default": {"BACKEND": "grassland.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "whitenoise.storage.CompressedStaticFilesStorage"},
}
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
    # Laid-out results, charts and trial results. The folder may be deleted at any time, and needs no backup.
    "reports": {
        "BACKEND": "grassland.storage.SpareRoomCache",
        "LOCATION": DATA / "cache",
        "TIMEOUT": None,
        "OPTIONS": {"MAX_ENTRIES": 2000},
    },
    # What takes seconds to lay out is kept apart, where map tiles and small results cannot push it out.
    "large_results": {
        "BACKEND": "grassland.storage.SpareRoomCache",
        "LOCATION": DATA / "cache" / "large",
        "TIMEOUT": None,
        "OPTIONS": {"MAX_ENTRIES": 1000},
    },
}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20000  # a laboratory grid has a field per cell
DATA_UPLOAD_MAX_NUMBER_FILES = 500  # over a year of daily logger files; each is held open, of 1,024 allowed
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024**2
UPLOAD_LIMIT_MB = whole_number("GRASSLAND_UPLOAD_MB", 4096, least=1)  # of one request, files included

# The map's base tiles, as an address with {z}, {x} and {y}. Without it, no request leaves this server.
MAP_TILES, _tile_host = tile_source()
MAP_CREDIT = env.str("GRASSLAND_MAP_CREDIT", "")
# Other hosts that images may come from.
CONTENT_POLICY_IMAGE_SOURCES = [_tile_host] if _tile_host else []

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
