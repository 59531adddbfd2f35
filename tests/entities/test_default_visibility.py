"""“New records start as” holds through every door."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from entities.documents.services import upload_document
from entities.import_export.importing import Options, import_records
from entities.models import Entity
from entities.records.services import create_record
from entities.saved_views.services import create_view
from entities.saved_views.submissions import submit
from sharing.visibility import set_visibility
from tests.support import factories
from tests.support.cast import stored
from tests.support.database import as_operator


def by_api(maker, place):
    maker.api.post("/api/entities", {"type": "deal", "title": "New", "workspaceId": place})


def by_tool(maker, place):
    maker.api.post("/api/tools/create_record", {"type": "deal", "title": "New", "workspaceId": place})


def by_tool_page(maker, place):
    preset = maker.pages.get("/tools/create_record").context["form"].fields["visibility"].choices[0][0]
    typed = {"type": "deal", "title": "New", "workspaceId": place, "visibility": preset}
    maker.pages.post("/tools/create_record", typed)


def by_page(maker, place):
    maker.pages.post("/deal/new", {"title": "New", "workspace_id": place})


def by_service(maker, place):
    create_record(actor=maker.actor, type="deal", title="New", workspace_id=place)


def by_upload(maker, place):
    upload_document(actor=maker.actor, file=SimpleUploadedFile("New.txt", b"Text"), workspace_id=place)


def by_import(maker, place):
    options = Options(workspace_id=str(place))
    import_records(actor=maker.actor, type="deal", data=b"Title\nNew\n", filename="a.csv", options=options)


def by_form(maker, place):
    view = create_view(actor=maker.actor, name="Form", payload={"type": "deal", "form": True}, workspace_id=place)
    set_visibility(actor=maker.actor, item_id=view.id, visibility="tenant")
    submit(actor=maker.actor, view_id=view.id, title="New")


@pytest.mark.parametrize("make", [by_api, by_tool, by_tool_page, by_page, by_service, by_upload, by_import, by_form])
def test_a_new_item_takes_the_default_of_its_place(cast, make):
    closed, open_one = (factories.WorkspaceFactory(tenant=cast.acme) for _ in range(2))
    cast.admin.sets("default_visibility", "private")
    cast.admin.sets("default_visibility", "tenant", workspaceId=open_one.id)

    for workspace in (closed, open_one):
        make(cast.admin, workspace.id)

    with as_operator():
        made = dict(Entity.objects.filter(title="New").values_list("workspace_id", "visibility"))
    assert made == {closed.id: "private", open_one.id: "tenant"}


def test_an_item_that_was_born_public_goes_back_to_the_default(cast):
    cast.admin.sets("default_visibility", "private")
    item = cast.member.creates(visibility="public")
    cast.member.api.delete(f"/api/entities/{item.id}/share-link")
    assert stored(item).visibility == "private"
