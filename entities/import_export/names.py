"""What spreadsheets and other tools call a record's title and its fields."""

import re
from collections.abc import Mapping, Sequence

from core.tables import values
from core.tables.cells import simplified
from entities.models import EntityType
from entities.types.fields import Kind

# Words for the same kind of record, the likeliest kind first.
SUBJECTS = (
    ("deal", "opportunity"),
    ("project", "engagement"),
    ("task", "ticket", "issue", "item"),
    ("company", "account", "organization", "organisation", "client", "customer", "firm"),
    ("contact", "person", "lead"),
    ("product",),
)
TITLES = {"fullname", "subject", "summary", "titel", "titre", "nom", "nombre", "nome", "naam"}
SAME_FIELDS = (
    {"amount", "value"},
    {"closedate", "closingdate", "expectedclosedate", "expectedclose", "closes"},
    {"website", "websiteurl", "url", "web", "domain", "domainname"},
    {"zip", "zipcode", "postalcode", "postcode", "zip/postalcode"},
    {"email", "emailaddress"},
    {"phone", "phonenumber", "telephone"},
    {"notes", "note"},
)
FIRST_NAMES, LAST_NAMES = {"firstname", "givenname"}, {"lastname", "surname", "familyname"}
IDENTIFIER = re.compile(r"(?i:(.*[\s_-])?(id|uuid|guid)|#|nr\.?|no\.?|row|(issue )?key)|.*[a-z]I[Dd]")
# A unit in brackets, or what marks a question, a required column or a custom field.
SUFFIX = re.compile(r"\s*(?:[(\[]([^()\[\]]*)[)\]]|[?:*]|__c)$")
# A unit such as $M or EUR 000s.
SCALE = re.compile(
    r"(?i)000|thousand|illion|\b(usd|eur|gbp|chf)?(k|m|mm|mn|mio|bn|tsd)(usd|eur|gbp|chf)?\b|\bt(eur|chf)\b"
)
NOUNS = {word for words in SUBJECTS for word in words}


class Vocabulary:
    def __init__(self, entity_type: EntityType) -> None:
        self.fields = entity_type.fields_by_key
        own = {simplified(entity_type.name), simplified(entity_type.slug)} - {""}
        self.subjects = sorted(own) + [word for words in SUBJECTS if own & set(words) for word in words]
        self.sheet_names = [simplified(entity_type.list_name), *own, *(f"{word}s" for word in self.subjects)]
        self.keys = {simplified(name): key for key, field in self.fields.items() for name in (field.label, key)}
        self.titles = {"title", "name", *TITLES, *_names_of([*self.subjects, *NOUNS])}

    def knows(self, column: str) -> bool:
        name = simplified(column)
        is_title = name in self.titles or name in FIRST_NAMES or name in LAST_NAMES or name in self.subjects
        return is_title or name in ("description", "score") or bool(self.similar_key(column))

    def similar_key(self, column: str, title: str = "") -> str | None:
        """The field that "Deal - Value (USD)" would mean. The title's column shows what the file calls a record."""
        for name in self.bare_names(column, title):
            for each in (name, *sorted(next((same for same in SAME_FIELDS if name in same), ()))):
                if each in self.keys:
                    return self.keys[each]
        return None

    def bare_names(self, column: str, title: str = "") -> list[str]:
        name = simplified(column[:200] if SCALE.search(unit_of(column)) else SUFFIX.sub("", column[:200]))
        prefixes = [*self.subjects, re.sub("(name|title)$", "", simplified(title))]
        return [name, *(name.removeprefix(each) for each in prefixes if each and name.startswith(each))]

    def named_title(self, columns: Sequence[str]) -> str | None:
        """The column that is called what a title is called."""
        named = _by_name(columns)
        if "title" in columns and "name" not in columns:
            return "title"
        # In a list of people, Title is what they do.
        lists_people = any(name in FIRST_NAMES or name.startswith(("email", "phone")) for name in named)
        plain = ("name", "fullname") if lists_people and "title" not in columns else ("title", "name", "fullname")
        wanted = [*plain, *_names_of(self.subjects)]
        return next((named[name] for name in wanted if name in named), None)

    def likely_title(self, columns: Sequence[str], samples: Mapping[str, Sequence[str]]) -> str | None:
        """Where none is named for this type: one that is named for another."""
        named, first = _by_name(columns), next((each for each in columns if self._is_wordy(each, samples)), "")
        wanted = [
            *self.subjects,
            "title",
            *([simplified(first)] if simplified(first) in {*NOUNS, *self.titles} else []),
            *_names_of(SUBJECTS[0] + SUBJECTS[1]),
        ]
        if first != columns[0] or "owner" in first.lower():
            wanted += [*_names_of([word for words in SUBJECTS for word in words]), *sorted(TITLES), *sorted(NOUNS)]
        found = (named[name] for name in wanted if name in named)
        return next((each for each in found if self._is_wordy(each, samples)), None)

    def first_text(self, columns: Sequence[str], samples: Mapping[str, Sequence[str]]) -> str:
        filled = [each for each in columns if any(samples.get(each, "?"))] or columns
        return next((each for each in filled if self._is_wordy(each, samples)), filled[0])

    def _is_wordy(self, column: str, samples: Mapping[str, Sequence[str]]) -> bool:
        field = self.fields.get(self.keys.get(simplified(column), ""))
        if IDENTIFIER.fullmatch(column) or (field and field.kind != Kind.TEXT):
            return False
        return any(
            cell and not (re.fullmatch(r"[\W\d]+", cell) or values.date_readings(cell))
            for cell in samples.get(column, "a")
        )


def name_parts(columns: Sequence[str]) -> list[int]:
    """The places of a first and a last name, if there are both."""
    names = [re.sub("^(person|contact|lead)", "", simplified(column)) for column in columns]
    places = [next((at for at, name in enumerate(names) if name in each), -1) for each in (FIRST_NAMES, LAST_NAMES)]
    return [] if -1 in places else places


def unit_of(column: str) -> str:
    return (found[1] or "") if (found := SUFFIX.search(column[:200])) else ""


def _names_of(subjects: Sequence[str]) -> list[str]:
    return [subject + ending for subject in subjects for ending in ("name", "title")]


def _by_name(columns: Sequence[str]) -> dict[str, str]:
    return {simplified(column.rstrip("*: ")): column for column in reversed(columns)}
