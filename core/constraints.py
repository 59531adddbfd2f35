from typing import Any

from django.db import models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


class TenantKey(models.BaseConstraint):
    """A foreign key that includes the tenant, so a row cannot point into another one.

    Foreign keys ignore row security. For the same reason cascades belong here and not in Django, which
    would delete only the rows that the caller can see. Migrations name this class: keep its signature.
    """

    def __init__(
        self, *, name: str, column: str, to: str, to_column: str = "id", cascade: bool = False, set_null: bool = False
    ) -> None:
        super().__init__(name=name)
        self.options = {"column": column, "to": to, "to_column": to_column, "cascade": cascade}
        self.options |= {"set_null": True} if set_null else {}

    def create_sql(self, model: Any, schema_editor: BaseDatabaseSchemaEditor | None) -> Any:
        assert schema_editor is not None  # noqa: S101
        quote, options = schema_editor.quote_name, self.options
        # Deferred to the end of the migration, when the other table's unique key exists.
        schema_editor.deferred_sql.append(
            f"ALTER TABLE {quote(model._meta.db_table)} ADD CONSTRAINT {quote(self.name)} "
            f"FOREIGN KEY (tenant_id, {options['column']}) "
            f"REFERENCES {options['to']} (tenant_id, {options['to_column']})"
            + (" ON DELETE CASCADE" if options["cascade"] else "")
            + (f" ON DELETE SET NULL ({options['column']})" if "set_null" in options else "")
        )

    constraint_sql = create_sql

    def remove_sql(self, model: Any, schema_editor: BaseDatabaseSchemaEditor | None) -> Any:
        assert schema_editor is not None  # noqa: S101
        quote = schema_editor.quote_name
        return f"ALTER TABLE {quote(model._meta.db_table)} DROP CONSTRAINT {quote(self.name)}"

    def validate(self, *args: Any, **kwargs: Any) -> None:
        """The database checks it."""

    def deconstruct(self) -> tuple[str, tuple[()], dict[str, Any]]:
        return "core.constraints.TenantKey", (), {"name": self.name, **self.options}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TenantKey) and self.deconstruct() == other.deconstruct()

    def __hash__(self) -> int:
        return hash(self.name)
