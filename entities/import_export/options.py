from collections.abc import Mapping
from dataclasses import dataclass, field

from core.tables import Table, read_table
from entities.import_export.names import Vocabulary
from entities.models import EntityType


@dataclass(frozen=True, kw_only=True)
class Options:
    """All plain JSON, so that an upload can keep them. Empty means "work it out"."""

    title_column: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    match_on: str = ""
    visibility: str = ""
    workspace_id: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    # 0 for a file that has none.
    header_row: int | None = None
    sheet: str = ""
    include_hidden: bool = False
    every_row: bool = False

    def table_of(self, data: bytes, filename: str, entity_type: EntityType | None = None) -> Table:
        words = Vocabulary(entity_type or EntityType())
        return read_table(
            data,
            filename,
            encoding=self.encoding,
            header_row=self.header_row,
            sheet=self.sheet,
            knows=words.knows,
            subjects=words.sheet_names,
        )
