from datetime import timedelta

import time_machine
from django.core import mail
from django.utils import timezone

from core.tasks import deliver_mail
from sharing.notifications.mails import send_due_mails
from tests.support.database import sql, sql_as


def shown(person, key="text"):
    """The list, the count and row security must agree."""
    response = person.api.get("/api/notifications")
    assert response.status_code == 200, response.content
    rows = response.json()["results"]
    in_database = sql_as(person.actor, "SELECT DISTINCT notification_id::text FROM sharing_notice")
    assert {row["id"] for row in rows} == {each for (each,) in in_database}
    assert person.api.get("/api/notifications/count").json()["unread"] == sum(not row["isRead"] for row in rows)
    return [row[key] for row in rows]


def delivered(**later):
    """Does what the worker would, now or that much later. Gives the mails that left."""
    mail.outbox = []
    with time_machine.travel(timezone.now() + timedelta(**later)):
        send_due_mails()
        jobs = "DELETE FROM procrastinate_jobs WHERE task_name = 'core.deliver_mail' RETURNING id, args ->> 'sealed'"
        for _, sealed in sorted(sql(jobs)):
            deliver_mail(sealed)
    return mail.outbox


def subjects(person, **later):
    return [each.subject for each in delivered(**later) if each.to == [person.email]]


def chooses(person, **choices):
    response = person.api.patch("/api/notifications/mail", choices)
    assert response.status_code == 200, response.content


def says(person, item, body="Hello", **more):
    response = person.api.post(f"/api/entities/{item.id}/comments", {"body": body, **more})
    assert response.status_code == 201, response.content
    return response.json()


def stops_sharing(owner, item, person):
    assert owner.api.delete(f"/api/entities/{item.id}/shares", {"userId": person.id}).status_code == 204
