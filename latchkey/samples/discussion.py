from accounts.principal import Member, acting_as
from entities.bookmarks.services import add_favourite
from entities.comments.services import add_comment
from entities.criteria.services import submit_response
from entities.criteria.sets import create_set
from entities.models import Entity
from entities.relations.services import add_relation

QUALIFICATION = [
    {"key": "fit", "label": "Fit with our skills", "weight": 3},
    {"key": "budget", "label": "Budget confirmed", "weight": 2},
    {"key": "sponsor", "label": "Strength of the sponsor", "weight": 2},
    {"key": "timing", "label": "Timing", "weight": 1},
]


def fill(cast: dict[str, Member]) -> None:
    maya, marco, edith = cast["member@acme"], cast["member2@acme"], cast["editor@acme"]
    with acting_as(maya):
        ids = dict(Entity.objects.visible_to(maya).values_list("title", "id"))
    study, juniper = ids["Harbourline warehouse capacity study"], ids["Project Juniper due diligence"]

    add_relation(actor=maya, item_id=study, target_id=ids["Harbourline Logistics"], label="Client")
    add_relation(actor=maya, item_id=study, target_id=ids["Ideas for the Nordic pitch"], label="Follow-up")
    add_relation(actor=maya, item_id=ids["Fernhill supplier audit"], target_id=ids["Fernhill Dairy"], label="Client")

    add_comment(actor=marco, item_id=study, body="Can we start the pilot **before** the summer peak?")
    add_comment(actor=maya, item_id=study, body="Yes, if they sign this month. I have asked for the order data.")
    add_comment(actor=edith, item_id=juniper, body="The data room opens on Monday.")

    qualification = create_set(actor=cast["admin@acme"], name="Deal qualification", criteria=QUALIFICATION)
    for person, ratings in ((maya, (5, 2, 4, 3)), (edith, (4, 4, 4, 3)), (maya, (5, 4, 4, 3))):
        values = {each["key"]: rating for each, rating in zip(qualification.criteria, ratings, strict=True)}
        submit_response(actor=person, item_id=study, set_id=qualification.id, values=values)

    for item_id in (study, juniper):
        add_favourite(actor=maya, item_id=item_id)
