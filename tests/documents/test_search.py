import random
from dataclasses import replace
from types import SimpleNamespace

from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.principal import acting_as
from entities.models import Entity
from entities.records.services import update_record
from entities.search.passages import best_passages
from entities.search.query import best_hits
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from tests.documents.support import uploaded
from tests.support import factories
from tests.support.cast import ACME, refused
from tests.support.database import as_operator, sql, sql_as
from tests.support.reads import rows_read


def found(person, typed, **query):
    return [hit["title"] for hit in person.api.get("/api/search", q=typed, **query).json()["results"]]


def test_a_private_word_gives_a_hit_only_while_it_is_shared(cast):
    item, marco = cast.member.creates("Merger", visibility="private", fields={"notes": "Zebra"}), cast.member2

    def hits():
        pages = ("/search", "/search/suggestions", "/", "/deal", "/api/search", "/api/entities")
        seen = {"Merger" in marco.pages.get(path, {"q": "zeb"}).text for path in pages}
        return seen | {marco.api.get("/api/entities/count", q="zeb").json()["count"] > 0}

    assert hits() == {False}
    cast.member.shares(item, marco)
    assert hits() == {True}
    cast.member.api.delete(f"/api/entities/{item.id}/shares", {"userId": marco.id})
    assert hits() == {False}


def test_case_accents_scripts_and_odd_input(cast):
    typed_for = {
        "Café Zoë": ["cafe zoe", "CAFÉ", "Cafe\u0301", "zo ca"],
        "Straße Łódź Ærø": ["strasse", "lodz", "aero"],
        "Договор ЁЛКА": ["ДОГОВ", "елка"],
        "ΟΔΟΣ Αθήνα": ["οδος", "αθηνα"],
        "東京都の契約書2026": ["契約", "京都", "書", "東京都の", "2026"],
        "서울 계약서": ["계약"],
        "عَقْد جديد": ["عقد"],
        "अनुबंध पत्र": ["अनु"],
        "สัญญาเช่า": ["เช่า"],
        "O'Neil & Sons (ann@neil.example)": ["o’neil", "sons & !neil:*", "ann@neil.ex", "'son\\"],
        "The Who": ["the", "ＷＨＯ"],
    }
    for title in typed_for:
        cast.member.creates(title)
    for title, attempts in typed_for.items():
        for typed in attempts:
            assert found(cast.member, typed) == [title], typed
    for typed in ("", "%", "'\\", "afe", "cafe lodz", "東都"):
        assert found(cast.member, typed) == [], typed
    refused(cast.member.api.get("/api/search", q="x" * 201), 400, "q")


def test_every_part_is_searched_ranked_and_kept_current(cast):
    maya = cast.member
    maya.creates("Quokka plan")
    item = maya.creates("Fields", description="Café <script> quokka", fields={"seats": 4711, "more": {"deep": ["emu"]}})
    uploaded(maya, "Lease.txt", b"Quokka. " + b"Filler words. " * 300 + b"Wombat.")
    assert found(maya, "quok") == ["Quokka plan", "Fields", "Lease"]
    assert [found(maya, typed) for typed in ("4711 emu", "lease wombat quokka", "seats")] == [["Fields"], ["Lease"], []]
    assert "<mark>Café</mark> &lt;script&gt; <mark>quok</mark>ka" in maya.pages.get("/search?q=cafe+quok").text
    assert "Wombat" in maya.api.get("/api/search", q="womb").json()["results"][0]["snippet"]

    sql_as(maya.actor, "UPDATE entities_entity SET description = 'Numbat' WHERE id = %s", item.id)
    assert (found(maya, "numbat"), found(maya, "cafe")) == (["Fields"], [])
    wordy = "".join(random.Random(1).choices([chr(code) for code in range(0x20000, 0x20800)], k=100_000))
    update_record(actor=maya.actor, item_id=item.id, description=wordy, fields={"long": "x" * 5000})
    assert found(maya, wordy[-9:] + " emu") == ["Fields"]


def test_the_function_itself_gives_exactly_what_each_can_read(cast):
    workspace, team = factories.WorkspaceFactory(tenant=cast.acme), factories.TeamFactory(tenant=cast.acme)
    factories.WorkspaceMembershipFactory(workspace=workspace, user=cast.guest.user, role_id="viewer")
    factories.TeamMemberFactory(team=team, user=cast.viewer.user)
    cast.stranger.creates("Quokka abroad")
    cast.member.creates("In a workspace", description="quokka", workspace_id=workspace.id)
    hidden = [cast.member.creates("Quokka", visibility="private") for _ in range(3)]
    cast.member.shares(hidden[0], cast.guest)
    cast.member.api.post(f"/api/entities/{hidden[1].id}/shares", {"teamId": team.id, "role": "viewer"})
    assert found(cast.admin, "quokka", limit=1) == ["In a workspace"]

    with as_operator():
        every_id = list(Entity.objects.values_list("id", flat=True))
    for mode in ("allowed", "off"):
        cast.owner.sets("external_sharing", mode)
        scopeless_key = replace(cast.member.actor, limit=frozenset({"keys.own.manage"}), permissions=frozenset())
        for actor in [*(cast[handle].actor for handle in (*ACME, "stranger")), scopeless_key]:
            with acting_as(actor):
                readable = set(Entity.objects.visible_to(actor).values_list("id"))
                assert set(sql("SELECT item FROM latchkey.search('quok')")) == readable
                assert set(sql("SELECT latchkey.items_about('quokkas', %s, 99)", every_id)) == readable
    assert sql("SELECT * FROM latchkey.search('quok')") == []


def test_search_takes_the_index_and_a_fixed_number_of_queries(cast):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert "Common" in cast.member.pages.get("/search?q=common").text
        return len(captured)

    item, actor = cast.member.creates("Common rarity"), cast.member.actor
    queries()
    few = queries()
    columns = ", ".join(field.column for field in Entity._meta.fields if field.name not in ("id", "slug", "title"))
    with as_operator(), acting_as(actor):
        sql(
            f"INSERT INTO entities_entity (id, slug, title, {columns}) "
            f"SELECT gen_random_uuid(), n, 'Common ' || md5(n::text), {columns} "
            "FROM entities_entity, generate_series(1, 1500) n"
        )
        sql(
            "INSERT INTO entities_documentpassage (id, created_at, tenant_id, entity_id, position, text) "
            "SELECT gen_random_uuid(), now(), tenant_id, id, 0, 'Filler' FROM entities_entity"
        )
        sql("SELECT gin_clean_pending_list('searchentry_by_word'), gin_clean_pending_list('documentpassage_by_word')")
        sql("ANALYZE entities_entity, entities_searchentry, entities_documentpassage")
    for typed, hits, most_read in (("rarity", 1, 500), ("common rarity", 1, 1000), ("common", 6, 4000)):
        with acting_as(actor), rows_read() as read:
            found = [hit.item.id for hit in best_hits(actor, typed, 6)]
        assert len(found) == hits and (hits > 1 or found == [item.id])
        assert read["entities_entity"] + read["entities_searchentry"] < most_read, (typed, read)
    assert queries() == few


def test_best_passages_answer_a_sentence_from_what_is_readable(cast):
    maya, marco = cast.member, cast.member2.actor
    text = (
        "The parties meet monthly. " * 80 + "Either party terminates with sixty days' notice. " + "Fees apply. " * 200
    )
    contract = uploaded(maya, "Contract.txt", text.encode())["id"]
    record = maya.creates("Harbour", fields={"notes": "Notices go to Zoë"})
    question = "What is the notice for terminating by a party?"
    everything = Entity.objects.all()

    before = best_passages(marco, question, everything, 10)
    assert "sixty days" in before[0].text and before[0].title == "Contract"
    assert [each.text for each in before if each.item_id == record.id] == ["Harbour\n\nNotes: Notices go to Zoë"]
    hidden = maya.creates("Termination notice", visibility="private")
    assert best_passages(marco, question, everything, 10) == before
    assert best_passages(marco, question, [hidden.id], 10) == []
    assert [str(each.item_id) for each in best_passages(marco, question, [contract], 1)] == [contract]
    assert best_passages(marco, "What is the", everything, 10) == best_passages(marco, question, [], 10) == []
    assert best_passages(marco, "Summarise the contract", everything, 10)[0].text.startswith("The parties")


def test_a_link_finds_its_own_item_by_public_fields_only(cast):
    maya = cast.member
    record = maya.creates("Harbour", fields={"stage": "Proposal", "notes": "Discount", "stray": "Discount"})
    document = SimpleNamespace(id=uploaded(maya, "Notes.txt", b"A proposal with a discount")["id"])
    everything = Entity.objects.all()

    for user in (None, maya.user):
        link = enter(Door.at(maya.publishes(record), user=user)).principal
        assert best_passages(link, "Any discounts?", everything, 5) == []
        assert [each.text for each in best_passages(link, "proposals", everything, 5)] == ["Harbour\n\nStage: Proposal"]
        with acting_as(link):
            assert best_hits(link, "disc", 5) == []
            assert [hit.item.fields for hit in best_hits(link, "harb prop", 5)] == [{"stage": "Proposal"}]
    link = enter(Door.at(maya.publishes(document))).principal
    assert [each.text for each in best_passages(link, "proposals", everything, 5)] == ["A proposal with a discount"]


def test_a_question_reads_the_items_with_its_rarest_words_first(cast, monkeypatch):
    monkeypatch.setattr("entities.search.passages.MOST_ITEMS_READ", 1)
    rare = cast.member.creates("A", description="The quokka clause")
    common = [cast.member.creates("B", description="The contract") for _ in range(3)]
    found = best_passages(cast.member.actor, "quokka contract", [item.id for item in (*common, rare)], 5)
    assert [passage.item_id for passage in found] == [rare.id]
