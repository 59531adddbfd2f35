"""Schemathesis over the served schema. FUZZ_EXAMPLES=10 makes a longer run, and FUZZ_SEED another one."""

import os
from random import Random

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers
from schemathesis.checks import not_a_server_error
from schemathesis.core import NOT_SET
from schemathesis.core.control import SkipTest
from schemathesis.core.failures import FailureGroup
from schemathesis.generation.feedback import NO_FEEDBACK
from schemathesis.specs.openapi import checks

from tests.input.examples import example_for, real_values
from tests.input.variations import blended, one_value_changed

EXAMPLES, SEED = int(os.environ.get("FUZZ_EXAMPLES", 1)), int(os.environ.get("FUZZ_SEED", 1))
# The share of operations that must answer each caller with 2xx.
REACHES_AT_LEAST = {"admin": 1, "member": 0.6, "nobody": 0.04}
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def schema(world):
    served = schemathesis.openapi.from_wsgi("/api/schema?format=json", WSGIHandler())
    # Stricter than OpenAPI: a key that an answer has and the schema lacks is a departure too.
    for name, component in served.raw_schema["components"]["schemas"].items():
        if "properties" in component and not name.endswith("Request"):
            component["additionalProperties"] = False
    return served


@pytest.fixture(scope="module")
def generated(schema):
    """By operation, valid and invalid requests."""
    # Hypothesis would mix in constants from whichever modules happen to be loaded, and so differ from run to run.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(providers, "_get_local_constants", providers.Constants)
        patch.setattr(providers, "CONSTANTS_CACHE", {})
        return {
            operation.label: [case for mode in schemathesis.GenerationMode for case in cases_of(operation, mode)]
            for operation in operations_of(schema)
        }


def operations_of(schema):
    return [result.ok() for result in schema.get_all_operations()]


def cases_of(operation, mode):
    cases = []

    @seed(f"{SEED} {operation.label}")
    @settings(
        max_examples=EXAMPLES + 1,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(mode, feedback=NO_FEEDBACK))
    def collect(case):
        cases.append(case)

    try:
        collect()
    except (Unsatisfiable, SkipTest):
        # An operation that takes nothing cannot be given anything invalid.
        assert mode.is_negative
    return cases[-EXAMPLES:]  # the first is always the emptiest


def inputs_of(schema, operation):
    definition, components = operation.definition.raw, schema.raw_schema["components"]["schemas"]
    content = next(iter(definition.get("requestBody", {}).get("content", {}).values()), {}).get("schema", {})
    return {
        "query": {each["name"]: each["schema"] for each in definition.get("parameters", ()) if each["in"] == "query"},
        "body": components[content["$ref"].rpartition("/")[2]].get("properties", {}) if "$ref" in content else {},
    }


class Run:
    def __init__(self, world, person):
        self.world, self.faults = world, {}
        self.headers = {"Authorization": person.api.client.defaults["HTTP_AUTHORIZATION"]} if person else {}

    def send(self, case):
        response = case.call(headers=self.headers)
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as group:
            for failure in group.exceptions:
                fault = f"{case.operation.label}: {failure.title}. {failure.message[:300]}"
                self.faults.setdefault(fault, f"{case.query!a:.200} {case.body!a:.400}")
        if case.method != "GET":
            self.world.rewind()
        return response

    def send_example(self, operation, example):
        media_type = next((body.media_type for body in operation.body), None)
        body = NOT_SET if example.body is None or media_type is None else example.body
        if media_type == "multipart/form-data":
            # Its text travels as UTF-8, which has no lone surrogates.
            body = {name: "?" if value == "\ud800" else value for name, value in body.items()}
        return self.send(
            operation.Case(path_parameters=example.path, query=example.query, body=body, media_type=media_type)
        )


@pytest.mark.slow
@pytest.mark.parametrize("caller", REACHES_AT_LEAST)
def test_no_answer_is_a_server_error_or_departs_from_the_schema(world, schema, generated, caller):
    run, real, turned_down = Run(world, getattr(world, caller, None)), real_values(world), {}
    for operation in operations_of(schema):
        dice, example = Random(f"{SEED} {caller} {operation.label}"), example_for(world, operation.label)
        response = run.send_example(operation, example)
        if response.status_code >= 300:
            turned_down[operation.label] = response.text
        if EXAMPLES == 1 and caller != "admin":
            continue
        for case in generated[operation.label]:
            if example.path and dice.random() < 0.8:
                case.path_parameters = example.path
            run.send(case)
            if case.query or (isinstance(case.body, dict) and case.body):
                run.send_example(operation, blended(example, case, dice))
        changed = list(one_value_changed(example, inputs_of(schema, operation), real))
        # What this caller may not do at all is refused before any value is looked at.
        share = 1 if operation.label in turned_down else EXAMPLES**2
        for each in dice.sample(changed, min(len(changed), share)):
            run.send_example(operation, each)

    assert not run.faults, "\n\n".join(f"{fault}\nSent: {sent}" for fault, sent in run.faults.items())
    # Otherwise all this could pass on 401s and 404s alone.
    assert 1 - len(turned_down) / len(generated) >= REACHES_AT_LEAST[caller], turned_down
