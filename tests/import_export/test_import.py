import io
import re
import threading
from datetime import date
from unittest import mock

import pytest
from django.core.management import CommandError, call_command

from core.errors import Conflict
from entities.import_export import importing
from entities.import_export.options import Options
from tests.import_export.support import imports, records, workbook
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, snapshot, sql, sql_as

CLEAN = """\
title,value,closes,signed,priority,score,Zip
Acme,1234.5,2030-04-03,true,High,80,01234
Beta,7,2030-04-13,false,,,
"""
ACME = {"value": 1234.5, "closes": "2030-04-03", "signed": True, "priority": "High", "Zip": "01234"}
RECORDS = [
    {"title": "Acme", "description": "", "score": 80, "fields": ACME},
    {
        "title": "Beta",
        "description": "",
        "score": None,
        "fields": {"value": 7, "closes": "2030-04-13", "signed": False},
    },
]


def test_untidy_files_give_the_records_of_a_clean_one(cast):
    german = (
        "Pipeline;;\r\n\r\nVALUE;Name;Closes;SIGNED;Priority;Score;Zip\r\n"
        "1.234,50 €;Acme;03/04/2030;Ja;high;80;01234\r\n;;;;;;\r\n7,00 €;Beta;13/04/2030;nein;;;\r\n"
    )
    sheet = [
        CLEAN.split()[0].split(","),
        ["Acme", 1234.5, date(2030, 4, 3), True, "High", 80, "01234"],
        ["Beta", 7, date(2030, 4, 13), False],
    ]
    files = {"member": CLEAN, "editor": german.encode("cp1252"), "admin": workbook(Deals=sheet)}
    for handle, data in files.items():
        response = imports(cast[handle], data)
        assert (response.status_code, response.json()["created"], response.json()["errors"]) == (201, 2, [])
        assert records(owner=cast[handle].user) == RECORDS, handle


def test_bad_rows_are_all_named_and_nothing_is_kept(cast, monkeypatch):
    monkeypatch.setattr(importing, "BATCH_SIZE", 1)
    before = snapshot()
    data = "title,Seats,closes,value,priority\nFine,1,,,\n,many,,,Soon\nB,1.234,03/04/2026,$5,\nC,,,,,extra\n"
    response = imports(cast.member, data)
    refused(response, 400)
    errors = {(error["row"], error["column"]): error["message"] for error in response.json()["errors"]}
    assert response.json()["created"] == 0 and snapshot() == before
    assert list(errors) == [
        (3, "Seats"),
        (3, "title"),
        (3, "priority"),
        (4, "Seats"),
        (4, "closes"),
        (4, "value"),
        (5, None),
    ]
    assert re.search(r"“1\.234”.*\(decimal\)", errors[4, "Seats"])
    assert re.search(r"“03/04/2026”.*\(dateOrder\)", errors[4, "closes"])


def test_options_settle_what_is_ambiguous(cast):
    data = "code,firm,seats,closes,junk\nA1,Acme,1.234,03/04/2026,x"
    options = {"titleColumn": "Firm", "mapping": '{"junk": "skip", "code": "fields.stage"}'}
    assert imports(cast.member, data, decimal="comma", dateOrder="mdy", **options).status_code == 201
    assert records(title="Acme")[0]["fields"] == {"stage": "A1", "seats": 1234, "closes": "2026-03-04"}
    assert imports(cast.member, workbook(A=[["title", "seats"], ["B", 1.234]]), decimal="comma").status_code == 201
    assert records(title="B")[0]["fields"] == {"seats": 1.234}
    for name in ("titleColumn", "type", "dateOrder", "decimal", "encoding", "mapping", "workspaceId", "visibilty"):
        refused(imports(cast.member, data, **{name: "wrong"}), 400, name)
    refused(imports(cast.member, data, type="document"), 400, "type")
    refused(imports(cast.member, data, mapping='{"junk": "title", "firm": "title"}'), 400, "mapping")
    refused(imports(cast.member, "title\n"), 400, "file")


def test_importing_takes_the_right_to_create_and_never_publishes(cast):
    ours, theirs = (factories.WorkspaceFactory(tenant=tenant) for tenant in (cast.acme, cast.globex))
    for handle in ("viewer", "guest"):
        factories.WorkspaceMembershipFactory(workspace=ours, user=cast[handle].user, role_id="editor")
        refused(imports(cast[handle], CLEAN), 403)
    refused(imports(cast.guest, CLEAN, workspaceId=ours.id), 403)
    refused(imports(cast.owner, CLEAN, visibility="public"), 400, "visibility")
    refused(imports(cast.owner, CLEAN, workspaceId=theirs.id), 400, "workspaceId")
    assert records() == []
    assert imports(cast.viewer, CLEAN, workspaceId=ours.id, visibility="private").status_code == 201
    assert records(workspace=ours, owner=cast.viewer.user) == RECORDS
    assert cast.owner.api.get("/api/entities").json()["results"] == []


def test_slugs_and_the_log_are_as_for_records_made_by_hand(cast, monkeypatch):
    monkeypatch.setattr(importing, "BATCH_SIZE", 3)
    cast.member.creates("Taken")
    imports(cast.member, "title\nHidden", visibility="private")
    assert imports(cast.member, "title\nTwin\nTwin\nTaken\nTwin\nNew").json()["created"] == 5
    slugs = [slug for (slug,) in sql_as(cast.member.actor, "SELECT slug FROM entities_entity")]
    shapes = sorted(re.sub(r"-\w{8}$", "-*", slug) for slug in slugs)
    assert shapes == ["hidden-*", "new-*", "taken-*", "taken-*", "twin-*", "twin-*", "twin-*"]
    with as_operator():
        logged = sql("SELECT entity_id FROM accounts_auditevent WHERE action = 'item.created' ORDER BY 1")
        assert logged == sql("SELECT id FROM entities_entity ORDER BY 1")


def test_rows_that_draw_one_slug_are_all_saved_logged_and_found_in_the_files_order(cast, monkeypatch):
    suffixes = iter("aaabbc")
    monkeypatch.setattr("entities.records.slugs._new_suffix", lambda: next(suffixes))
    assert imports(cast.member, "title,score\nTwin,1\nTwin,2\nTwin,3").json()["created"] == 3

    found = cast.member.api.get("/api/entities", q="twin").json()["results"]
    assert [(each["score"], each["slug"]) for each in found] == [(3, "twin-c"), (2, "twin-b"), (1, "twin-a")]
    with as_operator():
        facts = sql("SELECT id::text FROM entities_accessfact WHERE source = 'entities_entity' AND valid_to IS NULL")
        entries = sql("SELECT id::text FROM accounts_auditevent WHERE action = 'item.created'")
        assert len(facts) == len(entries) == 3
        assert {*facts, *entries} <= set(sql("SELECT row_key FROM evidence_unsealedentry"))


def test_long_rows_are_saved_in_smaller_batches(cast, monkeypatch):
    monkeypatch.setattr(importing, "BATCH_CHARACTERS", 10)
    with mock.patch.object(importing, "save_records", wraps=importing.save_records) as saving:
        assert imports(cast.member, "title\nA rather long one\nShort\nBrief").json()["created"] == 3
    assert [len(call.args[2]) for call in saving.call_args_list] == [1, 2] and len(records()) == 3


def test_an_import_that_stops_midway_is_undone_and_leaves_no_reader_behind(cast, monkeypatch):
    monkeypatch.setattr(importing, "BATCH_SIZE", 2)
    before, threads, heard = snapshot(), set(threading.enumerate()), []

    def report(done, total):
        heard.append((done, total, len(sql("SELECT id FROM entities_entity"))))
        if done == 4:
            raise Conflict("Stopped.")

    file = {"data": b"title\nA\nB\nC\nD\nE", "filename": "deals.csv", "options": Options()}
    with pytest.raises(Conflict):
        importing.import_file(actor=cast.member.actor, type="deal", on_progress=report, **file)
    assert heard == [(0, 5, 0), (2, 5, 2), (4, 5, 4)]
    assert snapshot() == before and set(threading.enumerate()) <= threads


def test_the_command(cast, tmp_path):
    def run(email, *options):
        output, who = io.StringIO(), ["--tenant", "acme", "--as", email]
        with as_operator():
            call_command("import_records", tmp_path / "a.csv", *who, "--type", "deal", *options, stdout=output)
        return output.getvalue()

    (tmp_path / "a.csv").write_text("title,closes\nAcme,03/04/2026")
    for person, message in ((cast.viewer, "role"), (cast.stranger, "not a member"), (cast.member, "2.*--date-order")):
        with pytest.raises(CommandError, match=message):
            run(person.email)
    assert run(cast.member.email, "--date-order", "dmy") == "Imported 1 record.\n"
    assert records(owner=cast.member.user)[0]["fields"] == {"closes": "2026-04-03"}
    (tmp_path / "a.csv").write_text("Deal name,seats\nAcme,2")
    first, notice = run(cast.member.email, "--match-on", "Deal name").splitlines()
    assert first == "Imported 0 records. Updated 1 record." and notice.endswith("(--title-column).")
