"""How alike two logs are, in windows of time that count each pair once. Nothing is steered to it.

In an outbreak, a contact infects with a fixed chance, and illness lasts a quarter of the span on
average. It starts at a random contact, and runs once round the log as a loop.
"""

import math
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, kernel, wide
from eprealize.compiled.randomness import random_bits
from eprealize.graph.log import HOUR, Log
from eprealize.graph.model import edge_keys
from eprealize.graph.windows import Contacts
from eprealize.utility.epidemics import REACHES, curve_error

_POINTS = 100
_FEWEST_BARS = 6
_WORK = 60_000_000  # contacts, summed over the runs


class Course(NamedTuple):
    """What a log is like. The lengths are in windows."""

    activity: Array  # contacts in each `Frame.bar`
    durations: Array
    gaps: Array
    transitivity: float
    ever_ill: Array  # by chance of infection and point in time: the mean share of the nodes


class Frame(NamedTuple):
    """The windows that logs are compared in, and the chances of infection."""

    window: int  # seconds
    n_windows: int
    n_nodes: int
    chances: tuple[float, ...] = ()

    @property
    def bar(self) -> int:
        """The seconds over which activity is summed: an hour, or less in a short log."""
        windows_per_bar = max(self.n_windows // _FEWEST_BARS, 1)
        return min(max(HOUR, self.window), windows_per_bar * self.window)

    def contacts(self, log: Log, start: int) -> Contacts:
        """Return those of a log whose first window begins at a time on its clock."""
        return Contacts.of((log.seconds - start) // self.window % self.n_windows, log.pairs)

    def calibrated(self, contacts: Contacts) -> "Frame":
        """Return it with the chances that reach `REACHES` of what certain infection does."""
        most, chances = self._outbreak(contacts, 1.0, 4)[-1], []
        for reach in REACHES:
            low, high = math.log(1e-5), 0.0
            for _ in range(9):
                middle = (low + high) / 2
                is_below = self._outbreak(contacts, math.exp(middle), 4)[-1] < reach * most
                low, high = (middle, high) if is_below else (low, middle)
            chances.append(math.exp((low + high) / 2))
        return self._replace(chances=tuple(chances))

    def course(self, contacts: Contacts) -> Course:
        """Return all that is compared."""
        order = np.lexsort((contacts.window, keys := edge_keys(contacts.pairs)))
        pause = np.where(np.diff(keys[order]) == 0, np.diff(contacts.window[order]) - 1, -1)
        bars = np.arange(self.n_windows) * self.window // self.bar
        triangles, _, wedges = contacts.gatherings()
        return Course(
            np.bincount(bars[contacts.window], None, bars[-1] + 1),
            np.diff(np.flatnonzero(np.r_[True, pause != 0, True])),
            pause[pause > 0],
            3 * triangles / max(wedges, 1),
            np.array([self._outbreak(contacts, chance) for chance in self.chances]),
        )

    def _outbreak(self, contacts: Contacts, chance: float, fewer: int = 1) -> Array:
        runs = min(max(_WORK // len(contacts.window), 8), 2000) // fewer
        window, pairs = contacts.window.copy(), np.ascontiguousarray(contacts.pairs)
        new = _run(window, pairs, self.n_nodes, self.n_windows, chance, runs, np.uint64(1))
        return new.cumsum() / runs / self.n_nodes


def timing_errors(original: Course, synthetic: Course) -> dict[str, float]:
    """Return the errors. That of the gatherings has a sign."""
    curves = zip(original.ever_ill, synthetic.ever_ill, strict=True)
    return {
        "outbreak": float(np.mean([curve_error(*both) for both in curves])),
        "rhythm": curve_error(original.activity, synthetic.activity),
        "durations": _largest_gap(original.durations, synthetic.durations),
        "gaps": _largest_gap(original.gaps, synthetic.gaps),
        "gatherings": synthetic.transitivity - original.transitivity,
    }


def _largest_gap(ours: Array, theirs: Array) -> float:
    """Return the Kolmogorov–Smirnov distance."""
    size = int(max(ours.max(initial=0), theirs.max(initial=0))) + 1
    first, second = (np.bincount(v, None, size).cumsum() / max(len(v), 1) for v in (ours, theirs))
    return float(np.abs(first - second).max())


@kernel
def _run(
    window: Array, pairs: Array, n: int, span: int, chance: float, runs: int, stream: np.uint64
) -> Array:
    """Return how many fall ill at each point in time, over all runs."""
    new, draws = np.zeros(_POINTS), 0
    for _ in range(runs):
        caught, until = np.full(n, 2 * span), np.zeros(n, np.int64)
        draws += 1
        bits = random_bits(stream, draws)
        at = start = wide(bits >> np.uint64(2)) % len(window)
        begin, node, last = window[at], pairs[at, wide(bits & np.uint64(1))], 0
        for turn in range(len(window) + 1):
            now = window[at] - begin + (span if at < start else 0)
            if turn:
                u, v = pairs[at, 0], pairs[at, 1]
                at = at + 1 if at + 1 < len(window) else 0
                if now > last:
                    break
                node, source = (v, u) if caught[u] < caught[v] else (u, v)
                if caught[node] <= span or not caught[source] < now <= until[source]:
                    continue
                draws += 1
                if wide(random_bits(stream, draws) >> np.uint64(11)) >= chance * 2.0**53:
                    continue
            draws += 1
            share = (wide(random_bits(stream, draws) >> np.uint64(11)) + 1) / 2.0**53
            caught[node] = now if turn else -1
            until[node] = now + int(-math.log(share) * span / 4)
            last = max(last, until[node])
            new[min(now * _POINTS // span, _POINTS - 1)] += 1
    return new
