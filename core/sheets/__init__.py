"""Reads what a workbook's sheets show. It runs in the process that `core.tables.workbooks` starts, without Django."""
