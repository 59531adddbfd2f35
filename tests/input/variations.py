"""Requests near a working one. Wholly generated input names nothing real, and so seldom gets past the first check."""

from tests.input.examples import Example

# Each is within what JSON and the schema's types allow, and at or past the edge of what Python or PostgreSQL hold.
AWKWARD = {
    "string": [
        "",
        " ",
        "\x00",
        "\ud800",
        "a\r\nb",
        "%_\\'\"",
        "\u202e\u200b",
        "\u0130\u00df" * 140,
        "9" * 5000,
        "\u00b2",
    ],
    "integer": [0, -1, 2**31, 2**63, 10**400],
    "number": [-0.0, 1e-320, 1e308, 10**400],
    "date-time": [
        "0001-01-01T00:00:00+23:59",
        "9999-12-31T23:59:59-23:59",
        "9999-12-31T23:59:59Z",
        "2030-01-01T00:00:00+23:59",
        "0001-01-01T00:00:00Z",
    ],
    "object": [{}, {"": None}, {"a": 10**400}, {"a": [[{}]]}],
    "array": [[], [None], [""], [[]], [{}]],
    "boolean": [True, False],
}
KINDS = {str: "string", int: "integer", float: "number", dict: "object", list: "array", bool: "boolean"}
ANYTHING = [None, "x", 10**400, 1.5, True, [], {}, [{}], {"a": []}]


def blended(example, case, dice):
    """The example, with some of what Schemathesis generated."""
    body = example.body
    if isinstance(case.body, dict) and case.body:
        body = {**(body or {}), **_some(case.body, dice)}
    return Example(example.path, {**example.query, **_some(case.query or {}, dice)}, body)


def one_value_changed(example, operation, real):
    """Every request that differs from the example in one place, by a real value or an awkward one."""
    for name, schema in operation["query"].items():
        for value in _values_for(schema, real.get(name, ())):
            if isinstance(value, str | int) and value != "\ud800":  # a URL cannot hold it
                yield example._replace(query={**example.query, name: value})
    for name, schema in operation["body"].items():
        for value in _values_for(schema, real.get(name, ())):
            yield example._replace(body={**(example.body or {}), name: value})
    for name, value in (example.body or {}).items():
        for changed in _changed_inside(value):
            yield example._replace(body={**example.body, name: changed})


def _some(values, dice):
    return {name: values[name] for name in dice.sample(sorted(values), min(len(values), dice.randint(1, 2)))}


def _values_for(schema, real):
    if schema.get("format") == "uuid" or "type" not in schema:
        return [*real, *(ANYTHING if not real else [None])]
    return [*real, *AWKWARD.get(schema.get("format"), AWKWARD[schema["type"]]), None]


def _changed_inside(value):
    if isinstance(value, dict):
        for key, inner in value.items():
            for other in (*AWKWARD[KINDS[type(inner)]], *ANYTHING, *_changed_inside(inner)):
                yield {**value, key: other}
    elif isinstance(value, list) and value:
        for other in (*AWKWARD[KINDS[type(value[0])]], *_changed_inside(value[0])):
            yield [other, *value[1:]]
