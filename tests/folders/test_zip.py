import io
import zipfile

from tests.folders.support import changed, document, folder, zipped


def test_a_zip_holds_the_tree_as_far_as_the_reader_sees_it(cast, deal):
    cast.member.shares(deal.room, cast.member2)
    folder(cast.member, "Empty", deal.room)
    changed(cast.member, document(cast.member, deal.room, "Secret.txt"), inherits=False)
    for response in (
        cast.member2.api.get(f"/api/entities/{deal.room.id}/zip"),
        cast.member2.pages.get(f"/items/{deal.room.id}/zip"),
        cast.member2.pages.post("/-/zip", {"ids": [deal.room.id, cast.acme.id]}),
    ):
        files = zipped(response)
        names = ["", "Empty/", "Legal/", "Legal/Contract.txt", "Pipeline.md", "Teaser.txt"]
        assert list(files) == [f"Falcon/{name}" for name in names]
        assert files["Falcon/Legal/Contract.txt"] == b"The quokka clause"


def test_names_stay_apart_and_inside_the_zip(cast):
    top = folder(cast.member, "../../etc")
    for name in ("Same.txt", "same.txt"):
        document(cast.member, top, name)
    folder(cast.member, "..", top)
    names = list(zipped(cast.member.api.get(f"/api/entities/{top.id}/zip")))
    assert len({name.casefold() for name in names}) == 4
    assert not [name for name in names if name.startswith("/") or ".." in name.split("/")]


def test_a_share_that_ends_during_the_download_ends_it(cast, deal):
    share = cast.member.shares(deal.room, cast.member2)
    chunks = iter(cast.member2.api.get(f"/api/entities/{deal.room.id}/zip").streaming_content)
    first = next(chunks)
    cast.member.api.delete(f"/api/entities/{deal.room.id}/shares/{share.id}")
    assert "Falcon/Teaser.txt" not in zipfile.ZipFile(io.BytesIO(first + b"".join(chunks))).namelist()
