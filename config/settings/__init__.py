import os
from pathlib import Path

from config.settings.admin import *  # noqa: F403
from config.settings.admin import ADMIN_APPS
from config.settings.api import *  # noqa: F403
from config.settings.assistant import *  # noqa: F403
from config.settings.files import *  # noqa: F403
from config.settings.jobs import *  # noqa: F403
from config.settings.mail import *  # noqa: F403
from config.settings.monitoring import *  # noqa: F403
from config.settings.sign_in import *  # noqa: F403
from config.settings.sign_in import SIGN_IN_APPS
from config.settings.transport import *  # noqa: F403
from latchkey import environment
from latchkey.operations import logs
from latchkey.operations.database import connections

# A wheel carries templates and static files inside this package; a checkout has them at the top.
_PACKAGE = Path(__file__).resolve().parent.parent
_ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent

DEBUG = False
SECRET_KEY = environment.secret("SECRET_KEY")
SECRET_KEY_FALLBACKS = os.environ.get("SECRET_KEY_FALLBACKS", "").split()
ENCRYPTION_KEYS = environment.encryption_keys()

INSTALLED_APPS = [
    "config",
    "latchkey.operations",
    "core",
    "accounts",
    "entities",
    "sharing",
    "assistant",
    "latchkey.evidence",
    "latchkey.integrations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    *ADMIN_APPS,
    *SIGN_IN_APPS,
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "guardian",
    "lucide",
    "procrastinate.contrib.django",
    "rest_framework",
    "template_partials",
]

MIDDLEWARE = [
    "latchkey.operations.monitoring.middleware.measure_requests",
    "latchkey.operations.monitoring.middleware.log_requests",
    "latchkey.operations.doctor.echo.answer_doctor",
    "core.middleware.health_check",
    "core.middleware.assume_tls",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "core.middleware.restrict_content",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "core.middleware.keep_private",
    "django.middleware.common.CommonMiddleware",  # for Content-Length, which spares an answer being sent in chunks
    "core.later.finish_later",
    "core.direction.hide_direction_overrides",
    "django_htmx.middleware.HtmxMiddleware",
    "core.middleware.refuse_unusable_requests",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "accounts.middleware.resolve_principal",
    "sharing.saved_views.confinement.keep_to_view",
    "sharing.links.brand.forget_brand",
    "allauth.account.middleware.AccountMiddleware",
    "core.middleware.ProblemMiddleware",
]

DATABASE_RULES = "config.rules.script"
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
APPEND_SLASH = False
TIME_ZONE = "UTC"
USE_I18N = False
LOGGING = logs.LOGGING

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "entities.navigation.navigation",
                "sharing.navigation.navigation",
            ],
            "builtins": [
                "django.templatetags.static",
                "core.templatetags.ui",
                "template_partials.templatetags.partials",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

# Database
_IS_OWNER = os.environ.get("LATCHKEY_DATABASE_ROLE") == "owner"
DATABASES = {"default": connections.owner() if _IS_OWNER else connections.pooled(connections.web())}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
WEB_DATABASE_LOGIN = connections.web()
# As it logs in. `core.web_role` knows what the server calls it.
WEB_DATABASE_ROLE = WEB_DATABASE_LOGIN["USER"]
# None when the operator made the role and Latchkey should leave it alone.
WEB_DATABASE_PASSWORD = None if os.environ.get("DATABASE_WEB_URL") else WEB_DATABASE_LOGIN["PASSWORD"]

# Browser protections and limits
CSRF_FAILURE_VIEW = "core.responses.csrf_failure"
SECURE_REFERRER_POLICY = "same-origin"
DATA_UPLOAD_MAX_MEMORY_SIZE = 2 * 1024 * 1024
UPLOAD_MAX_SIZE = 25 * 1024 * 1024
UPLOAD_PATHS = ("/api/entities/import", "/import")
DOCUMENT_MAX_SIZE = environment.whole_number("LATCHKEY_MAX_FILE_MB", default=500, least=1, most=2000) * 2**20
DOCUMENT_PATHS = r"(/api)?(/documents|/share/[^/]+/uploads$)"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "media-src": ["'self'"],
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

# Grants
ANONYMOUS_USER_NAME = None
GUARDIAN_USER_OBJ_PERMS_MODEL = "entities.UserGrant"
GUARDIAN_GROUP_OBJ_PERMS_MODEL = "entities.TeamGrant"
GUARDIAN_MONKEY_PATCH_USER = GUARDIAN_MONKEY_PATCH_GROUP = False
# guardian's own backend knows no expiry or visibility and passes superusers; ItemBackend replaces it.
SILENCED_SYSTEM_CHECKS = ["guardian.W001"]
