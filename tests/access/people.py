"""The state machine's people, with the roles that they start with."""

ROLES = {
    ("ann", "acme"): "member",
    ("bob", "acme"): "editor",
    ("cat", "acme"): "tenant_admin",
    ("dan", "acme"): "viewer",
    ("eve", "acme"): "guest",
    ("eve", "globex"): "member",
    ("fay", "globex"): "system_admin",
}
PEOPLE = sorted({person for person, _ in ROLES})
