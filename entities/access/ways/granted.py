from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.principal import Principal


@dataclass(frozen=True)
class Table:
    """One that a way reads. History keeps its rows, and a change to one may suspend a maker's links."""

    name: str
    item_column: str = ""
    person_column: str = ""
    change: str = "UPDATE"
    # Columns that history need not keep, as an SQL array.
    left_out: str = "{}"


@dataclass(frozen=True)
class Granted:
    """A way that gives share roles. `<name>.sql` has its view `by_<name>` and its scan `newest_by_<name>`."""

    name: str
    # The principal's live rows, each with an `item_id`.
    rows: Callable[[Principal], QuerySet]
    tables: tuple[Table, ...]
    # Where such a row has the codename of its role's permission.
    codename: str = "permission__codename"

    def reaches(self, principal: Principal) -> Q:
        return Q(Exists(self.rows(principal).filter(item_id=OuterRef("id"))))

    def roles(self, principal: Principal) -> QuerySet:
        """Rows of an item's id and a role's codename."""
        return self.rows(principal).values_list("item_id", self.codename)
