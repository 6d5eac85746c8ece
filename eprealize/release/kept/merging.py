"""Which values of an attribute are merged, and what the merged group is called.

Ordered values join a neighbour. Other rare ones are pooled, or join the smallest group. A name says
all that its group holds, as in "F or Unknown", except for values so rare that naming one would tell
of a few people. Those are "other".
"""

import math
import re
from collections.abc import Hashable, Sequence

import numpy as np

from eprealize.compiled import Array
from eprealize.release.kept.columns import band_name, bands_in, value_name
from eprealize.release.kept.differencing import homes_apart, near_match

LEAST = 5
"""A value that fewer nodes have is rare."""
OR, OTHER = " or ", "other"
_MOST_NAMED = 4  # of the values that are pooled
_NUMBER = r"\d+(?:\.\d+)?"
_RANGE = re.compile(
    rf"(?P<below>under|<=?|≤) ?-?{_NUMBER}.*|(over|>=?|≥) ?{_NUMBER}.*"
    rf"|[\[(]?-?{_NUMBER} ?(-|–|,|to|to under) ?-?{_NUMBER}\D*"
    rf"|-?{_NUMBER} ?(\+|or more|and over)\D*",
    re.IGNORECASE,
)


def merged(
    distinct: Sequence[Hashable],
    groups: Array,
    least: int,
    published: Sequence[Array],
    are_bands: bool,
) -> tuple[tuple[Hashable, ...], Array]:
    """Return the values that are shown, and the position among them of each of `distinct`.

    None then has fewer than `least` nodes, or differs by fewer from a group in `published`.
    """
    sizes, rare = np.bincount(groups), max(least, LEAST)
    runs = _runs(_in_order(distinct), groups, rare, least, published)
    first = np.arange(len(distinct))
    for run in runs:
        first[run] = min(run)
    joined = np.unique(first, return_inverse=True)[1]
    home = homes_apart(joined[groups], published, least, rare)
    used, position = np.unique(home[joined], return_inverse=True)
    run_of = {min(run): run for run in runs}

    def name(at: int) -> Hashable:
        parts: list[Hashable] = []
        members = np.unique(first[position == at]).tolist()
        for member in members:
            if member in run_of:
                parts += _run_names([distinct[each] for each in run_of[member]], are_bands)
            elif sizes[member] >= LEAST:
                parts.append(distinct[member])
        has_unnamed = any(m not in run_of and sizes[m] < LEAST for m in members)
        if used[at] == len(home) and len(parts) > _MOST_NAMED:
            parts, has_unnamed = [], True
        if len(parts) == 1 and not has_unnamed:
            return parts[0]
        text = OR.join([*map(value_name, parts), *[OTHER] * has_unnamed]) if parts else f"({OTHER})"
        while text in distinct:
            text = f"({text})"
        return text

    return tuple(map(name, range(len(used)))), position


def _in_order(distinct: Sequence[Hashable]) -> list[int]:
    """Return the positions of the values that are ranges, such as "5-12" or "60+", rising."""
    starts = {}
    for at, value in enumerate(distinct):
        if isinstance(value, str) and (match := _RANGE.fullmatch(value.strip())):
            first = float(re.findall(rf"^\D*?(-?{_NUMBER})", value)[0])
            starts[at] = -math.inf if match["below"] else first
    is_ordered = len(starts) > max(len(distinct) / 2, 1)
    return sorted(starts, key=starts.__getitem__) if is_ordered else []


def _runs(
    ordered: list[int], groups: Array, rare: int, least: int, published: Sequence[Array]
) -> list[list[int]]:
    """Return runs of ordered values. One that cannot stand alone joins its smaller neighbour."""
    runs, counts = [[value] for value in ordered], np.bincount(groups)
    while len(runs) > 1:
        sizes = [int(counts[run].sum()) for run in runs]
        wanting = [at for at, size in enumerate(sizes) if size < rare]
        if not wanting:
            run_of = np.arange(len(counts))
            for run in runs:
                run_of[run] = run[0]
            match = near_match(run_of[groups], published, least)
            matching = set(groups[match.ours].tolist()) if match else set()
            wanting = [at for at, run in enumerate(runs) if matching.intersection(run)]
        if not wanting:
            break
        at = min(wanting, key=sizes.__getitem__)
        beside = (other for other in (at - 1, at + 1) if 0 <= other < len(runs))
        lower = min(at, min(beside, key=sizes.__getitem__))
        runs[lower : lower + 2] = [runs[lower] + runs[lower + 1]]
    return runs


def _run_names(values: list[Hashable], are_bands: bool) -> list[Hashable]:
    """Our own bands become one wider band, unless that would have no bound at all."""
    if are_bands:
        low, high = bands_in(str(values[0]))[0][0], bands_in(str(values[-1]))[0][1]
        if math.isfinite(low) or math.isfinite(high):
            return [band_name(low, high)]
    return values
