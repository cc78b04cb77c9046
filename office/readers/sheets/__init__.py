"""Finds the tests in rows of cells. Start at `reader`, which takes one sheet through these steps.

1. `heading_rows` and `tables` find the tables; `column_headings` says what each column holds.
2. `column_choice` picks the pressure and the volume, and `reading_rows` picks the rows.
3. The `fact_` modules, `titles` and `cover` read facts, such as the borehole and the depth.
4. `readings` converts the cells, and `unused_columns` reports the columns that are left.
"""
