"""The product's settings, less everything that decides access: no principal, and a login that row security passes."""

from config import settings as product
from config.settings import *  # noqa: F403
from latchkey.operations.database import connections

INSTALLED_APPS = [*product.INSTALLED_APPS, "benchmarks.baselines"]
MIDDLEWARE = [name for name in product.MIDDLEWARE if not name.startswith(("accounts.", "sharing."))]
ROOT_URLCONF = "benchmarks.baselines.no_authorization"
DATABASES = {"default": connections.pooled(connections.owner())}
GUARDIAN_USER_OBJ_PERMS_MODEL = "guardian.UserObjectPermission"
GUARDIAN_GROUP_OBJ_PERMS_MODEL = "baselines.TeamObjectPermission"
