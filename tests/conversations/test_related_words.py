from entities.records.services import delete_record
from sharing.links.services import revoke_link
from tests.conversations.support import Guest, meanwhile
from tests.support.cast import refused
from tests.support.model_mock import Stopped

QUESTION = "How do we cancel?"


def cited(answer):
    return [each["title"] for each in answer["citations"]]


def test_a_model_adds_words_only_when_the_questions_own_are_not_found(cast, room, model):
    room.document("Terms", "Either party may terminate for 1,250,000.")
    room.document("Theirs", "Terminate the zebra.", by=cast.member2, visibility="private")
    assert room.ask(QUESTION)["kind"] == "nothing"
    assert cited(room.ask("Why 1250000?")) == ["Terms"]

    model.connect(cast.admin)
    model.script("1. termination,\n2. rescind", "By notice [1].")
    answer = room.ask(QUESTION)
    assert (answer["answer"], cited(answer)) == ("By notice [1].", ["Terms"])
    assert [each["content"] for each in model.requests[0].body["messages"][1:]] == [QUESTION]
    assert "zebra" not in model.heard and "rescind" not in model.heard
    room.ask("Which parties terminate?")
    assert len(model.requests) == 3

    model.script(Stopped("termin", "length"), "Either [1].")
    assert room.ask("Which party can cancel?")["answer"] == "Either [1]."


def test_passages_are_gathered_with_the_access_that_holds_after_the_wait(cast, room, model, anonymous):
    room.document("Terms", "Either party may terminate.")
    link = room.approve(room.request())
    theirs = room.document("Theirs", "Terminate the zebra.", by=cast.member2)
    model.connect(cast.admin)
    guest = Guest(anonymous, link)
    model.script("terminate")
    assert cited(guest.ask(QUESTION)) == ["Terms"]

    model.script(meanwhile(lambda: delete_record(actor=cast.member2.actor, item_id=theirs.id), "terminate"))
    assert cited(room.ask(QUESTION)) == ["Terms"]
    assert "zebra" not in model.heard

    model.requests.clear()
    model.script(meanwhile(lambda: revoke_link(actor=cast.member.actor, link_id=link["id"]), "terminate"))
    refused(guest.send(content=QUESTION), 404)
    assert len(model.requests) == 1
