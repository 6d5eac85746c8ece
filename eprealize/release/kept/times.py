"""Times, as how busy each slot of time was and how long contacts last. No node or pair is in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, portable
from eprealize.errors import InputError, number_between
from eprealize.graph.log import DAY, HOUR, Episodes, Log, weekday_of
from eprealize.graph.model import edge_keys, has_log
from eprealize.graph.windows import Contacts, distinct
from eprealize.partition.refinement import structural_ranks
from eprealize.release.blur.amounts import LEAST_NOISE, blurred_classes
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import Fields, field_of, integers_of
from eprealize.release.kept.base import Summary
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.groupings import groupings_among
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.part import Original, Part, part_among
from eprealize.release.kept.weights import BASE, Weights, classes_of, power_of
from eprealize.wording import counted, duration

SCALES = (300, 900, HOUR, 4 * HOUR, DAY, 7 * DAY, 28 * DAY, 364 * DAY)
"""In seconds. Those beyond a day are for logs that are very long or sparse."""
_FINER, _FEW_SLOTS = (5, 20, 60), 12  # for a log that would have fewer slots
MAX_SLOTS = 10_000
TALLIES = ("inside", "between", "pairs", "nodes")
_MOST_ROWS = 0.7
_MOST_POWER = 120
MAX_ROWS = 250_000_000


class Lengths(NamedTuple):
    """Among pairs of this `weight` or more, so many episodes, `counts`, have each of `means`."""

    weight: int
    counts: Array
    means: Array


@dataclass(frozen=True, eq=False)
class Times(Part):
    """`tallies` has, for each scale, a row per slot and a column for each of `TALLIES`.

    An entry is 0 for none, and otherwise 1 plus a power of `BASE`.
    """

    name = "times"
    caveats = (
        "No attacker here uses the times. Someone who knows who was present in a quiet slot learns "
        "about how many of them met, and the rhythm may tell which days these were.",
    )

    step: int
    weekday: int | None  # of the first slot, with 0 for Monday
    time_of_day: int
    scales: tuple[int, ...]
    tallies: tuple[Array, ...]
    lengths: tuple[Lengths, ...]
    triangles: int
    has_repeats: bool

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> "Times | None":
        return _measured(original, before, None)

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> "Times | None":
        return _measured(original, before, noise)

    def save(self) -> Fields:
        plain = ("step", "weekday", "time_of_day", "triangles")
        return {
            **{name: getattr(self, name) for name in plain},
            "repeats": self.has_repeats,
            "slots": [
                {"seconds": seconds, **dict(zip(TALLIES, tallies.T, strict=True))}
                for seconds, tallies in zip(self.scales, self.tallies, strict=True)
            ],
            "episodes": [each._asdict() for each in self.lengths],
        }

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> "Times":
        own = field_of(fields, cls.name, dict)
        try:
            return _checked(own, part_among(before, Weights))
        except InputError as error:
            raise InputError(f'In "times": {error}') from None

    def fewest(self, counts: Counts) -> int:
        return max(counts.least, LEAST)

    def sentences(self, counts: Counts) -> list[str]:
        *_, pairs, nodes = np.round(self.figures(0)).T
        slots = f"{np.count_nonzero(nodes):,} slots of {duration(self.scales[0])}"
        sentence = (
            f"It holds rounded counts of the contacts, pairs and nodes in {slots} and in longer "
            "ones, and the lengths of contacts. It has no date, and no time of any one node or "
            "pair."
        )
        if full := int(((nodes > 0) & (2 * pairs >= 0.9 * nodes * (nodes - 1))).sum()):
            sentence += f" In {counted(full, 'slot')}, nearly all who were present met each other."
        return [sentence]

    @property
    def n_slots(self) -> int:
        """The number of the finest slots."""
        return len(self.tallies[0])

    def figures(self, scale: int) -> Array:
        """Return what the tallies of a scale stand for."""
        return np.where(self.tallies[scale] > 0, portable.powers(BASE, self.tallies[scale] - 1), 0)


SUMMARY = Summary(
    part=Times,
    words="when people meet",
    applies=has_log,
    needs="a log; read the graph with time set",
    implies=("weights",),  # times tell when each weight came about
)


class Slots(NamedTuple):
    """The finest slots of a log: their length and start in seconds, and that of each row or -1."""

    length: int
    start: int
    of_row: Array


def slots_of(log: Log, least: int) -> Slots:
    """Return the finest slots, from the first that has `least` nodes. Rows in others count not."""
    seconds, found = log.seconds, None
    lengths = [scale for scale in SCALES if scale >= log.step]
    if not lengths or np.ptp(seconds) < _FEW_SLOTS * lengths[0]:  # or samples would run on too long
        finer = (scale for scale in _FINER if scale > log.step)
        lengths = sorted({log.step, *finer, *lengths})
    for length in lengths:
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


def _measured(original: Original, before: Sequence[Part], noise: Noise | None) -> Times | None:
    """Return what may be published about a log. No figure rests on fewer nodes than a crowd has."""
    graph, rank, least = original.graph, original.rank, max(original.counts.least, LEAST)
    if (log := original.log) is None:
        return None
    if rank is None:
        rank = structural_ranks(graph, original.counts.blocks)
    groups = np.zeros_like(rank)
    if original.memberships:
        groups = original.memberships[timed_grouping(groupings_among(before))].groups
    slots = slots_of(log, least)
    length, start, of_row = _blurred_slots(slots, log, least, noise) if noise else slots
    slot, pairs = of_row[of_row >= 0], log.pairs[of_row >= 0]
    is_between = _told_apart(slot, pairs, np.not_equal(*groups[pairs].T), least)
    scales = (length, *(scale for scale in SCALES if length < scale <= DAY))
    contacts, tallies = Contacts.of(slot, pairs), []
    triangles, among, _ = contacts.gatherings()
    for scale in range(len(scales)):
        at = coarser(slot, scales, start % DAY, scale)
        met = Contacts.of(coarser(contacts.window, scales, start % DAY, scale), contacts.pairs)
        count = int(at.max()) + 1
        rows_and_pairs = (
            np.bincount(each, None, count) for each in (at[~is_between], at[is_between], met.window)
        )
        figures = np.column_stack([*rows_and_pairs, met.nodes_by_window(count)])
        powers = _blurred_powers(figures, noise) if noise else power_of(figures.clip(1))
        tallies.append(np.where(figures > 0, powers + 1, 0).astype(np.int64))
    episodes = log.episodes(graph.directed)
    lengths = tuple(_lengths(episodes, edge_keys(rank[episodes.pairs], graph.directed), least))
    if noise:
        lengths = tuple(_blurred_lengths(each, noise) for each in lengths)
        triangles = round(float(noise.scaled(triangles, max(3 / max(among, 1), LEAST_NOISE))))
    return Times(
        log.step,
        weekday_of(start) if log.has_dates else None,
        start % DAY,
        scales,
        tuple(tallies),
        lengths,
        int(float(f"{triangles:.3g}")) if among >= least else 0,
        len(distinct(episodes.pairs[episodes.is_repeat].ravel())) >= least,
    )


def _blurred_slots(slots: Slots, log: Log, least: int, noise: Noise) -> Slots:
    """Start at midnight, and need a few more nodes in each slot: a threshold can tell of one."""
    length, start, of_row = slots
    count, is_told = int(of_row.max()) + 1, of_row >= 0
    nodes = Contacts.of(of_row[is_told], log.pairs[is_told]).nodes_by_window(count)
    is_busy = nodes >= np.minimum(least + noise.slack(count), nodes.max())
    lead = min(start % DAY // length, MAX_SLOTS - count)
    moved = np.where(is_told & is_busy[of_row], of_row + lead, -1)
    return Slots(length, start - lead * length, moved)


def _blurred_powers(figures: Array, noise: Noise) -> Array:
    """Add about one person's part of each slot, and round by chance, or that would undo it."""
    part = np.array([2, 2, 2, 1]) / figures[:, -1:].clip(1)
    noisy = noise.scaled(figures.clip(1) * [*[noise.common] * 3, 1], np.maximum(part, LEAST_NOISE))
    return np.floor(np.log(noisy) / np.log(BASE) + noise.random.random(figures.shape)).clip(0)


def _blurred_lengths(exact: Lengths, noise: Noise) -> Lengths:
    counts = exact.counts * noise.common + noise.z(len(exact.counts)) * np.sqrt(exact.counts)
    noisy = max(round(counts.sum()), 1)
    return Lengths(exact.weight, *blurred_classes(counts, exact.means, noisy, noise))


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


def _checked(fields: Fields, weights: Weights | None) -> Times:
    """Return the times of a file, if they are whole and in order."""
    if not weights or not weights.is_whole or weights.counts @ weights.means > MAX_ROWS:
        raise InputError(f"They need whole weights, of at most {MAX_ROWS:,} in all.")
    step, start = _whole(fields, "step", 1, 10**9), _whole(fields, "time_of_day", 0, DAY - 1)
    weekday = None if fields.get("weekday") is None else _whole(fields, "weekday", 0, 6)
    if not isinstance(has_repeats := fields.get("repeats"), bool):
        raise InputError('"repeats" must be true or false.')
    slots, episodes = (_objects(fields, name) for name in ("slots", "episodes"))
    scales = tuple(_whole(each, "seconds", step, 10**9) for each in slots)
    if scales[1:] != tuple(s for s in SCALES if scales[0] < s <= DAY):
        raise InputError('"slots" must have each scale up to a day.')
    tallies = tuple(map(_tallies, slots))
    last = np.array(len(tallies[0]) - 1)
    if any(len(each) != coarser(last, scales, start, at) + 1 for at, each in enumerate(tallies)):
        raise InputError('The scales of "slots" must cover the same time.')
    lengths = tuple(map(_checked_lengths, episodes))
    if lengths[0].weight != 1 or (np.diff([each.weight for each in lengths]) <= 0).any():
        raise InputError('The weights of "episodes" must rise from 1.')
    triangles = _whole(fields, "triangles", 0, 2**53)
    return Times(step, weekday, start, scales, tallies, lengths, triangles, has_repeats)


def _whole(fields: Fields, name: str, low: int, high: int) -> int:
    return int(number_between(f'"{name}"', field_of(fields, name, int), low, high))


def _objects(fields: Fields, name: str) -> list[Fields]:
    entries = field_of(fields, name, list)
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f'"{name}" must list one object or more.')
    return entries


def _tallies(fields: Fields) -> Array:
    columns = [integers_of(fields, name) for name in TALLIES]
    if (
        len(set(map(len, columns))) > 1
        or len(columns[0]) > MAX_SLOTS
        or not (columns[0] + columns[1]).any()
    ):
        raise InputError(
            f'Each of "slots" needs four lists of one length, up to {MAX_SLOTS:,}, and a row.'
        )
    if max(column.max() for column in columns) > _MOST_POWER:
        raise InputError(f'A tally of "slots" can be at most {_MOST_POWER}.')
    return np.column_stack(columns)


def _checked_lengths(fields: Fields) -> Lengths:
    counts = integers_of(fields, "counts")
    means = [
        number_between('"means"', mean, 1e-9, MAX_ROWS) for mean in field_of(fields, "means", list)
    ]
    if len(counts) != len(means) or not counts.any():
        raise InputError('Each of "episodes" needs one of "means" for each of "counts".')
    return Lengths(_whole(fields, "weight", 1, 2**53), counts, np.array(means))
