"""The sweep's routes for the organisation's brand."""

from accounts.brand.services import set_accent, set_logo
from tests.brand.logos import upload, wordmark

ITEM_ROUTES = set()
TOKEN_ROUTES = set()
MEMBER_ROUTES = {"api/brand", "api/brand/logo"}
OPEN_ROUTES = {"-/brand/<str:digits>.css"}


def furnish(cast, item):
    set_accent(actor=cast.owner.actor, accent="#0b6e4f")
    set_logo(actor=cast.owner.actor, file=upload(wordmark()))
    return {}
