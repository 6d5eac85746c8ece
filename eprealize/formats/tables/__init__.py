"""Edge lists, adjacency matrices and node tables, in delimited text or a workbook."""
