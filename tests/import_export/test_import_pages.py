from entities.import_export import importing, tasks
from tests.import_export.support import as_file, records, run_imports
from tests.support.database import as_operator, sql, sql_as

MAPPING = {"column-0": "title", "column-1": "fields.closes", "visibility": "private"}
DATA = "firm,when\nAcme,03/04/2026\nBeta,\n"


def upload(person, data=DATA):
    return person.pages.post("/import", {"type": "deal", "file": as_file(data)}).url


def kept():
    with as_operator():
        return sql("SELECT state, length(data) FROM entities_importupload")


def test_a_refused_import_is_corrected_without_uploading_again(cast):
    pages, url = cast.member.pages, upload(cast.member)
    assert "03/04/2026" in pages.get(url).text
    assert "both go to title" in pages.post(url, {**MAPPING, "column-1": "title"}).text
    assert pages.post(url, {**MAPPING, "visibility": "public"}).status_code == 400
    pages.post(url, MAPPING)
    assert "Waiting to start" in pages.get(url).text
    run_imports()
    page = pages.get(url).text
    assert "could be 3 April 2026 or 4 March 2026" in page and '"private" selected' in page and records() == []

    pages.post(url, {**MAPPING, "date_order": "dmy"})
    run_imports()  # both jobs, as if one were delivered twice
    assert "Imported 2 records" in pages.get(url).text
    assert [record["fields"] for record in records(visibility="private")] == [{"closes": "2026-04-03"}, {}]
    assert kept() == [("done", 0)]


def test_an_uncertain_code_page_is_asked_for(cast):
    pages, url = cast.member.pages, upload(cast.member, "name\nМир".encode("cp1251"))
    assert "code page is uncertain" in pages.get(url).text
    pages.post(f"{url}/reading", {"encoding": "cp1251"})
    assert "Мир" in pages.get(url).text
    assert "neither CSV" in pages.post("/import", {"type": "deal", "file": as_file(b"%PDF-")}).text


def test_progress_shows_meanwhile_and_discarding_takes_the_records_back(cast, monkeypatch):
    pages, url, seen = cast.member.pages, upload(cast.member, "firm,when\nA,\nB,\nC,"), []
    write_progress = tasks._write_progress

    def watch(*arguments):
        if len(seen) == 2:
            pages.post(f"{url}/discard")
        is_wanted = write_progress(*arguments)
        seen.append(pages.get(f"{url}/progress").text)
        tasks.connection.close()
        return is_wanted

    monkeypatch.setattr(importing, "BATCH_SIZE", 1)
    monkeypatch.setattr(tasks, "_write_progress", watch)
    pages.post(url, MAPPING)
    run_imports()
    assert "1 of 3 rows" in seen[1]
    assert records() == [] and kept() == []


def test_the_job_has_the_rights_of_the_moment(cast):
    url = upload(cast.member)
    cast.member.pages.post(url, {**MAPPING, "date_order": "dmy"})
    cast.member.becomes("viewer")
    run_imports()
    assert records() == [] and "Your role does not allow" in cast.member.pages.get(url).text
    assert cast.member.pages.get("/import").status_code == 403


def test_an_upload_is_its_uploaders_alone_and_for_a_day(cast):
    upload(cast.member)
    assert sql_as(cast.member.actor, "SELECT filename FROM entities_importupload") == [("deals.csv",)]
    for statement in ("SELECT * FROM {}", "UPDATE {} SET state = 'running'", "DELETE FROM {}"):
        assert not sql_as(cast.owner.actor, statement.format("entities_importupload"))
    tasks.forget_old_uploads(0)
    assert kept() == [("waiting", len(DATA))]
    with as_operator():
        sql("UPDATE entities_importupload SET created_at = now() - interval '25 hours'")
    tasks.forget_old_uploads(0)
    assert kept() == []


def test_the_preview_says_what_is_left_out_and_what_does_not_fit(cast):
    pages, url = cast.member.pages, upload(cast.member, "Name,seats\nAcme,5\nBeta,few\nSubtotal,5\n")
    page = pages.get(url).text
    assert "Left out as a total: line 4" in page and "Line 3: “few” is not a number" in page
    pages.post(f"{url}/reading", {"every_row": "on"})
    assert "Left out as" not in pages.get(url).text
    pages.post(f"{url}/reading", {})
    pages.post(url, {**MAPPING, "column-1": "text"})
    run_imports()
    assert "Left out as a total: line 4" in pages.get(url).text
    assert [record["fields"] for record in records()] == [{"seats (text)": "5"}, {"seats (text)": "few"}]


def test_json_with_a_character_that_cannot_be_stored_is_a_problem_of_its_row(cast):
    pages, url = cast.member.pages, upload(cast.member, r'[{"name": "A\u0000", "when": "\ud800"}]')
    assert "Line 1: Must not contain a NUL byte" in pages.get(url).text
    pages.post(url, MAPPING)
    run_imports()
    assert "The file has 2 problems" in pages.get(url).text
