"""What in a new OpenAPI schema would break a client of the old one."""

METHODS = {"get", "put", "post", "patch", "delete", "head", "options"}


def breaking_changes(old, new):
    """One line for each thing that was removed, changed its type or became a required input."""
    return sorted(set(_Comparison(old, new).of_routes()))


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new

    def of_routes(self):
        for path, was in self.old["paths"].items():
            if (now := self.new["paths"].get(path)) is None:
                yield f"{path}: route removed"
                continue
            for method in METHODS & was.keys():
                where = f"{method.upper()} {path}"
                if method not in now:
                    yield f"{where}: method removed"
                    continue
                parameters = _parameters(self.old, was, method), _parameters(self.new, now, method)
                yield from self.of_parameters(where, *parameters)
                yield from self.of_request(f"{where} request", was[method], now[method])
                yield from self.of_responses(f"{where} response", was[method], now[method])

    def of_parameters(self, where, was, now):
        for name in was.keys() - now.keys():
            yield f"{where} {name}: removed"
        for name, parameter in now.items():
            if parameter.get("required") and not was.get(name, {}).get("required"):
                yield f"{where} {name}: newly required"
            if name in was:
                schemas = was[name].get("schema", {}), parameter.get("schema", {})
                yield from self.of_values(f"{where} {name}", *schemas, is_input=True)

    def of_request(self, where, old_operation, new_operation):
        was = _resolved(self.old, old_operation.get("requestBody", {}))
        now = _resolved(self.new, new_operation.get("requestBody", {}))
        if now.get("required") and not was.get("required"):
            yield f"{where}: newly required"
        yield from self.of_content(where, was, now, is_input=True)

    def of_responses(self, where, old_operation, new_operation):
        for status, was in old_operation.get("responses", {}).items():
            if (now := new_operation.get("responses", {}).get(status)) is None:
                yield f"{where} {status}: removed"
            else:
                bodies = _resolved(self.old, was), _resolved(self.new, now)
                yield from self.of_content(f"{where} {status}", *bodies, is_input=False)

    def of_content(self, where, was, now, *, is_input):
        for media_type, body in was.get("content", {}).items():
            if media_type not in now.get("content", {}):
                yield f"{where}: {media_type} removed"
            else:
                schemas = body.get("schema", {}), now["content"][media_type].get("schema", {})
                yield from self.of_values(where, *schemas, is_input=is_input)

    def of_values(self, where, was, now, *, is_input, above=()):
        """Each shape that the value could take must still be among those that it can."""
        if (was, now) in above:  # a schema that holds itself
            return
        inner = {"is_input": is_input, "above": (*above, (was, now))}
        new_shapes = _shapes(self.new, now)
        for shape in _shapes(self.old, was):
            yield from min((list(self.of_shapes(where, shape, each, inner)) for each in new_shapes), key=len)

    def of_shapes(self, where, was, now, inner):
        is_input = inner["is_input"]
        kinds = was.get("type"), now.get("type")
        if all(kinds) and kinds[0] != kinds[1] and not (is_input and kinds == ("integer", "number")):
            yield f"{where}: {kinds[0]} became {kinds[1]}"
        if "enum" in now:
            yield from (
                f"{where}: value {value!r} removed" for value in was.get("enum", []) if value not in now["enum"]
            )
            if is_input and "enum" not in was:
                yield f"{where}: now takes only listed values"
        if is_input and was.get("nullable") and not now.get("nullable"):
            yield f"{where}: no longer takes null"
        fields = _fields(now, is_input)
        for name, field in _fields(was, is_input).items():
            if name in fields:
                yield from self.of_values(f"{where} .{name}", field, fields[name], **inner)
            else:
                yield f"{where} .{name}: removed"
        if is_input:
            for name in fields.keys() & set(now.get("required", [])) - set(was.get("required", [])):
                yield f"{where} .{name}: newly required"
        for part, sign in (("items", "[]"), ("additionalProperties", "{}")):
            if isinstance(was.get(part), dict):
                contents = now[part] if isinstance(now.get(part), dict) else {}
                yield from self.of_values(f"{where} {sign}", was[part], contents, **inner)


def _resolved(document, node):
    while "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        node = document["components"][kind][name]
    return node


def _parameters(document, route, method):
    listed = [
        _resolved(document, each) for each in (*route.get("parameters", []), *route[method].get("parameters", []))
    ]
    return {f"{each['in']} {each['name']}": each for each in listed}


def _fields(shape, is_input):
    other_way = "readOnly" if is_input else "writeOnly"
    return {name: field for name, field in shape.get("properties", {}).items() if not field.get(other_way)}


def _shapes(document, schema):
    """The schema's alternatives, with references followed and `allOf` merged."""
    schema = _resolved(document, schema)
    shapes = [schema]
    parts = [_shapes(document, part) for part in schema.get("allOf", [])]
    if choices := schema.get("oneOf") or schema.get("anyOf"):
        parts.append([shape for choice in choices for shape in _shapes(document, choice)])
    for alternatives in parts:
        shapes = [_merged(shape, alternative) for shape in shapes for alternative in alternatives]
    return shapes


def _merged(outer, inner):
    return {
        **inner,
        **outer,
        "properties": inner.get("properties", {}) | outer.get("properties", {}),
        "required": inner.get("required", []) + outer.get("required", []),
    }
