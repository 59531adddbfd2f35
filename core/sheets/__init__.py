"""Reads what a workbook's sheets show. It runs in the process that `core.tables.workbooks` starts, without Django.

No library reads XLSX here: calamine has no formats, and openpyxl gives merged ranges, links and hidden rows only when
it loads a whole sheet. For 20,000 rows of ten columns that took 116 MB and 5.0 s, against 21 MB and 1.7 s for `xlsx`,
so 100,000 rows would need about 450 MB.
"""
