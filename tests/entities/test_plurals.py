from entities.types.plurals import plural_of
from tests.support.cast import refused


def test_the_guess():
    expected = {
        "Deal": "Deals",
        "Opportunity": "Opportunities",
        "Site survey": "Site surveys",
        "Pitch": "Pitches",
        "Process": "Processes",
        "Status": "Statuses",
        "Analysis": "Analyses",
        "Key person": "Key people",
        "NDA": "NDAs",
        "Letter of intent": "Letters of intent",
        "Deal (archived)": "Deals (archived)",
        "Market research": "Market research",
        "Contacts": "Contacts",
        "Phase 2": "Phase 2",
        "Société": "Société",
        "案件": "案件",
    }
    assert {name: plural_of(name) for name in expected} == expected


def test_the_guess_follows_the_name_until_an_admin_corrects_it(cast):
    def change(**body):
        return cast.admin.api.patch("/api/entity-types/deal", body).json()["listName"]

    assert "<h1>Deals</h1>" in cast.member.pages.get("/deal").text
    assert change(**cast.admin.api.get("/api/entity-types/deal").json() | {"name": "Thesis"}) == "Theses"
    assert change(name="Mandat", plural=" Mandate ") == change(fields=[]) == "Mandate"
    assert "<h1>Mandate</h1>" in cast.member.pages.get("/deal").text
    refused(cast.member.api.patch("/api/entity-types/deal", {"plural": "Mine"}), 403)
    refused(cast.admin.api.patch("/api/entity-types/deal", {"plural": "x" * 101}), 400, "plural")
    assert change(plural="") == "Mandats"


def test_the_form_sets_the_plural(cast):
    form = {"name": "Bureau", "plural": "Bureaux", "fields-TOTAL_FORMS": 0, "fields-INITIAL_FORMS": 0}
    assert cast.admin.pages.post("/types/new", form).status_code == 302
    assert "<h1>Bureaux</h1>" in cast.member.pages.get("/bureau").text
    assert 'value="Bureaux"' in cast.admin.pages.get("/types/bureau/edit").text
