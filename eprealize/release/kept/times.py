"""Times, as how busy each slot of time was and how long contacts last. No node or pair is in it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, portable
from eprealize.errors import InputError
from eprealize.graph.log import DAY, HOUR, Episodes, Log, weekday_of
from eprealize.graph.model import edge_keys, has_log
from eprealize.graph.windows import Contacts, distinct
from eprealize.release.kept.base import Summary
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.weights import BASE, classes_of, power_of

SCALES = (300, 900, HOUR, 4 * HOUR, DAY, 7 * DAY, 28 * DAY, 364 * DAY)
"""In seconds. Those beyond a day are for logs that are very long or sparse."""
MAX_SLOTS = 10_000
TALLIES = ("inside", "between", "pairs", "nodes")
_MOST_ROWS = 0.7

SUMMARY = Summary(
    {}, lambda _: (), "tallies", applies=has_log, needs="a log; read the graph with time set"
)


class Lengths(NamedTuple):
    """Among pairs of this `weight` or more, so many episodes, `counts`, have each of `means`."""

    weight: int
    counts: Array
    means: Array


class Times(NamedTuple):
    """`tallies` has, for each scale, a row per slot and a column for each of `TALLIES`.

    An entry is 0 for none, and otherwise 1 plus a power of `BASE`.
    """

    step: int
    weekday: int | None  # of the first slot, with 0 for Monday
    time_of_day: int
    scales: tuple[int, ...]
    tallies: tuple[Array, ...]
    lengths: tuple[Lengths, ...]
    triangles: int
    has_repeats: bool

    @property
    def n_slots(self) -> int:
        """The number of the finest slots."""
        return len(self.tallies[0])

    def figures(self, scale: int) -> Array:
        """Return what the tallies of a scale stand for."""
        return np.where(self.tallies[scale] > 0, portable.powers(BASE, self.tallies[scale] - 1), 0)


class Slots(NamedTuple):
    """The finest slots of a log: their length and start in seconds, and that of each row or -1."""

    length: int
    start: int
    of_row: Array


def slots_of(log: Log, least: int) -> Slots:
    """Return the finest slots, from the first that has `least` nodes. Rows in others count not."""
    seconds, found = log.seconds, None
    for length in [scale for scale in SCALES if scale >= log.step] or [log.step]:
        used, slot = np.unique(seconds // length, return_inverse=True)
        is_busy = Contacts.of(slot, log.pairs).nodes_by_window(len(used)) >= least
        if is_busy.any() and np.ptp(used[is_busy]) < MAX_SLOTS:
            first = int(used[is_busy][0])
            found = Slots(length, first * length, np.where(is_busy, used - first, -1)[slot])
            if is_busy[slot].mean() >= _MOST_ROWS:
                break
    if found is None:
        raise InputError(f"Times cannot be kept: no slot of time has {least} nodes or more.")
    return found


def timed_grouping(groupings: Sequence[Grouping]) -> int:
    """Return by which grouping rows lie inside or between: the first attribute, if there is one."""
    return int(len(groupings) > 1 and groupings[0].attribute is None)


def coarser(slots: Array, scales: tuple[int, ...], time_of_day: int, scale: int) -> Array:
    """Return the slots of a scale that some finest ones lie in."""
    return (time_of_day % scales[scale] + slots * scales[0]) // scales[scale]


def coarse_times(log: Log, directed: bool, groups: Array, rank: Array, least: int) -> Times:
    """Return what may be published about a log. No figure rests on under `least` nodes."""
    length, start, of_row = slots_of(log, least)
    slot, pairs = of_row[of_row >= 0], log.pairs[of_row >= 0]
    is_between = _told_apart(slot, pairs, np.not_equal(*groups[pairs].T), least)
    scales = (length, *(scale for scale in SCALES if length < scale <= DAY))
    contacts, tallies = Contacts.of(slot, pairs), []
    triangles, among, _ = contacts.gatherings()
    for scale in range(len(scales)):
        at = coarser(slot, scales, start % DAY, scale)
        met = Contacts.of(coarser(contacts.window, scales, start % DAY, scale), contacts.pairs)
        count = int(at.max()) + 1
        counted = (
            np.bincount(each, None, count) for each in (at[~is_between], at[is_between], met.window)
        )
        figures = np.column_stack([*counted, met.nodes_by_window(count)])
        tallies.append(np.where(figures > 0, power_of(figures.clip(1)) + 1, 0).astype(np.int64))
    episodes = log.episodes(directed)
    return Times(
        log.step,
        weekday_of(start) if log.has_dates else None,
        start % DAY,
        scales,
        tuple(tallies),
        tuple(_lengths(episodes, edge_keys(rank[episodes.pairs], directed), least)),
        int(float(f"{triangles:.3g}")) if among >= least else 0,
        len(distinct(episodes.pairs[episodes.is_repeat].ravel())) >= least,
    )


def _told_apart(slot: Array, pairs: Array, is_between: Array, least: int) -> Array:
    """Where one of a slot's two kinds of row has too few nodes, all count as the commoner kind."""
    count = int(slot.max()) + 1
    nodes = [
        Contacts.of(slot[of], pairs[of]).nodes_by_window(count) for of in (~is_between, is_between)
    ]
    is_mostly_between = 2 * np.bincount(slot, is_between) > np.bincount(slot)
    return np.where((np.minimum(*nodes) >= least)[slot], is_between, is_mostly_between[slot])


def _lengths(episodes: Episodes, ties: Array, least: int) -> Iterator[Lengths]:
    """Classes of pairs go by powers of 4, and one with too few pairs or nodes joins the next."""

    def is_enough(among: Array) -> bool:
        sizes = (len(distinct(each)) for each in (ties[among], episodes.pairs[among].ravel()))
        return min(sizes) >= least

    weight, bounds = episodes.weight, [1]
    for bound in (4**power for power in range(1, 20) if 4**power <= weight.max()):
        if is_enough((weight >= bounds[-1]) & (weight < bound)) and is_enough(weight >= bound):
            bounds.append(bound)
    for low, high in zip(bounds, [*bounds[1:], np.inf], strict=True):
        among = np.flatnonzero((weight >= low) & (weight < high))
        among = among[np.lexsort((ties[among], episodes.length[among]))]
        rising = episodes.length[among].astype(float)
        counts, means = classes_of(episodes.pairs[among], rising, least, least)
        yield Lengths(low, counts, np.array([float(f"{mean:.3g}") for mean in means]))
