"""The one place that turns a CSV, a workbook or JSON into rows. It refuses with `Invalid`, naming an option that helps.

table = read_table(upload, "deals.csv")
for row in table:
    row.number, dict(zip(table.columns, row.cells))
"""

from core.tables.table import Row, Table, read_table

__all__ = ["Row", "Table", "read_table"]
