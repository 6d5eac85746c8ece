"""Scoring the ways in which a table's columns could hold edges, and choosing one."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from eprealize.errors import InputError, quoted
from eprealize.formats import column_names as words
from eprealize.formats.doubt import NEIGHBOURS, Choice, DoubtError
from eprealize.formats.report import listed
from eprealize.formats.tables.evidence import (
    Column,
    are_a_pair,
    are_twins,
    follows_from,
    kinship,
    n_alike,
)
from eprealize.formats.tables.kinds import twin_of

_MARGIN = 0.15  # a lead under this is doubt
_AKIN = 0.3
_SHORT_IDS = 200
_MOST_PAIRED = 16  # columns, so that wide tables stay quick


class Reading(NamedTuple):
    """The first column's node is tied to those in the other `columns`."""

    columns: tuple[Column, ...]
    score: float
    reason: str
    is_roster: bool = False

    @property
    def words(self) -> str:
        """The columns that it takes."""
        first, *others = (column.name for column in self.columns)
        if self.is_roster:
            return f"{quoted(first)} and its neighbours in {listed(others)}"
        return f"{quoted(first)} and {quoted(others[0])}"

    @property
    def kinship(self) -> float:
        """How surely its first two columns share their names, taken on trust for half."""
        return kinship(self.columns[0], self.columns[1], 0.5)

    @property
    def choice(self) -> Choice:
        """How a user asks for it."""
        positions = tuple(column.position for column in self.columns)
        return NEIGHBOURS if self.is_roster else Choice(self.words, {"columns": positions})


def best_reading(columns: list[Column], may_be_roster: bool) -> Reading:
    """Return the reading with the best evidence, or refuse if another comes close."""
    pairs = _pairs(columns)
    rivals = [
        other
        for other in pairs[1:]
        if other.kinship >= _AKIN and not follows_from(other.columns, pairs[0].columns)
    ]
    roster = roster_of(columns) if may_be_roster else None
    extra = [c for c in roster.columns if c not in pairs[0].columns] if roster else []
    if len(extra) == 2 and are_twins(*extra) and follows_from(extra, pairs[0].columns):
        roster = None  # each end has a second id
    if roster and roster.score > -_MARGIN:  # it holds those pairs, so they are no rivals
        rivals = [roster._replace(score=pairs[0].score + roster.score)]
    best, *others = sorted([pairs[0], *rivals], key=lambda reading: -reading.score)
    if close := [other for other in others[:2] if best.score - other.score < _MARGIN]:
        is_list = any(reading.is_roster for reading in (best, *close))
        cause = "as in a list of neighbours" if is_list else "and any two could be the edges"
        raise DoubtError(
            f"More than two columns seem to hold nodes, {cause}.",
            *(reading.choice for reading in (best, *close)),
        )
    return best


def roster_of(columns: list[Column], is_told: bool = False) -> Reading | None:
    """Return the reading as one node per row with several neighbours, if it has any evidence.

    Its score is how much better it is than any two columns.
    """
    usable = [c for c in columns if c.values and c.other_use[0] < 1 and (c.key or not c.is_named)]
    family = _family(usable)
    egos = [c for c in usable if c.position < family[0].position] if family else []
    egos += [c for c in usable if family and c not in family + egos and c.lists_each_once]
    if egos:
        pooled = Column(-1, "", [cell for column in family for cell in column.cells], False)
        ego = max(egos, key=lambda c: (len(c.values & pooled.values), c.lists_each_once))
        is_linked = any(kinship(ego, c) >= 0.5 for c in usable if c is not ego and c not in family)
        if is_linked and not ego.is_numeric and not ego.values & pooled.values:
            family = []  # they hold traits, since another column has the nodes
    elif len(usable) > 1:
        ego, family = usable[0], []
    else:
        return None
    start = min(column.position for column in (ego, *family))
    later = [c for c in columns if c.position >= start and c is not ego and c.other_use[0] < 1]
    alters = _alters(ego, later, family) or (later if is_told else [])
    if len(alters) < (1 if is_told else 2):
        return None
    signs = _roster_signs(ego, alters, bool(family))
    reason = " and ".join(sign for sign, weight in signs.items() if weight > 0 and sign[0] != "-")
    return Reading((ego, *alters), sum(signs.values()), reason, True)


def _pairs(columns: list[Column]) -> list[Reading]:
    """Return the readings with one edge per row, the best first."""
    filled = [column for column in columns if column.values and not column.is_ruled_out]
    if len(filled) < 2:
        filled = columns[:2]
    likely = [column for column in filled if column.key not in words.DETAILS]
    if len(likely) == 1:
        raise InputError(
            f"Only the column {quoted(likely[0].name)} seems to hold nodes; set columns to the "
            "two that do."
        )
    filled = sorted(filled, key=lambda column: column.other_use[0] >= 0.3)[:_MOST_PAIRED]
    usual = sorted(filled[:2], key=lambda column: column.position)
    filled.sort(key=lambda column: column.position)
    readings = [_pair(first, second, usual, filled) for first, second in combinations(filled, 2)]
    readings.sort(key=lambda reading: -reading.score)
    # Two columns of classes share their values as well as the nodes do.
    akin = [r.columns for r in readings[:10] if r.kinship > 0.05]
    return [
        reading
        for reading in readings[:10]
        if not any(
            follows_from(reading.columns, other) and not follows_from(other, reading.columns)
            for other in akin
        )
    ] or readings[:1]


def _pair(first: Column, second: Column, usual: list[Column], filled: list[Column]) -> Reading:
    """`usual` are the first two of the `filled` columns with no sign of another use."""
    is_usual, is_first = [first, second] == usual, [first, second] == filled[:2]
    akin = kinship(first, second, 0.5 * (is_usual or is_first))
    is_named = are_a_pair(first, second)
    between = filled[filled.index(first) + 1 : filled.index(second)]
    score = akin + 0.6 * is_named + 0.3 * is_usual + 0.1 * (not between)
    for sure, _ in (first.other_use, second.other_use):  # ids may look like times
        score -= sure / 4 if sure < 1 and akin >= _AKIN else sure
    score += 0.3 * (first.kind == second.kind == "id")
    score -= n_alike(first, second) / max(len(first.cells), 1) / 2
    if len(between) == 1 and akin > 0.03 and _is_relation(between[0]):
        score += 0.4
    elif second.is_small and not is_first and not is_named:  # it may be a weight
        score -= 0.2 * (first is usual[0] and not is_usual) + 0.6 * (akin < 0.02)
    if first.is_numeric and first not in usual[:1] and not is_first:
        score -= 0.3 * (usual[0].is_numeric and not usual[0].rises)
    reason = "their names are a pair" if is_named else "they come first"
    return Reading((first, second), score, "they share their names" if akin >= _AKIN else reason)


def in_two_parts(columns: list[Column], ends: Sequence[Column]) -> Sequence[Column] | None:
    """Return two columns that complete the ids in two others, as households do members' numbers."""
    if not are_twins(*ends) or len(ends[0].values | ends[1].values) > _SHORT_IDS:
        return None
    usable = [
        c
        for c in columns
        if c not in ends and c.values and c.kind not in ("time", "amount", "flag")
    ]
    for pair in combinations(usable[:_MOST_PAIRED], 2):
        is_aligned = twin_of(pair[0].name)[1] == twin_of(ends[0].name)[1]
        pair = pair if is_aligned else pair[::-1]
        is_trait = pair[0].kind == "category" and not n_alike(*ends)
        if are_twins(*pair) and not is_trait and not follows_from(pair, ends):
            return pair
    return None


def _is_relation(column: Column) -> bool:
    return not column.is_numeric and len(column.values) <= max(3, len(column.cells) / 20)


def _family(columns: list[Column]) -> list[Column]:
    """Return the columns whose names differ only in a number, as friend1 and friend2 do."""
    by_stem = defaultdict(list)
    for column in columns:
        if stem := words.stem(column.key):
            by_stem[stem].append(column)
    families = [family for family in by_stem.values() if len(family) > 1]
    stock = set().union(*(c.values for c in columns if not any(c in f for f in families)))
    return max(families, key=lambda family: len(stock & family[0].values), default=[])


def _alters(ego: Column, later: list[Column], family: list[Column]) -> list[Column]:
    if family and ego.is_numeric:  # so an age is nobody, but a second question is
        later = [c for c in later if not c.key or c.key != words.stem(c.key) or c in family]
    akin = [column for column in later if column in family or _names_nodes(column, ego, later)]
    if not akin or ego.is_named:
        last = max((column.position for column in akin), default=len(later) + ego.position)
        return akin + [c for c in later if akin and c.position > last and not c.key]
    # Without a header, a thinly filled last column may well name only strangers.
    return [
        column
        for column in later[later.index(akin[0]) :]
        if column in akin or (column.is_numeric == ego.is_numeric and "" in column.cells)
    ]


def _names_nodes(column: Column, ego: Column, later: list[Column]) -> bool:
    if not ego.is_numeric:
        others = [c for c in later if c is not column and c.values & ego.values]
        return any(kinship(c, column) >= 0.5 for c in (ego, *others))
    if not column.is_numeric:
        return False
    values = column.values - {"0"}
    is_like = not ego.is_small and {len(v) for v in values} <= {len(v) for v in ego.values}
    is_known = 2 * len(values & ego.values) >= len(values) > 0
    # Under a header, a rating from 1 to 5 must not pass for five people.
    return is_like or (is_known and (not ego.is_named or kinship(ego, column) >= 0.5))


def _roster_signs(ego: Column, alters: list[Column], is_family: bool) -> dict[str, float]:
    """Return the weight of each sign. Those that start with a dash are not worth telling."""
    rows = [list(filter(None, row)) for row in zip(*(c.cells for c in (ego, *alters)), strict=True)]
    named = set().union(*(column.values for column in alters))
    n_lengths = len({len(row) for row in rows if len(row) > 1})
    is_nomination = is_family and bool(re.search(words.NOMINATIONS, alters[0].key))
    is_a_pair = is_family and len(alters) == 2 and not is_nomination
    is_strange = len(named & ego.values) < len(ego.values) / (2 if ego.is_numeric else 10)
    is_general = ego.key in words.COUNTERS and words.is_node_word(alters[0].name)
    signs = {
        "each row starts with a node of its own": 0.2 if ego.lists_each_once else -0.2,
        "the columns are numbered": 0.3 * is_family * (not is_a_pair) + 0.3 * is_nomination,
        "the rows differ in length": (0, 0, 0.15, 0.3)[min(n_lengths, 3)],
        "the columns share their names": 0.2 * (not ego.is_numeric and not is_strange),
        "-the two could be an edge and the first its id": -0.8
        * is_a_pair
        * (is_strange or is_general),
    }
    if ego.is_numeric:
        fillers = {"0"} - ego.values
        rows = [[cell for cell in row if cell not in fillers] for row in rows]
        n_twice = sum(len(set(row)) < len(row) for row in rows)
        is_clean = not n_twice and len(named - ego.values - fillers) <= len(named) / 5
        signs |= {
            "-they could be weights": -0.2 * any(column.is_small for column in alters[1:]),
            "no row names a node twice": 0.2 * (is_clean and sum(map(len, rows)) >= 24),
            "-a row does": -0.5 * (n_twice > len(rows) / 20 and not is_nomination),
            "-few are named": -0.3 * (is_strange and n_lengths < 3 and not is_family),
        }
    return signs
