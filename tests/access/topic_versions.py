"""The routes of versions and of editing in place. Renaming the hidden item gave it its versions."""

VERSION = "versions/<int:number>"
ITEM_ROUTES = {
    *(f"items/<uuid:item_id>/{tail}" for tail in ("value", "versions", VERSION, f"{VERSION}/restore")),
    f"api/entities/<uuid:item_id>/{VERSION}",
}
TOKEN_ROUTES = set()
MEMBER_ROUTES = set()


def furnish(cast, item):
    return {}
