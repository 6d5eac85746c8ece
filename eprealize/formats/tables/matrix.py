"""Reading a table that is an adjacency matrix: labelled or not, whole or one triangle."""

from array import array
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import TOTALS, plain
from eprealize.formats.edge_weights import only_values
from eprealize.formats.parsed import Parsed, without_mirror_images
from eprealize.formats.report import ImportReport, ReadOptions, listed, on_lines
from eprealize.formats.spreadsheet import tidy, unescape_label
from eprealize.formats.tables.matrix_shape import (
    MISSING,
    Shape,
    as_in_rows,
    entry_value,
    find_shape,
)
from eprealize.formats.tables.table import Table
from eprealize.graph.model import edge_keys
from eprealize.wording import counted


@dataclass
class _Grid:
    """Each row's line, label, number of cells and of filled cells; then the nonzero entries."""

    lines: Array
    sides: list[str]
    lengths: Array
    n_filled: Array
    rows: Array
    columns: Array
    values: Array


def matrix_of_table(table: Table, options: ReadOptions, report: ImportReport) -> Parsed:
    """Read an edge wherever an entry is neither empty nor zero."""
    shape = find_shape(table.head, options.header)
    top, *below = table.head[shape.top :]
    if shape.has_header and not below:
        raise InputError(f"The file has a header on line {top.line} but no rows below it.")
    if shape.top:
        titles = on_lines([row.line for row in table.head[: shape.top]])
        report.changes.append(f"Skipped {counted(shape.top, 'title row')} ({titles}).")
    shown = below if shape.has_header else [top, *below]
    report.header, report.first_rows = shape.has_header, [row.cells[:20] for row in shown[:10]]
    grid = _grid(table, shown[0].line, shape, report)
    if shape.has_header:
        names = [unescape_label(cell) for cell in top.cells[: top.width]]
        labels, row_nodes, column_nodes = _labelled(grid, names, shape, report)
    else:
        labels, row_nodes, column_nodes = _unlabelled(grid, shape, report)
    pairs = np.column_stack([row_nodes[grid.rows], column_nodes[grid.columns]])
    kept = (pairs >= 0).all(axis=1)
    pairs, lines, values = pairs[kept], grid.lines[grid.rows][kept], grid.values[kept]
    # The mirror image of an entry is no repeat worth a mention.
    _, first, counts = np.unique(edge_keys(pairs), return_index=True, return_counts=True)
    one_way = (counts == 1) & (pairs[first, 0] != pairs[first, 1])
    is_triangle = (pairs[:, 0] <= pairs[:, 1]).all() or (pairs[:, 0] >= pairs[:, 1]).all()
    first.sort()
    directed = bool(one_way.any() and not is_triangle)
    once = slice(None) if options.directed or options.is_weighted else first
    weights, is_weighted = only_values(values, lines, options), bool((values != 1).any())
    parsed = Parsed(labels, pairs[once], lines[once], {}, directed, is_weighted, weights)
    return without_mirror_images(parsed, options)


def _grid(table: Table, first_line: int, shape: Shape, report: ImportReport) -> _Grid:
    value_of = lru_cache(maxsize=4096)(lambda cell: entry_value(tidy(cell)))
    lines: list[int] = []
    unknown: dict[int, None] = {}
    sides, lengths, n_filled = [], [], []
    rows, columns, values = array("q"), array("q"), array("d")
    for line, cells in table.rows(first_line):
        if not tidy("".join(cells)):
            continue
        entries = cells[shape.has_sides :]
        n_blank = entries.count("")
        for column in [c for c, cell in enumerate(entries) if cell and cell != "0"]:
            value = value_of(entries[column])
            if value is None:
                raise InputError(
                    f"Line {line} has {quoted(entries[column])} in column "
                    f"{column + shape.has_sides + 1}, where a matrix needs a number."
                )
            if value:
                rows.append(len(lines))
                columns.append(column)
                values.append(value)
            elif entries[column].strip().lower() in MISSING:
                unknown[line] = None
        lines.append(line)
        sides.append(unescape_label(tidy(cells[0])))
        lengths.append(next((n for n in range(len(entries), 0, -1) if entries[n - 1].strip()), 0))
        n_filled.append(len(entries) - n_blank)
    if unknown:
        report.assumptions.append(f"Missing values were read as no edge ({on_lines([*unknown])}).")
    return _Grid(np.array(lines), sides, *map(np.array, (lengths, n_filled, rows, columns, values)))


def _labelled(
    grid: _Grid, names: list[str], shape: Shape, report: ImportReport
) -> tuple[list[str], Array, Array]:
    """Return the labels, and the node of each row and of each column, −1 for totals."""
    sides = grid.sides if shape.has_sides else names
    if (respelled := as_in_rows(names, sides)) != names:
        report.changes.append("Columns were matched to rows, undoing R's spelling of their names.")
        names = respelled
    # R leaves out the corner above the row labels.
    no_corner = names[0] and (grid.lengths.max() == len(names) or names == sides)
    if shape.has_sides and not no_corner:
        names = names[1:]
    _check_rows(grid, len(names), report)
    if len(sides) != len(grid.lines):
        raise _not_square(len(grid.lines), len(names))
    if "" in names or "" in sides:
        place = "A column" if "" in names else f"Line {grid.lines[sides.index('')]}"
        raise InputError(f"{place} of the matrix has no label.")
    if len(set(names)) < len(names) or len(set(sides)) < len(sides):
        if names != sides:
            raise InputError("Two rows or two columns of the matrix have the same label.")
        return _numbered(len(names), "Several nodes have the same label", report)
    spelling = {side.casefold(): side for side in sides}
    if len(spelling) == len(sides) and not set(names) <= set(sides):
        respelled = [spelling.get(name.casefold(), name) for name in names]
        if len(set(respelled) & set(sides)) == len(names):
            report.changes.append("Columns were matched to rows whatever their letter case.")
            names = respelled
    totals = {labels[-1] for labels in (names, sides) if labels and plain(labels[-1]) in TOTALS}
    if totals and (grid.values.max(initial=0) > 1 or not totals <= set(names) & set(sides)):
        report.assumptions.append(
            f"{listed(sorted(totals))} was skipped; rename it if it is a node."
        )
    else:
        totals = set()
    labels = [label for label in dict.fromkeys(names + sides) if label not in totals]
    _note_unmatched(set(names) - totals, set(sides) - totals, grid, report)
    position = {label: node for node, label in enumerate(labels)}
    rows, columns = (np.array([position.get(n, -1) for n in ns], int) for ns in (sides, names))
    return labels, rows, columns


def _check_rows(grid: _Grid, size: int, report: ImportReport) -> None:
    lengths = grid.lengths
    if len(long := grid.lines[lengths > size]):
        raise InputError(f"Line {long[0]} has more entries than the matrix has columns ({size}).")
    # Blanks cannot hold empty cells open, so an upper triangle arrives pushed to the left.
    if report.delimiter == " " and len(lengths) > 1 and (np.diff(lengths) == -1).all():
        grid.columns += (size - lengths)[grid.rows]
    elif len(short := grid.lines[lengths < size]) == 1 and len(lengths) > 2:
        has_zeros = grid.n_filled.sum() > len(grid.values)
        if has_zeros and (grid.n_filled == size).sum() == len(lengths) - 1:
            raise InputError(
                f"Line {short[0]} is shorter than the other rows, so the file may be cut off."
            )


def _note_unmatched(names: set[str], sides: set[str], grid: _Grid, report: ImportReport) -> None:
    if names.isdisjoint(sides):
        report.assumptions.append(
            "Rows and columns have different labels, so the matrix was read as bipartite."
        )
    elif sides < names and (len(names - sides) > 1 or (grid.columns < grid.rows).any()):
        raise InputError(
            f"The matrix has no row for {listed(sorted(names - sides))}, so it may be cut off "
            f"after line {grid.lines[-1]}."
        )
    elif names != sides:
        report.assumptions.append(
            f"Labels of only a row or only a column ({listed(sorted(names ^ sides))}) were read "
            "as nodes of their own; check their spelling."
        )


def _unlabelled(grid: _Grid, shape: Shape, report: ImportReport) -> tuple[list[str], Array, Array]:
    size = len(grid.lines)
    steps = np.arange(size)
    is_lower = size > 1 and np.array_equal(grid.lengths, steps + 1)
    is_upper = size > 1 and np.array_equal(grid.n_filled, size - steps)
    if grid.lengths.max() != size:
        raise _not_square(size, int(grid.lengths.max()))
    if is_upper:
        grid.columns += (size - grid.lengths)[grid.rows]
    elif not is_lower:
        _check_rows(grid, size, report)
    n_diagonal = int((grid.rows == grid.columns).sum())
    if shape.has_sides:
        if len(set(grid.sides)) == size:
            return grid.sides, steps, steps
        return _numbered(size, "Several nodes have the same label", report)
    if (is_lower or is_upper) and 0 < n_diagonal < size:
        labels, nodes, _ = _numbered(size + 1, "The triangle seems to lack its diagonal", report)
        return labels, nodes[is_lower:], nodes[is_upper:]
    if n_diagonal and grid.n_filled.sum() == len(grid.values) < size**2:
        raise InputError("A matrix with empty cells and no labels is ambiguous; fill them with 0.")
    if size < 5:
        report.assumptions.append(
            "The table was read as an adjacency matrix; set format to edgelist if it has one edge "
            "per row."
        )
    return _numbered(size, "The matrix has no labels", report)


def _numbered(size: int, cause: str, report: ImportReport) -> tuple[list[str], Array, Array]:
    report.assumptions.append(f"{cause}, so the nodes were numbered from 1 to {size:,}.")
    return [str(n + 1) for n in range(size)], np.arange(size), np.arange(size)


def _not_square(height: int, width: int) -> InputError:
    return InputError(
        f"The adjacency matrix has {counted(height, 'row')} and {counted(width, 'column')}, so it "
        "may be cut off; set format to edgelist if it has one edge per row."
    )
