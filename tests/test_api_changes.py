"""The comparison of schemas, on a small made-up API."""

from copy import deepcopy

import pytest

from tests.support.api_changes import breaking_changes

TEXT, GONE = {"type": "string"}, object()


def ref(name):
    return {"$ref": f"#/components/schemas/{name}"}


def json_of(schema):
    return {"content": {"application/json": {"schema": schema}}}


API = {
    "paths": {
        "notes": {
            "get": {
                "parameters": [{"in": "query", "name": "order", "schema": {"enum": ["new", "old"]}}],
                "responses": {"200": json_of({"type": "array", "items": ref("Note")})},
            },
            "post": {"requestBody": json_of(ref("NewNote")), "responses": {"204": {}}},
        }
    },
    "components": {
        "schemas": {
            "Note": {
                "properties": {
                    "url": {"type": "string"},
                    "author": {"allOf": [ref("Person")], "readOnly": True},
                    "replies": {"type": "array", "items": ref("Note")},
                }
            },
            "Person": {"properties": {"name": {"type": "string"}}},
            "NewNote": {
                "properties": {
                    "text": {"type": "string", "nullable": True},
                    "colour": {"oneOf": [ref("Colour"), {"enum": [""]}]},
                }
            },
            "Colour": {"type": "string", "enum": ["red", "blue"]},
        }
    },
}
GET, POST, SCHEMAS = "paths/notes/get", "paths/notes/post", "components/schemas"
ORDER = API["paths"]["notes"]["get"]["parameters"][0]


def changed(edits):
    api = deepcopy(API)
    for path, value in edits.items():
        *parents, last = path.split("/")
        node = api
        for parent in parents:
            node = node[int(parent) if isinstance(node, list) else parent]
        if value is GONE:
            del node[last]
        else:
            node[last] = value
    return api


@pytest.mark.parametrize(
    ("path", "value", "finding"),
    [
        ("paths/notes", GONE, "notes: route removed"),
        (POST, GONE, "POST notes: method removed"),
        (f"{GET}/parameters", [], "GET notes query order: removed"),
        (f"{GET}/parameters/0/in", "header", "GET notes query order: removed"),
        (f"{GET}/parameters/0/required", True, "GET notes query order: newly required"),
        (f"{GET}/parameters/0/schema/enum", ["new"], "GET notes query order: value 'old' removed"),
        (
            "paths/notes/post/parameters",
            [{"in": "header", "name": "If-Match", "required": True}],
            "POST notes header If-Match: newly required",
        ),
        (f"{POST}/requestBody", GONE, "POST notes request: application/json removed"),
        (f"{POST}/requestBody/required", True, "POST notes request: newly required"),
        (f"{POST}/responses/204", GONE, "POST notes response 204: removed"),
        (f"{SCHEMAS}/NewNote/properties/text", GONE, "POST notes request .text: removed"),
        (f"{SCHEMAS}/NewNote/properties/text/readOnly", True, "POST notes request .text: removed"),
        (f"{SCHEMAS}/NewNote/properties/text/nullable", GONE, "POST notes request .text: no longer takes null"),
        (f"{SCHEMAS}/NewNote/properties/text/enum", ["a"], "POST notes request .text: now takes only listed values"),
        (f"{SCHEMAS}/NewNote/required", ["text"], "POST notes request .text: newly required"),
        (f"{SCHEMAS}/NewNote/properties/colour", ref("Colour"), "POST notes request .colour: value '' removed"),
        (f"{SCHEMAS}/Colour/enum", ["red"], "POST notes request .colour: value 'blue' removed"),
        (f"{SCHEMAS}/Note/properties/url", GONE, "GET notes response 200 [] .url: removed"),
        (f"{SCHEMAS}/Note/properties/url/type", "integer", "GET notes response 200 [] .url: string became integer"),
        (f"{SCHEMAS}/Person/properties/name", GONE, "GET notes response 200 [] .author .name: removed"),
    ],
)
def test_a_breaking_change_is_named(path, value, finding):
    assert breaking_changes(API, changed({path: value})) == [finding]


def test_a_new_field_that_must_be_sent_is_named():
    api = changed({f"{SCHEMAS}/NewNote/properties/title": TEXT, f"{SCHEMAS}/NewNote/required": ["title"]})
    assert breaking_changes(API, api) == ["POST notes request .title: newly required"]


@pytest.mark.parametrize(
    "edits",
    [
        {},
        {"paths/tags": {"get": {}}, "paths/notes/delete": {}},
        {f"{GET}/parameters": [{"in": "query", "name": "tag"}, ORDER]},
        {f"{SCHEMAS}/NewNote/properties/title": TEXT},
        {f"{SCHEMAS}/Colour/enum": ["red", "green", "blue"]},
        {f"{SCHEMAS}/Note/properties/title": TEXT, f"{SCHEMAS}/Note/required": ["title"]},
        {f"{SCHEMAS}/Note/properties/url/nullable": True},
        {
            f"{SCHEMAS}/Author": API["components"]["schemas"]["Person"],
            f"{SCHEMAS}/Person": GONE,
            f"{SCHEMAS}/Note/properties/author": ref("Author"),
        },
    ],
    ids=["none", "routes", "parameter", "input", "value", "output", "nullable output", "renamed component"],
)
def test_a_harmless_change_passes(edits):
    assert breaking_changes(API, changed(edits)) == []
