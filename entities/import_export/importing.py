"""Creates or updates a record for each row of a file, or none at all."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import UUID

from accounts import audit
from accounts.principal import Member, service
from accounts.workspaces.selectors import get_workspace
from core.ahead import one_ahead
from core.errors import Conflict, Invalid, NotFound, invalid
from core.tables import Row
from core.tables.values import DATE_ORDERS, DECIMALS
from core.text import as_uuid, counted
from entities.access.rule import require_can_create
from entities.import_export.batches import Columns, NewRecord, neighbouring_ids, save_records
from entities.import_export.matching import Matcher
from entities.import_export.notices import notices_of
from entities.import_export.options import Options
from entities.import_export.plan import Plan
from entities.import_export.proposing import propose
from entities.import_export.rows import RowError
from entities.models import Entity, EntityType, Visibility
from entities.records.slugs import slug_words
from entities.records.starting import starting_values
from entities.types.fields import Kind
from entities.types.selectors import open_type, visible_types
from entities.types.services import MANAGE_TYPES, create_type

# Never public: that is a way out, which has its own checks and may need approval.
VISIBILITIES = (Visibility.TENANT, Visibility.SHARED, Visibility.PRIVATE)
MOST_ROWS = 250_000
MOST_ERRORS = 100
BATCH_SIZE = 1_000
# A batch is sent as one text, of which several copies are in memory at once, beside the next batch.
BATCH_CHARACTERS = 500_000


@dataclass(frozen=True)
class Outcome:
    created: int
    updated: int
    notices: list[str]


@dataclass
class Batch:
    """What some rows of the file came to."""

    size: int
    records: list[Columns] = field(default_factory=list)
    errors: list[RowError] = field(default_factory=list)
    kept_private: int = 0


class BadRows(Invalid):
    def __init__(self, errors: list[RowError], notices: list[str] | None = None) -> None:
        self.notices = notices or []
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


def import_records(
    *,
    actor: Member,
    type: str,
    data: bytes,
    filename: str,
    options: Options,
    on_progress: Callable[[int, int], None] | None = None,
) -> int:
    """Returns only how many were created."""
    return import_file(
        actor=actor, type=type, data=data, filename=filename, options=options, on_progress=on_progress
    ).created


@service
def import_as_new_type(*, actor: Member, type: str, data: bytes, filename: str, options: Options) -> Outcome:
    """`type` is the new type's name. If the import is refused, the type is not made either."""
    actor.require(MANAGE_TYPES)
    proposal = propose(options.table_of(data, filename, EntityType(name=type)), options, type)
    try:
        made = create_type(actor=actor, slug=_slug_for(actor, type), name=type, fields=list(proposal.fields.values()))
    except (Invalid, Conflict) as problem:
        raise invalid("type", f"No record type can be made with this name. {problem.sentence}") from problem
    options = proposal.applied_to(options, made)
    outcome = import_file(actor=actor, type=made.slug, data=data, filename=filename, options=options)
    kinds = ", ".join(
        f"{each.label} ({each.currency or Kind(each.kind).label.lower()})" for each in made.fields_by_key.values()
    )
    notice = f"Made the record type “{made.name}” at /{made.slug}, titled by “{proposal.title_column}”."
    return replace(outcome, notices=[f"{notice} Its fields: {kinds or 'none'}.", *outcome.notices])


@service
def import_file(
    *,
    actor: Member,
    type: str,
    data: bytes,
    filename: str,
    options: Options,
    on_progress: Callable[[int, int], None] | None = None,
) -> Outcome:
    """`on_progress` hears the rows done and the rows in all, before each batch."""
    return import_planned(actor=actor, plan=plan_for(actor, type, data, filename, options), on_progress=on_progress)


def plan_for(actor: Member, type: str, data: bytes, filename: str, options: Options) -> Plan:
    check_options(actor, options)  # before the work of reading the file
    entity_type = record_type(actor, type)
    return Plan(options.table_of(data, filename, entity_type), entity_type, options)


@service
def import_planned(*, actor: Member, plan: Plan, on_progress: Callable[[int, int], None] | None = None) -> Outcome:
    entity_type, options = plan.type, plan.options
    workspace_id = check_options(actor, options)
    total, notices = plan.survey(), notices_of(plan)
    _check_count(plan, total, notices)
    blank = Entity(**starting_values(actor, entity_type, workspace_id, options.visibility))
    matcher = Matcher(actor, plan, workspace_id) if plan.match_on else None
    batches = (_read(plan, matcher, blank, rows) for rows in _in_batches(plan))
    errors: list[RowError] = []
    done = created = kept_private = 0
    if on_progress:
        on_progress(done, total)
    # A matcher writes as it reads, which only this thread's transaction can do.
    for batch in batches if matcher else one_ahead(batches):
        errors += batch.errors
        if len(errors) >= MOST_ERRORS:
            break
        if batch.records and not errors:
            save_records(actor, blank, batch.records)
        done, created, kept_private = done + batch.size, created + len(batch.records), kept_private + batch.kept_private
        if on_progress and done < total:
            on_progress(done, total)
    if errors:
        raise BadRows(errors, notices)
    after: dict[str, Any] = {"count": created, "visibility": blank.visibility}
    after |= {"updated": matcher.updated} if matcher else {}
    audit.record(actor, "records.imported", subject={"id": entity_type.id, "name": entity_type.name}, after=after)
    return Outcome(created, total - created, [*notices, *_closing_notices(matcher, kept_private)])


def _in_batches(plan: Plan) -> Iterator[list[Row]]:
    rows: list[Row] = []
    characters, in_names = 0, sum(map(len, plan.columns))
    for row in plan.rows():
        rows.append(row)
        characters += in_names + sum(map(len, row.cells))
        if len(rows) == BATCH_SIZE or characters > BATCH_CHARACTERS:
            yield rows
            rows, characters = [], 0
    if rows:
        yield rows


def _read(plan: Plan, matcher: Matcher | None, blank: Entity, rows: list[Row]) -> Batch:
    batch, ids = Batch(len(rows)), neighbouring_ids()
    for row in rows:
        if (problems := matcher.update(row) if matcher else None) is None:
            record = NewRecord(plan.type, blank.visibility)
            problems = plan.reader.fill(record, row)
            if _was_restricted(plan, row):
                record.visibility = Visibility.PRIVATE
                batch.kept_private += 1
            batch.records.append(record.columns(next(ids)))
        batch.errors += problems
        if len(batch.errors) >= MOST_ERRORS:
            break
    return batch


def _slug_for(actor: Member, name: str) -> str:
    """The caller cannot choose it, and a name such as 案件 or 2030 plan gives none that is allowed."""
    words = slug_words(name)[:50]
    if words.isascii() and words[:1].isalpha():
        return words
    stem = "-".join(["type", *filter(str.isascii, words[:40].split("-"))]).rstrip("-")
    taken = set(visible_types(actor).values_list("slug", flat=True))
    return next(slug for slug in (stem, *(f"{stem}-{at}" for at in range(2, len(taken) + 2))) if slug not in taken)


def _check_count(plan: Plan, total: int, notices: list[str]) -> None:
    if not total:
        causes = [notice for notice in notices if notice.startswith(("Left out", "Only the sheet"))]
        raise invalid(
            "file", " ".join([f"There are no rows under the header on line {plan.table.header_row}.", *causes])
        )
    if total > MOST_ROWS:
        raise invalid("file", f"The file has {total:,} rows. Split it into files of at most {MOST_ROWS:,}.")


def _was_restricted(plan: Plan, row: Row) -> bool:
    """A copy of a record that the team could not see is not shown to it unasked."""
    if plan.options.visibility or "visibility" not in plan.bookkeeping:
        return False
    return row.cells[plan.columns.index("visibility")] != Visibility.TENANT


def _closing_notices(matcher: Matcher | None, kept_private: int) -> Iterator[str]:
    if matcher and matcher.unchanged:
        yield f"{counted(matcher.unchanged, 'matching record')} had the file's values already, and needed no change."
    if kept_private:
        yield (
            f"Made private, as the file does not mark them as the team's: {counted(kept_private, 'new record')}. "
            "To change that, choose who can see them (visibility)."
        )
