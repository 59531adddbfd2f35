import re

import pytest

from tests.documents.support import shareable
from tests.entities.test_saved_views import make_view
from tests.support.cast import refused, stored


class Editor:
    """One value's editor, opened on the item's page."""

    def __init__(self, person, item, name):
        self.pages, self.name, self.url = person.pages, name, f"/items/{item.id}/value?name={name}"
        self.form = self.pages.get(self.url)

    def save(self, text):
        seen = self.form.context["form"]["seen"].value()
        self.form = self.pages.post(self.url, {self.name: text, "seen": seen}, headers={"HX-Request": "true"})
        return self.form


def test_two_people_change_different_values_at_once(cast):
    item = cast.member.creates(fields={"notes": "Kept"})
    title, value = Editor(cast.member, item, "title"), Editor(cast.editor, item, "fields.value")
    assert "€1,200.50" in value.save("1200.5").text
    assert f'data-address="{title.save("Quay").context["item"].get_absolute_url()}"' in title.form.text
    assert (stored(item).title, stored(item).fields) == ("Quay", {"notes": "Kept", "value": 1200.5})


def test_a_change_to_the_same_value_is_shown_and_not_overwritten(cast):
    item = cast.member.creates(fields={"stage": "Lead"})
    maya, edith, adam = (Editor(person, item, "fields.stage") for person in (cast.member, cast.editor, cast.admin))
    maya.save("Won")

    held = edith.save("Lost")
    assert (held.status_code, "Won</textarea>" in held.text, 'value="Lost"' in held.text) == (409, True, True)
    assert adam.save("Lead").status_code == 200
    assert stored(item).fields == {"stage": "Won"}

    Editor(cast.member, item, "fields.stage").save("Signed")
    assert "Signed</textarea>" in edith.save("Lost").text
    assert edith.save("Lost").status_code == 200
    assert stored(item).fields == {"stage": "Lost"}


@pytest.mark.parametrize(
    ("name", "typed", "error"),
    [("title", " ", "required"), ("score", "101", "100"), ("fields.value", "1.005", "two decimal places")],
)
def test_a_refused_value_comes_back_as_typed(cast, name, typed, error):
    item = cast.member.creates()
    response = Editor(cast.member, item, name).save(typed)
    assert response.status_code == 400
    assert f'value="{typed}"' in response.text and re.search(f'class="error"[^<]*{error}', response.text)
    assert stored(item).version == 1


def test_only_editors_edit_and_only_the_named_value(cast):
    item = cast.member.creates(fields={"stage": "Lead"})
    stage = Editor(cast.editor, item, "fields.stage")
    assert cast.member2.pages.post(stage.url, {"fields.stage": "Won"}).status_code == 403
    assert "/value?" not in cast.member2.pages.get(item.get_absolute_url()).text
    cast.editor.pages.post(stage.url, {"fields.stage": "", "title": "Not this"})
    assert (stored(item).title, stored(item).fields) == ("Acme deal", {})

    cast.admin.api.patch("/api/entity-types/deal", {"fields": []})
    assert "no such field any more" in refused(stage.save("Won"), 404)["message"]
    view = make_view(cast.member, {"type": "deal"}, "Pipeline")
    assert cast.member.pages.post(f"/items/{view['id']}/value", {"title": "No"}).status_code == 404


def test_a_document_is_not_asked_for_criteria_but_shows_the_responses_that_it_has(cast):
    made = cast.admin.api.post("/api/criteria-sets", {"name": "Deal qualification", "criteria": [{"label": "Fit"}]})
    document = shareable(cast.member, "Offer.txt", b"Words")
    assert "Deal qualification" not in cast.member.pages.get(document.url).text

    response = {"setId": made.json()["id"], "values": {"fit": 1}}
    assert cast.member.api.post(f"/api/entities/{document.id}/responses", response).status_code == 201
    text = cast.member.pages.get(document.url).text
    assert f"/items/{document.id}/responses" in text and 'data-part="criteria">' in text
    assert "Respond to" not in text
