"""Using the admin as a browser does: load a form, change some fields, and send all of it."""

from html import unescape

from django import forms

from accounts.models import Membership
from tests.support.cast import Person
from tests.support.database import as_operator


def text_of(response):
    return unescape((b"".join(response.streaming_content) if response.streaming else response.content).decode())


def types_in(client, path, name, text):
    """What a picker asks of its page."""
    return client.get(path, {f"{name}-typed": text}, headers={"HX-Request": "true", "HX-Trigger-Name": f"{name}-typed"})


def suggested(client, path, name, text):
    return [each.name for each in types_in(client, path, name, text).context["options"]]


class Form:
    def __init__(self, person, path):
        self.client, page = person.pages, person.pages.get(path)
        assert page.status_code == 200
        self.text, self.form = text_of(page), page.context["form"]
        self.action = self.text.split('id="form" method="post" action="')[1].split('"')[0]

    def choices(self, name):
        return [label for value, label in self.form.fields[name].choices if value]

    def suggested(self, name, text):
        return suggested(self.client, self.action, name, text)

    def send(self, **changes):
        data = {}
        for field in self.form:
            value = changes.pop(field.name, field.value())
            if not (value is None or (value is False and isinstance(field.field, forms.BooleanField))):
                data[field.name] = value
            if field.field.show_hidden_initial and field.value() is not None:
                data[field.html_initial_name] = field.value()
        assert not changes
        return self.client.post(self.action, data)


def saves(person, path, **changes):
    response = Form(person, path).send(**changes)
    assert response.status_code == 302, response.context["form"].errors
    return response.url


def refusal(person, path, **changes):
    response = Form(person, path).send(**changes)
    assert response.status_code == 400
    return text_of(response)


def rows(model, **wanted):
    with as_operator():
        return list(model.objects.filter(**wanted))


def member_page(person):
    return f"/admin/members/{rows(Membership, tenant=person.tenant, user=person.user)[0].id}/"


def bare_superuser(cast):
    person = Person(cast.globex, "root@platform.example", "Rita Root", "guest", is_superuser=True)
    with as_operator():
        Membership.objects.filter(user=person.user).delete()
    return person
