"""Creates a record for each row of a file, or none at all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from uuid import UUID

from accounts import audit
from accounts.principal import Member, service
from accounts.workspaces.selectors import get_workspace
from core.errors import Invalid, NotFound, invalid
from core.tables import Table, read_table
from core.tables.values import DATE_ORDERS, DECIMALS
from core.text import as_uuid
from entities.access.rule import require_can_create
from entities.import_export.batches import save_batch
from entities.import_export.columns import choose_targets
from entities.import_export.rows import RowError, RowReader
from entities.models import Entity, EntityType, Visibility
from entities.records.starting import starting_values
from entities.types.selectors import open_type

# Never public: that is a way out, which has its own checks and may need approval.
VISIBILITIES = (Visibility.TENANT, Visibility.SHARED, Visibility.PRIVATE)
MOST_ROWS = 250_000
MOST_ERRORS = 100
BATCH_SIZE = 500


@dataclass(frozen=True, kw_only=True)
class Options:
    """All plain JSON, so that an upload can keep them. Empty means "work it out"."""

    title_column: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    visibility: str = ""
    workspace_id: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    header_row: int | None = None
    sheet: str = ""

    def table_of(self, data: bytes, filename: str) -> Table:
        return read_table(data, filename, encoding=self.encoding, header_row=self.header_row, sheet=self.sheet)


class BadRows(Invalid):
    def __init__(self, errors: list[RowError]) -> None:
        self.errors = errors[:MOST_ERRORS]
        count = f"{MOST_ERRORS} or more" if len(errors) >= MOST_ERRORS else len(errors)
        self.summary = f"Nothing was imported. The file has {count} problem{'' if count == 1 else 's'}."
        super().__init__(f"{self.summary} {described(errors[0])}")


def described(error: RowError) -> str:
    column = f", column “{error['column']}”" if error["column"] else ""
    return f"Line {error['row']}{column}: {error['message']}"


def record_type(actor: Member, reference: str) -> EntityType:
    try:
        return open_type(actor, reference)
    except NotFound as error:
        raise invalid("type", "There is no such record type.") from error


def check_options(actor: Member, options: Options) -> UUID | None:
    """Returns the workspace that the records would go to."""
    workspace_id = as_uuid(options.workspace_id)
    if options.workspace_id and not workspace_id:
        raise invalid("workspaceId", "Must be a workspace's id.")
    require_can_create(actor, workspace_id)
    if workspace_id:
        get_workspace(actor, workspace_id)
    for name, value, allowed in (
        ("visibility", options.visibility, VISIBILITIES),
        ("dateOrder", options.date_order, DATE_ORDERS),
        ("decimal", options.decimal, DECIMALS),
    ):
        if value and value not in allowed:
            raise invalid(name, f"Must be one of: {', '.join(allowed)}.")
    return workspace_id


@service
def import_records(
    *,
    actor: Member,
    type: str,
    data: bytes,
    filename: str,
    options: Options,
    on_progress: Callable[[int, int], None] | None = None,
) -> int:
    """Returns how many were created. `on_progress` hears the rows done and the rows in all, before each batch."""
    workspace_id = check_options(actor, options)
    entity_type = record_type(actor, type)
    table = options.table_of(data, filename)
    targets = choose_targets(table.columns, entity_type, options.title_column, options.mapping)
    reader = RowReader(entity_type, targets, options.decimal, options.date_order)
    total = reader.survey(table)
    if not total:
        raise invalid("file", f"There are no rows under the header on line {table.header_row}.")
    if total > MOST_ROWS:
        raise invalid("file", f"The file has {total:,} rows. Split it into files of at most {MOST_ROWS:,}.")
    common = starting_values(actor, entity_type, workspace_id, options.visibility)
    batch: list[Entity] = []
    errors: list[RowError] = []
    for done, row in enumerate(table):
        if on_progress and done % BATCH_SIZE == 0:
            on_progress(done, total)
        batch.append(Entity(**common))
        errors += reader.fill(batch[-1], row)
        if len(errors) >= MOST_ERRORS:
            break
        if len(batch) == BATCH_SIZE or done + 1 == total:
            if not errors:
                save_batch(actor, batch)
            batch = []
    if errors:
        raise BadRows(errors)
    subject = {"id": entity_type.id, "name": entity_type.name}
    audit.record(actor, "records.imported", subject=subject, after={"count": total, "visibility": common["visibility"]})
    return total
