"""Finding a table's title, header and the columns that hold the ends of its edges."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

from eprealize.errors import InputError, quoted
from eprealize.formats import column_names as words
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.report import End, ImportReport, ReadOptions, listed, on_lines
from eprealize.formats.tables.evidence import MEASURE, Column, are_a_pair, columns_of, n_alike
from eprealize.formats.tables.kinds import (
    is_known_name,
    kind_of,
    names_both_ends,
    side_named,
    words_in,
)
from eprealize.formats.tables.readings import Reading, best_reading, in_two_parts, roster_of
from eprealize.formats.tables.table import (
    TITLE_ROWS,
    Row,
    Table,
    below_labels,
    commented_header,
    commonest,
    counts_rows,
    has_questions,
    is_edge_data,
    is_number,
)
from eprealize.wording import counted

_MANY_ROWS = 30
_RELATION = re.compile(r"(.+?) \(([^()]+)\) (.+)")


@dataclass
class Layout:
    """Where the edges are. `rows` start the data; `doubt` is set if the first may be a header.

    `ends` are two columns, or one whose cells hold both ends. In a roster, the node in the first is
    tied to those in all others, and in any cell past the named columns.
    """

    names: list[str]
    header: Row | None
    rows: list[Row]
    ends: tuple[int, ...]
    doubt: str | None = None
    is_roster: bool = False
    parts: tuple[tuple[int, ...], ...] = ()  # for each end, all the columns that make up its id
    units: Row | None = None


def find_layout(table: Table, options: ReadOptions, report: ImportReport) -> Layout:
    """Return the layout of an edge list, and record it in `report`."""
    head = table.head
    top, is_header = _top_row(head, options)
    header = head[top] if is_header else None
    doubt = None
    if is_header is None:
        header = commented_header(table, report.delimiter) if not top else None
        if header is None:
            is_header, doubt = _judge_first_row(head[top], head[top + 1 :], options.two_sided)
            header = head[top] if is_header else None
    rows = head[top + bool(is_header) :]
    if header:
        rows = below_labels(rows, report)
    units = rows[0] if header and len(rows) > 1 and _is_units(rows[0]) else None
    if units:
        report.changes.append(f"Skipped line {units.line}, which gives units and no nodes.")
        rows = rows[1:]
    if not rows:
        raise InputError(f"The file has a header on line {head[top].line} but no rows below it.")
    if titles := [row.line for row in head[:top]]:
        skipped = f"Skipped {counted(top, 'title row')} above the table ({on_lines(titles)})"
        if header and all(row.width != header.width for row in head[:top]):
            report.changes.append(f"{skipped}.")
        else:
            report.assumptions.append(f"{skipped}; set header to false if data starts there.")
    names = _names(header, rows)
    layout = Layout(names, header, rows, (0, 1), None if header else doubt, units=units)
    if options.columns:
        _take_ends(layout, options.columns)
    else:
        _find_ends(layout, table, options, report)
    if header and doubt:
        report.assumptions.append(doubt)
    report.header, report.column_names = header is not None, tuple(names)
    report.columns = tuple(names[column] for column in layout.ends if column < len(names))
    report.id_columns = layout.parts or tuple((column,) for column in layout.ends)
    report.first_rows = [[row.at(c) for c in range(len(names))] for row in rows[:10]]
    return layout


def lists_neighbours(head: list[Row]) -> bool:
    """Tell whether rows of numbers, which might pass for a matrix, each name other nodes."""
    is_headed = all(is_number(row.at(0)) for row in head[1:]) and not is_number(head[0].at(1))
    head = head[1:] if is_headed and head[1:] else head
    rows = [list(filter(None, row.cells)) for row in head]
    if len({row[0] for row in rows}) < len(rows) or any(len(set(r)) < len(r) for r in rows):
        return False
    roster = roster_of(columns_of([], head, False))
    return roster is not None and roster.score >= 0


def _top_row(head: list[Row], options: ReadOptions) -> tuple[int, bool | None]:
    """Return the position of the first row below any title, and if known whether it is a header."""
    if options.header is False:
        return 0, False
    wanted = {words.plain(name) for name in options.columns or () if isinstance(name, str)}
    for top, row in enumerate(head[:TITLE_ROWS]):
        named = len(wanted) > 1 and wanted <= set(map(words.plain, row.cells))
        is_known = _is_known_header(row, head[top + 1 :]) or _is_below_captions(head, top)
        if (named or is_known) and not _are_edges(head, top):
            return top, True
    width = commonest(row.width for row in head if row.width > 1)
    for top, row in enumerate(head[:TITLE_ROWS]):
        if not _is_title(row, head[top + 1 :], width):
            break
    if top and options.header is None and not _judge_first_row(head[top], head[top + 1 :])[0]:
        # With no header below it, a single word is more likely a node that has no edges.
        top = max((n + 1 for n in range(top) if " " in " ".join(head[n].cells).strip()), default=0)
    return top, options.header


def _is_known_header(row: Row, below: list[Row]) -> bool:
    if not below and sum(bool(re.search(words.NOMINATIONS, words.plain(c))) for c in row.cells) > 1:
        return True
    if not below and names_both_ends(row.cells):
        return True
    # "Mail from Ann to Bob" splits at blanks into a row that holds both From and To.
    fits = row.width <= max((len(other.cells) for other in below), default=row.width)
    return words.named_ends(row.cells) is not None and (fits or row.width <= 3)


def _is_below_captions(head: list[Row], top: int) -> bool:
    """Tell whether a row heads the columns below one that only groups them, as in NodeXL."""
    cells = head[top].cells
    if not top or not (words.likely_ends(cells) or names_both_ends(cells)):
        return False
    below = {cell for row in head[top + 1 :] for cell in row.cells[:2]}
    return sum(map(bool, head[top - 1].cells)) < sum(map(bool, cells)) > 2 and cells[0] not in below


def _are_edges(head: list[Row], top: int) -> bool:
    """Tell whether the rows above `top` name the same nodes as those below it."""
    above = {cell for row in head[:top] if all(row.cells[:2]) for cell in row.cells[:2]}
    return any(cell in above for row in head[top + 1 :] for cell in row.cells[:2])


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    if not any(other.width > 1 for other in below) or is_number(filled[0]):
        return False
    if any(filled[0] in other.cells[:2] for other in below):
        return False
    if len(filled) == 1:
        return True
    known = {cell for other in below for cell in other.cells}
    is_widest = all(other.width != row.width for other in below)
    if row.width > width and is_widest and 2 * sum(cell in known for cell in filled) < len(filled):
        return not is_edge_data(row.cells[width]) and all(r.width <= width for r in below[5:])
    return False


def _is_units(row: Row) -> bool:
    return "-" in row.cells[:2] and set(row.cells[:2]) <= {"-", ""}


def _judge_first_row(
    first: Row, below: list[Row], two_sided: bool = False
) -> tuple[bool, str | None]:
    """Tell whether a row of unknown words is a header, with a sentence if that is a guess."""
    cells = [cell for cell in first.cells if cell]
    shown = f"Line {first.line} ({quoted(', '.join(cells))})"
    as_header = f"{shown} was read as a header; set header to false if it is an edge."
    as_edge = f"{shown} was read as an edge; set header to true if it names the columns."
    if not below:
        return False, None if all(map(is_number, cells)) else as_edge
    columns = [[row.at(c) for row in below if row.at(c)] for c in range(min(first.width, 200))]
    numeric = [bool(column) and all(map(_is_quantity, column)) for column in columns]
    if cells == [str(n) for n in range(len(cells))]:
        # pandas numbers the columns that have no names.
        if not first.at(0) and all(row.at(0).isdigit() for row in below):
            return True, as_header
        if len(cells) > 1 and not any(map(is_number, columns[0] + columns[1])):
            return True, as_header
    if any(map(is_number, cells)):
        return False, None
    if len(cells) < 2:
        return False, f"{shown} was read as a node; put # and a space before it if it is a title."
    if any(cell in column for cell in cells[:2] for column in columns[:3]):
        return False, None
    if has_questions(first, below) or any('{"ImportId"' in row.at(0) for row in below[:2]):
        return True, None
    if len(cells) > 2 and any(cell in columns[0] for cell in cells):  # a list of neighbours
        return False, None
    known = [cell for cell in cells if is_known_name(cell)]
    if names_both_ends(cells) or {0, 1} <= set(map(side_named, known)) or len(known) > 2:
        return True, None
    if two_sided and known:  # the kinds of node need not be alike, so little else can tell
        return True, as_header
    differs = [
        numeric[c] and bool(first.at(c)) and not _is_quantity(first.at(c))
        for c in range(len(columns))
    ]
    shapes = {_shape(cell) for column in columns[:3] for cell in column}
    alike = any(_shape(cell) in shapes for cell in cells[:2] if _shape(cell) != cell)
    general = words.likely_ends(first.cells) or all(map(words.is_node_word, cells[:2]))
    if any(words.plain(cell) in words.DETAILS for cell in cells[2:]) or (general and any(differs)):
        return True, None
    coded = all(re.search(r"[\d@]", cell) for column in columns[:2] for cell in column)
    if (
        any(differs)
        or _stands_apart(first, below)
        or (not alike and (general or (coded and len(below) > 1)))
    ):
        return True, as_header
    return False, None if alike and not general else as_edge


def _stands_apart(first: Row, below: list[Row]) -> bool:
    """Tell whether, among many rows, only the first shares no name with another."""
    width = max(first.width, 2)
    uses = Counter(cell for row in (first, *below) for cell in row.cells[:width])
    apart = [
        row
        for row in (first, *below)
        if row.width > 1 and all(uses[cell] == 1 for cell in row.cells[:width] if cell)
    ]
    return len(below) >= (_MANY_ROWS if width == 2 else 3) and apart == [first]


def _is_quantity(cell: str) -> bool:
    return is_number(cell) or bool(MEASURE.fullmatch(cell))


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "\0", cell)


def _names(header: Row | None, rows: list[Row]) -> list[str]:
    width = commonest(row.width for row in rows if row.width > 1)
    cells = header.cells[: header.width] if header else []
    if header and width == len(cells) + 1 and counts_rows([row.at(0) for row in rows]):
        cells = ["", *cells]  # R leaves its column of row numbers without a name.
    if header and len(cells) > 1 and any(row.width <= len(cells) for row in rows):
        width = len(cells)
    width = max(width, len(cells))
    if width < 2 and not all(_RELATION.fullmatch(row.at(0)) for row in rows):
        raise InputError(
            f"Line {rows[0].line} has one column where an edge list needs two; set delimiter if "
            "the file uses an unusual one."
        )
    names: dict[str, None] = {}
    for number, cell in enumerate(cells + [""] * (width - len(cells)), 1):
        name = cell or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def _take_ends(layout: Layout, columns: Sequence[End]) -> None:
    given = [end if isinstance(end, tuple) else (end,) for end in columns]
    # On the command line, a name with a plus in it looks like two parts.
    given = [
        (name,) if (name := "+".join(map(str, end))) in layout.names and end[1:] else end
        for end in given
    ]
    parts = tuple(tuple(position_of(layout.names, column) for column in end) for end in given)
    layout.ends, layout.is_roster = tuple(end[-1] for end in parts), len(parts) > 2
    if len(set(parts)) < len(parts):
        raise InputError(f"columns names {quoted(layout.names[layout.ends[-1]])} twice.")
    if any(end[1:] for end in parts):
        layout.parts = parts


def position_of(names: list[str], column: str | int) -> int:
    """Return the position of a column that is given by name or position."""
    if isinstance(column, str):
        for spell in (str, words.plain):
            if spell(column) in (keys := [spell(name) for name in names]):
                return keys.index(spell(column))
    elif 0 <= column < len(names):
        return int(column)
    raise InputError(f"There is no column {quoted(column)} among {listed(names)}.")


def _find_ends(layout: Layout, table: Table, options: ReadOptions, report: ImportReport) -> None:
    names, rows, is_told = layout.names, layout.rows, options.format == "neighbours"
    is_narrow = max(len(names), *(row.width for row in rows)) == 2
    named = words.named_ends(names)
    sample = rows if is_narrow or named else rows + table.later_rows()
    columns = (
        [] if is_narrow and not layout.header else columns_of(names, sample, bool(layout.header))
    )
    if named and not is_told and not any(c.is_ruled_out for c in columns if c.position in named):
        keys = [words.stem(words.plain(name)) for name in names]
        alike = [c for c, key in enumerate(keys) if key == keys[named[1]]]
        more = sorted({*alike, *_copies(names)} - set(named))
        layout.ends = (*named, *more) if options.format is None else named
        layout.is_roster = len(layout.ends) > 2
        return
    if (packed := _packed_column(layout)) is not None:
        layout.ends = (packed,)
        report.changes.append(f"Both ends of each edge were read from {quoted(names[packed])}.")
        return
    keys = [words.plain(name) for name in names[:2]]
    if keys in (["id", "label"], ["id", "name"]) and not words.likely_ends(names[2:]):
        raise InputError(
            f"The columns {quoted(names[0])} and {quoted(names[1])} suggest a node table; give it "
            "as nodes beside an edge list, or set columns."
        )
    if keys[0] == "id" and kind_of(names[1], []) == "category" and len(names) == 2:
        report.assumptions.append("This looks like a node table; if so, give it beside the edges.")
    if not columns:
        layout.is_roster = is_told
        return
    if is_told:
        reading = roster_of(columns, is_told) or Reading(tuple(columns[:2]), 0, "", True)
    else:
        reading = best_reading(columns, options.format is None)
        _check_other_end(reading, columns)
    layout.ends = tuple(column.position for column in reading.columns)
    layout.is_roster = reading.is_roster
    if not reading.is_roster:
        sides = [side_named(column.name) for column in reading.columns]
        ends = reading.columns[
            :: -1 if sides[0] != sides[1] and (sides[0] == 1 or sides[1] == 0) else 1
        ]
        layout.ends = tuple(column.position for column in ends)
        if options.format is None and (
            copies := [c for c in _copies(names) if c not in layout.ends]
        ):
            layout.ends, layout.is_roster = (*layout.ends, *copies), True
            return
        if first_parts := in_two_parts(columns, ends):
            _join_parts(layout, first_parts, ends, report)
            return
    others = [c for c in columns[: len(names)] if c.values and c not in reading.columns]
    skipped = [c for c in others if c.position < layout.ends[1] and c.other_use[0]]
    why = "".join(f", and {quoted(c.name)} {c.other_use[1]}" for c in skipped[:1])
    if reading.is_roster and not is_told:
        report.assumptions.append(
            f"Each row was read as {reading.words}, because {reading.reason}; set columns if it "
            "has just one edge."
        )
    elif not is_told and any(column.key not in words.DETAILS for column in others):
        report.assumptions.append(
            f"Edges were read from {reading.words}, because {reading.reason}{why}; set columns "
            "to choose two others."
        )


def _copies(names: list[str]) -> list[int]:
    """Return the columns of those who get a copy of a message."""
    return [c for c, name in enumerate(names[:200]) if words_in(name)[:1] in (["cc"], ["bcc"])]


def _check_other_end(reading: Reading, columns: list[Column]) -> None:
    """No other column stands in for one that is named as an end, and is empty."""
    if reading.is_roster or are_a_pair(*reading.columns) or reading.kinship > 0.5:
        return
    for end, other in permutations(columns, 2):
        if end.values and not other.values and names_both_ends([end.name, other.name]):
            raise InputError(
                f"The column {quoted(other.name)}, which goes with {quoted(end.name)}, is empty; "
                "set columns if two others hold the nodes."
            )


def _join_parts(
    layout: Layout, outer: Sequence[Column], ends: Sequence[Column], report: ImportReport
) -> None:
    """Nobody meets themselves, so rows with one id twice show that it is only a part."""
    parts = tuple(tuple(sorted(c.position for c in end)) for end in zip(outer, ends, strict=True))
    together = " and ".join(quoted(layout.names[column]) for column in parts[0])
    if not n_alike(*ends):
        raise DoubtError(
            f"A node's id may have two parts, {together}.",
            Choice("ids in two parts", {"columns": parts}),
            Choice(f"the ids in {quoted(ends[0].name)} alone", {"columns": layout.ends}),
        )
    _take_ends(layout, parts)
    report.assumptions.append(
        f"Ids were joined from two parts, such as {together}; set columns to choose others."
    )


def _packed_column(layout: Layout) -> int | None:
    """Return the column in which Cytoscape spells each edge as "a (relation) b"."""
    packed = (
        column
        for column, name in enumerate(layout.names[:200])
        if words.plain(name) in ("name", "sharedname", "canonicalname") or len(layout.names) == 1
        if all(_RELATION.fullmatch(row.at(column)[:500]) for row in layout.rows[:50])
    )
    return next(packed, None)
