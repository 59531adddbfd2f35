"""The two database logins: the owner, who migrates, and the restricted role that serves requests."""

import os
from contextlib import AbstractContextManager, closing, nullcontext
from typing import Any
from urllib.parse import quote, urlencode

import environ
from django.core.exceptions import ImproperlyConfigured
from django.db import Error
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.utils import ConnectionHandler
from psycopg import pq

from latchkey import environment
from latchkey.operations.database import embedded

ENGINE = "django.db.backends.postgresql"
DRIVER_OPTIONS = {"assume_role", "isolation_level", "pool", "prepare_threshold", "server_side_binding"}


def is_embedded() -> bool:
    return not (os.environ.get("DATABASE_URL") or os.environ.get("DATABASE_WEB_URL"))


def available() -> AbstractContextManager[None]:
    return embedded.running() if is_embedded() else nullcontext()


def owner() -> dict[str, Any]:
    return {"ENGINE": ENGINE, **embedded.owner_connection()} if is_embedded() else _parse("DATABASE_URL")


def web() -> dict[str, Any]:
    if os.environ.get("DATABASE_WEB_URL"):
        return _parse("DATABASE_WEB_URL")
    login = owner()
    return {**login, "USER": f"{login['NAME'][:59]}_web", "PASSWORD": environment.derived_secret("web role")}


def pooled(login: dict[str, Any]) -> dict[str, Any]:
    # The pool doubles its pause between attempts until `reconnect_timeout`, and would stay empty long after an outage.
    pool = {"min_size": 1, "max_size": 8, "timeout": 5, "reconnect_timeout": 5}
    return {**login, "CONN_HEALTH_CHECKS": True, "OPTIONS": {**login.get("OPTIONS", {}), "pool": pool}}


def single_web_connection() -> BaseDatabaseWrapper:
    """Outside the pool, which would answer a refused login with a time-out."""
    login = web()
    options = {"connect_timeout": 10, **login.get("OPTIONS", {})}
    return ConnectionHandler({"default": {**login, "OPTIONS": options}})["default"]


def is_reachable() -> bool:
    try:
        with closing(single_web_connection()) as probe, probe.cursor() as cursor:
            cursor.execute("SELECT 1")  # a pooler accepts logins while its server is away
    except Error:
        return False
    return True


def restricted_environment() -> dict[str, str]:
    """The environment for web and job processes, which are not told the owner's login."""
    variables = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    variables["LATCHKEY_DATABASE_ROLE"] = "web"
    if not is_embedded():
        variables["DATABASE_WEB_URL"] = os.environ.get("DATABASE_WEB_URL") or _url(web())
    return variables


def _parse(variable: str) -> dict[str, Any]:
    url = os.environ.get(variable, "")
    problem = f"{variable} must look like postgres://user:password@host:5432/database."
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(problem)
    try:
        login = dict(environ.Env.db_url_config(url, engine=ENGINE))
    except ValueError as error:
        raise ImproperlyConfigured(problem) from error
    if not login.get("NAME"):
        raise ImproperlyConfigured(problem)
    known = DRIVER_OPTIONS | {option.keyword.decode() for option in pq.Conninfo.get_defaults()}
    if unknown := sorted(login.get("OPTIONS", {}).keys() - known):
        raise ImproperlyConfigured(f"{variable} has the option {unknown[0]!r}, which PostgreSQL does not know.")
    return login


def _url(login: dict[str, Any]) -> str:
    address = {name.lower(): login[name] for name in ("HOST", "PORT") if login.get(name)}
    user, password, name = (quote(login[part], safe="") for part in ("USER", "PASSWORD", "NAME"))
    return f"postgres://{user}:{password}@/{name}?{urlencode({**address, **login.get('OPTIONS', {})})}"
