import json
import re

import pytest
from django.core.management import call_command

from tests.access.test_sweep import all_routes
from tests.commands.install import Install
from tests.support.api_changes import breaking_changes
from tests.support.release import released_code


def test_the_schema_is_valid_and_has_every_api_route(anonymous, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")

    schema = anonymous.send("GET", "/api/schema", Accept="application/json").json()

    routes = {"/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route) for route in all_routes() if route.startswith("api/")}
    assert schema["paths"].keys() == routes - {"/api/schema", "/api/docs"}
    assert "requestBody" in schema["paths"]["/api/entities/{item_id}/shares"]["delete"]


@pytest.mark.slow
def test_nothing_that_the_release_offered_is_removed_or_newly_required(anonymous, tmp_path):
    with released_code() as release:
        # Naming a database keeps the embedded one from starting. Writing the schema connects to none.
        install = Install(tmp_path, DATABASE_URL=f"postgres://nobody@/none?host={tmp_path}", **release)
        released = json.loads(install.succeeds("spectacular", "--format=openapi-json").stdout)

    today = anonymous.send("GET", "/api/schema", Accept="application/json").json()

    assert breaking_changes(released, today) == []
    del today["components"]["schemas"]["Visibility"]["enum"][0]
    assert breaking_changes(released, today) != []
