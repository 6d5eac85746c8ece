"""What a sample of a table's rows says about each column, and about two columns together."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise, permutations

from eprealize.formats import column_names as words
from eprealize.formats.tables.clock import UNIX_SECONDS
from eprealize.formats.tables.kinds import kind_of, twin_of, words_in
from eprealize.formats.tables.table import Row, as_number, is_number

MAX_COLUMNS, _MOST_COMPARED = 50, 16
_HOLDS = {
    "time": "times",
    "amount": "amounts",
    "category": "categories",
    "flag": "flags",
    "text": "text",
    "": "row numbers",
}
MEASURE = re.compile(
    r"[+-]?\d*[.,]\d+(e[+-]?\d+)?|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T].*)?|\d\d?(:\d\d){1,2}"
)
_NOMINATED = "friend|nom|choice|alter|neighbo"
_WHOLE = re.compile(r"\d{1,18}")
_SPANS = {("from", "to"), ("start", "end"), ("begin", "end"), ("start", "stop")}
_MOMENT = re.compile(r"(19|20)\d\d([-/]?\d\d){0,2}|1\d{9}(\d{3})?")


class Column:
    """The sampled cells of a column. `2.0` counts as `2`, and a mark such as NA as empty."""

    def __init__(self, position: int, name: str, cells: Sequence[str], is_named: bool) -> None:
        self.position, self.name, self.is_named = position, name, is_named
        self.key = words.plain(name) if is_named else ""
        self.cells = ["" if c in words.MISSING else c.removesuffix(".0") for c in cells]
        self.filled = list(filter(None, self.cells))
        self.values = set(self.filled)
        self.is_numeric = bool(self.values) and all(map(is_number, self.values))
        self.kind = kind_of(
            name if is_named and not name.startswith("column ") else "", self.filled
        )
        self.is_ruled_out = False  # as an end, since two others make more sense

    @cached_property
    def numbers(self) -> list[float]:
        """The filled cells of a numeric column."""
        return list(map(as_number, self.filled)) if self.is_numeric else []

    @property
    def is_small(self) -> bool:
        """Whether it holds numbers that could as well be counts or ratings as names."""
        return self.is_numeric and min(self.numbers) < 10

    @property
    def lists_each_once(self) -> bool:
        """Whether every row has a value of its own."""
        return len(self.values) == len(self.cells)

    @cached_property
    def rises(self) -> bool:
        """Whether its numbers rise, but for the seams of joined files."""
        falls = sum(b < a for a, b in pairwise(self.numbers))
        return len(self.values) > 1 and self.is_numeric and falls <= len(self.numbers) // 50

    @cached_property
    def other_use(self) -> tuple[float, str]:
        """How surely the column holds something other than nodes, from 0 to 1, and the sign."""
        if self.is_ruled_out:
            return 1, f"holds {_HOLDS[self.kind]}"
        if self.key in words.DETAILS:
            return 1, "is named as a detail"
        if self.values and all(map(MEASURE.fullmatch, self.values)):
            return 1, "holds dates or decimals"
        if not all(map(_WHOLE.fullmatch, self.values)) or len(self.filled) < 2:
            return 0, ""
        whole = list(map(int, self.filled))
        start = whole[:100]
        if whole[0] < 2 and start == list(range(whole[0], whole[0] + len(start))):
            return (0.6 if self.is_named and self.key in words.COUNTERS else 0.1), "counts the rows"
        low, high = (limit * 1000 ** max(len(self.filled[0]) // 3 - 3, 0) for limit in UNIX_SECONDS)
        if low < min(whole) and max(whole) < min(high, 1.2 * min(whole)):
            return (0.6 if self.rises else 0.3), "holds what look like times"
        if self.rises and math.gcd(*(n - whole[0] for n in whole)) >= 5 and len(self.values) > 2:
            return 0.4, "rises in even steps, as a time does"
        return 0, ""


def columns_of(names: Sequence[str], rows: Sequence[Row], has_header: bool) -> list[Column]:
    """Return the columns of some rows, up to any `{…}` that NetworkX writes after an edge."""
    rows = [row for row in rows if words.plain(row.at(0)) not in words.TOTALS]
    width = min(max([len(names), *(row.width for row in rows)]), MAX_COLUMNS)
    columns = []
    for at in range(width):
        cells = [row.at(at) for row in rows]
        if at > 1 and all(cell.startswith("{") for cell in cells[:5]):
            break
        name = names[at] if at < len(names) else f"column {at + 1}"
        is_blank = name == f"column {at + 1}"
        column = Column(at, name, cells, has_header and at < len(names))
        column.key *= not is_blank
        columns.append(column)
    _rule_out(columns)
    return columns


def _rule_out(columns: list[Column]) -> None:
    """A time or a category is no end while two other columns could be. People and events can."""
    for span in filter(_is_span, combinations(columns[:_MOST_COMPARED], 2)):
        others = combinations([c for c in columns[:_MOST_COMPARED] if c not in span], 2)
        is_dated = all(map(_MOMENT.fullmatch, span[0].values))
        if any(
            (are_a_pair(*pair) or kinship(*pair) >= 0.5)
            and (is_dated or (span[0].key != "from" and not follows_from(pair, span)))
            and {pair[0].kind, pair[1].kind} <= {"id", ""}
            for pair in others
        ):
            span[0].kind = span[1].kind = "time"
    for pair in combinations(columns[:_MOST_COMPARED], 2):
        if _describe_others(pair, columns) or _describe_cases(pair, columns):
            pair[0].kind = pair[1].kind = "category"
            pair[0].is_ruled_out = pair[1].is_ruled_out = True
    open_ = [c for c in columns[:_MOST_COMPARED] if c.kind in ("id", "") and c.values]
    is_possible = sum(column.kind == "id" for column in open_) > 1 or any(
        kinship(*pair) >= 0.5 or are_a_pair(*pair) for pair in combinations(open_, 2)
    )
    is_named = any(are_twins(*pair) for pair in combinations(open_, 2))
    is_survey = any(re.search(_NOMINATED, column.key) for column in open_)
    for column in columns if is_possible else ():
        is_row_number = (
            column.is_named and not column.key and column.lists_each_once and column.rises
        )
        column.is_ruled_out = column.kind not in ("id", "") or (
            is_row_number and is_named and not is_survey
        )


def _describe_others(pair: tuple[Column, Column], columns: list[Column]) -> bool:
    """Tell whether two are named after two others, as coach_hand and player_hand are."""
    sizes = {tuple(words_in(c.name)): len(c.values) for c in columns[:_MOST_COMPARED] if c.key}
    (*first, trait), (*second, other) = (words_in(c.name) or [""] for c in pair)
    owners = sizes.get(tuple(first), 0), sizes.get(tuple(second), 0)
    is_trait = trait == other and "id" not in (pair[0].kind, pair[1].kind)
    return is_trait and all(len(c.values) < n for c, n in zip(pair, owners, strict=True))


def _describe_cases(pair: tuple[Column, Column], columns: list[Column]) -> bool:
    """Tell whether two numbered columns hold traits, in a list of cases that name other cases."""
    ids = [column for column in columns[:_MOST_COMPARED] if column.kind == "id" and column.values]
    return (
        are_twins(*pair)
        and pair[0].kind == pair[1].kind == ""
        and any(
            case.lists_each_once and other.values < case.values and not case.values & pair[0].values
            for case, other in permutations(ids, 2)
        )
    )


def _is_span(pair: tuple[Column, Column]) -> bool:
    """Tell whether two columns are named as a start and an end, and no row ends too early."""
    rows = zip(pair[0].cells, pair[1].cells, strict=True)
    return (pair[0].key, pair[1].key) in _SPANS and all(
        start[:1].isdigit() and (not end or (len(start), start) <= (len(end), end))
        for start, end in rows
    )


def kinship(first: Column, second: Column, trust: float = 0) -> float:
    """Return how surely two columns draw on one stock of names, from 0 to 1.

    Numbers meet by chance, so it also counts how rarely a row has one value twice, which an edge
    avoids and a weight does not. `trust` is the least that this may leave.
    """
    shared = first.values & second.values
    if not (first.is_numeric and second.is_numeric):
        if names := {value for value in shared if not is_number(value)}:
            return 0.5 + 0.5 * len(names) / min(len(first.values), len(second.values))
        shapes = [set(map(_shape, column.values)) for column in (first, second)]
        return 0.3 * (len(shapes[0]) == 1 and shapes[0] == shapes[1] and None not in shapes[0])
    lows, highs = zip(*((min(c.numbers), max(c.numbers)) for c in (first, second)), strict=True)
    span = max(highs) - min(lows) + 1
    in_range = max(min(highs) - max(lows) + 1, 0) / span if math.isfinite(span) else 0
    uses = Counter(first.filled), Counter(second.filled)
    by_chance = sum(uses[0][value] * uses[1][value] for value in shared) / len(first.cells)
    support = by_chance - 4 * n_alike(first, second) + len(shared) / 8
    support += 4 * (not first.is_small and not second.is_small)
    overlap = (len(shared) / len(first.values | second.values) + in_range) / 2
    if len(shared) > 1 and len(first.filled) == len(second.filled) == len(first.cells):
        is_ordered = all(map(float.__lt__, first.numbers, second.numbers))
        # Programs write the smaller end first, and no weight keeps to that.
        support += is_ordered * len(first.cells) / 4
        overlap = max(overlap, 0.8 * is_ordered)
    return overlap * max(1 - math.exp(-max(support, 0) / 2), trust)


def are_twins(first: Column, second: Column) -> bool:
    """Tell whether two names are those of one thing at either end, as age1 and age2 are."""
    (stem, side), (other, its_side) = twin_of(first.name), twin_of(second.name)
    return stem == other and {side, its_side} == {0, 1} and bool(first.key)


def are_a_pair(first: Column, second: Column) -> bool:
    """Tell whether two names go together, as twins or as head and tail do."""
    return are_twins(first, second) or bool(
        first.key and words.likely_ends([first.name, second.name])
    )


def n_alike(first: Column, second: Column) -> int:
    """Return the number of rows that have the same value in both columns."""
    return sum(a == b != "" for a, b in zip(first.cells, second.cells, strict=True))


def follows_from(pair: Sequence[Column], other: Sequence[Column]) -> bool:
    """Tell whether two columns only describe the nodes of two others, as their classes would."""
    known: dict[str, str] = {}
    return not {c.position for c in pair} & {c.position for c in other} and all(
        known.setdefault(node, value) == value
        for own, column in zip(other, pair, strict=True)
        for node, value in zip(own.cells, column.cells, strict=True)
    )


def _shape(value: str) -> str | None:
    """Return what names of one stock share, where a sample is too thin for them to recur."""
    return (
        "@" if "@" in value else shape if (shape := re.sub(r"\d+", "\0", value)) != value else None
    )
