import pytest
from django.db import ProgrammingError

from tests.entities.test_saved_views import make_view, share
from tests.support.cast import refused
from tests.support.database import sql_as


@pytest.fixture
def view(cast):
    view = make_view(cast.member)
    share(cast, view, cast.member2, "editor")
    return view


def test_a_locked_name_holds_through_every_door_and_leaves_the_rest_editable(cast, view):
    url, editor = f"/api/views/{view['id']}", cast.member2
    token = cast.member.api.post(f"{url}/link", {"role": "editor"}).json()["token"]
    assert editor.api.put(url, {"name": "Pipeline"}).status_code == 200
    assert cast.member.api.put(url, {"nameLocked": True}).json()["nameLocked"] is True

    by_api = [
        editor.api.put(url, {"name": "Mine"}),
        editor.api.patch(f"/api/entities/{view['id']}", {"title": "Mine"}),
        cast.stranger.api.patch(f"/api/share/{token}", {"title": "Mine"}),
    ]
    assert {refused(response, 403)["code"] for response in by_api} == {"name_locked"}
    assert editor.pages.post(f"/views/{view['id']}/save", {"name": "Mine"}).status_code == 403
    assert "locked the name" in cast.stranger.pages.get(f"/share/{token}/edit").text
    refused(editor.api.put(url, {"nameLocked": False}), 403)
    for change in ("title = 'Mine'", "name_locked = false"):
        with pytest.raises(ProgrammingError, match="Only an owner locks"):
            sql_as(editor.actor, f"UPDATE entities_entity SET {change} WHERE id = %s", view["id"])

    saved = editor.api.put(url, {**editor.api.get(url).json(), "description": "Weekly", "payload": {}}).json()
    assert (saved["name"], saved["description"], saved["payload"]) == ("Pipeline", "Weekly", {})
    assert cast.member.api.put(url, {"name": "Q3"}).json()["name"] == "Q3"


def test_an_owner_locks_and_unlocks_on_the_page(cast, view):
    save, url = f"/views/{view['id']}/save", f"/api/views/{view['id']}"

    cast.member.pages.post(save, {"name": "Q3", "name_locked": ["false", "on"]})
    assert "An owner has locked the name" in cast.member2.pages.get(f"/view/{view['id']}", follow=True).text
    cast.member.pages.post(save, {"name": "Q3", "name_locked": "false"})

    assert cast.member2.api.put(url, {"name": "Mine"}).json()["name"] == "Mine"


def test_a_form_opened_before_the_name_was_locked_does_not_unlock_it(cast, view):
    url = f"/api/views/{view['id']}"
    cast.member.api.put(url, {"nameLocked": True})

    stale = {"description": "Weekly", "name_locked": "false", "was_locked": "false"}
    cast.member.pages.post(f"/views/{view['id']}/save", stale)

    saved = cast.member.api.get(url).json()
    assert (saved["description"], saved["nameLocked"]) == ("Weekly", True)
