import pytest

from entities.kinds import BUILT_IN_KINDS, ItemKind, register
from entities.records.services import create_entity
from tests.support.factories import TypeFactory


@pytest.fixture
def checklist(cast):
    @register
    class Checklist(ItemKind):
        slug, plural = "-checklist", "Checklists"
        shown_on_links = "its steps"
        sharing_note = "Steps are shared too."

    entity_type = TypeFactory(tenant=cast.acme, slug=Checklist.slug, name="Checklist", fields=[])
    yield create_entity(actor=cast.member.actor, entity_type=entity_type, title="Closing")
    del BUILT_IN_KINDS[Checklist.slug]


def test_a_registered_kind_has_pages_under_the_hyphen_and_is_no_record_type(cast, checklist):
    address = f"/-/checklist/{checklist.slug}"
    assert checklist.get_absolute_url() == address
    assert "Closing" in cast.member.pages.get(address).text
    assert cast.member.pages.get(f"{address}/edit").status_code == 200
    assert cast.guest.pages.get(address).status_code == 404
    assert "-checklist" not in [each["slug"] for each in cast.member.api.get("/api/entity-types").json()["results"]]


def test_a_registered_kind_is_shared_in_its_own_words(cast, checklist):
    token = cast.member.publishes(checklist)
    dialog = cast.member.pages.get(f"/items/{checklist.id}/share").text
    assert "Steps are shared too." in dialog
    assert "Title, Description, its steps" in dialog
    assert "Closing" in cast.guest.pages.get(f"/share/{token}").text


@pytest.mark.parametrize("slug", ["folder", "document", ""])
def test_a_kind_cannot_take_a_slug_that_may_be_in_use(slug):
    with pytest.raises(ValueError, match="starts with a hyphen"):
        register(type("Clash", (ItemKind,), {"slug": slug}))
