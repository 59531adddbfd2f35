"""Reads pages as a browser does, and finds the other pages and the forms that they lead to."""

import re
from html.parser import HTMLParser
from typing import NamedTuple
from urllib.parse import parse_qs, urljoin, urlsplit

from django.urls import Resolver404, resolve


class Form(NamedTuple):
    action: str
    values: dict
    typed: list


class Page(HTMLParser):
    def __init__(self, path, html):
        super().__init__()
        self.path, self.elements, self.links, self.forms, self.text = path, [], [], [], ""
        self._form = self._field = None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = {name: value or "" for name, value in attributes}
        self.elements.append((tag, given))
        targets = [given.get("hx-get"), given.get("href") if tag == "a" else None]
        self.links += [urljoin(self.path, each) for each in targets if each and re.match(r"/(?!/)|\?", each)]
        if tag == "form" and ("hx-post" in given or given.get("method", "").lower() == "post"):
            self._form = Form(urljoin(self.path, given.get("hx-post") or given.get("action", "")), {}, [])
            self.forms.append(self._form)
        elif self._form:
            self._note_field(tag, given)

    def _note_field(self, tag, given):
        name, values = given.get("name"), self._form.values
        if tag == "option" and self._field and (self._field not in values or "selected" in given):
            values[self._field] = given.get("value", "")
        elif name and name != "csrfmiddlewaretoken" and tag in ("input", "select", "textarea"):
            self._field, kind = name, given.get("type", "text")
            if tag != "select" and kind in ("text", "search"):
                self._form.typed.append(name)
            if tag != "select" and (kind not in ("checkbox", "radio", "file", "submit") or "checked" in given):
                values[name] = given.get("value", "on" if "checked" in given else "")
                if "required" in given and not values[name]:
                    values[name] = "someone@example.com" if kind == "email" else "Some words"

    def handle_data(self, data):
        if self.lasttag == "textarea" and self._form and self._field and data.strip():
            self._form.values[self._field] = data.strip()
        elif self.lasttag != "textarea":
            self.text += data

    def handle_endtag(self, tag):
        self._field = None if tag in ("select", "textarea") else self._field
        self._form = None if tag == "form" else self._form


def kind_of(address):
    """The same for addresses that differ only in their ids or within their query. None if there is no such route."""
    parts = urlsplit(address)
    try:
        return resolve(parts.path).route, bool(parse_qs(parts.query).keys() - {"tenant"})
    except Resolver404:
        return None


BINARY = ("application/pdf", "image/jpeg", "application/zip")


def crawl(client, starts):
    """Yields the address, the response and its text: for each start, then once for each kind of address linked to."""
    waiting, seen = list(starts), set(map(kind_of, starts)) | {None}
    for address in waiting:
        response = client.get(address)
        text = response.getvalue().decode("latin-1" if response["Content-Type"] in BINARY else "utf-8")
        yield address, response, text
        is_page = response["Content-Type"].startswith("text/html")
        links = [response["Location"]] if "Location" in response else Page(address, text).links if is_page else []
        for link in links:
            if link.startswith("/") and kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
