"""Readers for tables: delimited text and workbooks, as people really save them.

`reader` is the way in. A `table` of cells comes from `delimited` or `workbook`. Its `layout` says
where the header is and which columns are the ends, weighing the `readings` by their `evidence`. It
is then read as an `edge_list`, a `matrix` or another of the `shapes`. A `node_table` adds
attributes.
"""
