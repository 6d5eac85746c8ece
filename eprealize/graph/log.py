"""Who met whom when: the rows behind a graph's weights."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array

HOUR, DAY = 3600, 86_400
_EPOCH_WEEKDAY = 3  # 1 January 1970 was a Thursday


class Episodes(NamedTuple):
    """Runs of consecutive steps of one pair, by pair."""

    pairs: Array
    first: Array  # tick
    length: Array
    weight: Array  # all rows of its pair
    is_repeat: Array  # another episode of its pair has the same steps


class Log(NamedTuple):
    """Row i has the nodes `pairs[i]`, at `origin + ticks[i] * step` seconds on the local clock."""

    pairs: Array
    ticks: Array
    step: int
    origin: int = 0
    has_dates: bool = False  # the clock counts from 1970, so it tells the weekday
    is_utc: bool = False  # the file gave Unix times or UTC, and no local zone was named

    @property
    def seconds(self) -> Array:
        """The time of each row."""
        return self.origin + self.ticks * self.step

    def moved(self, position: Array) -> "Log":
        """Return it with node i at `position[i]`, and less the rows of nodes that are at -1."""
        pairs = position.astype(np.int32)[self.pairs]
        is_kept = np.minimum(*pairs.T) >= 0
        return self._replace(pairs=pairs[is_kept], ticks=self.ticks[is_kept])

    def episodes(self, directed: bool) -> Episodes:
        """Return its episodes. The second rows of a pair at each step form their own, and so on."""
        ends = self.pairs if directed else np.sort(self.pairs)
        keys = ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
        order = np.lexsort((self.ticks, keys))
        keys, ticks = keys[order], self.ticks[order]
        is_new_pair = np.diff(keys, prepend=-1) != 0
        rows, lane = np.arange(len(keys)), np.zeros(len(keys), np.int64)
        if (is_again := ~is_new_pair & (np.diff(ticks, prepend=0) == 0)).any():
            lane = rows - np.maximum.accumulate(np.where(is_again, 0, rows))
            by_lane = np.lexsort((lane, keys))
            ticks, lane = ticks[by_lane], lane[by_lane]
        goes_on = ~is_new_pair & (np.diff(ticks, prepend=0) == 1) & (np.diff(lane, prepend=0) == 0)
        first, pair = np.flatnonzero(~goes_on), np.cumsum(is_new_pair) - 1
        lengths, weights = np.diff(first, append=len(keys)), np.bincount(pair)[pair[first]]
        return Episodes(ends[order[first]], ticks[first], lengths, weights, lane[first] > 0)


def weekday_of(seconds: int) -> int:
    """Return the day of the week at a time since 1970, with 0 for Monday."""
    return (seconds // DAY + _EPOCH_WEEKDAY) % 7


def on_weekday(weekday: int) -> int:
    """Return the start of the first such day since 1970."""
    return (weekday - _EPOCH_WEEKDAY) % 7 * DAY


def spelled_out(first: Array, length: Array) -> Array:
    """Return each tick of some runs, one run after another."""
    return np.repeat(first - np.cumsum(length) + length, length) + np.arange(length.sum())
