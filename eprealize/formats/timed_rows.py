"""From the times in a file to a log on a grid of steps."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.log import DAY, HOUR, Log, spelled_out
from eprealize.graph.model import edge_keys, inverse
from eprealize.graph.windows import distinct

_STEPS = (5, 10, 20, 60, 300, 900, HOUR, DAY)
_JITTER = 0.15  # of a step
_MOST_ROWS = 5_000_000  # that durations may add


class When(NamedTuple):
    """In seconds, for each row of a file."""

    starts: Array
    durations: Array | None
    has_dates: bool
    is_utc: bool = False


def log_from(pairs: Array, when: When, given: int | None = None) -> Log:
    """Return the log of some rows. One with a duration covers a step, or as many as it lasts."""
    starts = np.floor(when.starts + 1e-6).astype(np.int64)
    lengths, step = None, given or _step_of(starts)
    if not given and when.durations is None and (beat := _beat_of(pairs, starts)) > 4 * step:
        step, starts = beat, _on_the_beat(pairs, starts, beat)
    if when.durations is not None:
        step = given or int(np.gcd.reduce(np.round(when.durations).astype(np.int64), initial=step))
        coarser = (each for each in (step, *_STEPS) if each >= step)
        step = next((each for each in coarser if when.durations.sum() / each <= _MOST_ROWS), 0)
        if not step:
            raise InputError("The contacts last too long to be counted; read only their starts.")
        lengths = np.maximum(np.round(when.durations / step), 1).astype(np.int64)
    phases, counts = np.unique(starts[:100_000] % step, return_counts=True)
    ticks = (starts - (phase := int(phases[counts.argmax()]))) // step
    origin, ticks = phase + int(ticks.min()) * step, ticks - ticks.min()
    if lengths is not None:
        pairs, ticks = pairs.repeat(lengths, axis=0), spelled_out(ticks, lengths)
    return Log(pairs.astype(np.int32), ticks, step, origin, when.has_dates, when.is_utc)


def _step_of(starts: Array) -> int:
    """The commonest pause, if nearly all are multiples of it: badges are reset between days."""
    pauses, counts = np.unique(np.diff(distinct(starts)), return_counts=True)
    if not len(pauses):
        return 1
    commonest = int(pauses[counts.argmax()])
    is_regular = counts[pauses % commonest == 0].sum() >= 0.99 * counts.sum()
    return commonest if is_regular else int(np.gcd.reduce(pauses))


def _pauses(pairs: Array, starts: Array) -> tuple[Array, Array]:
    """Return the rows by pair and time, and each one's pause since its pair's last, or -1."""
    order = np.lexsort((starts, keys := edge_keys(pairs)))
    is_same = np.diff(keys[order], prepend=-1) == 0
    return order, np.where(is_same, np.diff(starts[order], prepend=0), -1)


def _beat_of(pairs: Array, starts: Array) -> int:
    """Return the step of badges whose times jitter: many pauses are near it, and few shorter."""
    pauses = _pauses(pairs[:50_000], starts[:50_000])[1]
    if len(pauses := pauses[pauses > 0]) < 30:
        return 0
    near = pauses[np.abs(pauses / np.quantile(pauses, 0.15) - 1) <= 2 * _JITTER]
    is_beat = len(near) >= 0.3 * len(pauses) and (pauses < near.min()).mean() <= 0.02
    return round(near.mean()) if is_beat and 0 < near.std() <= _JITTER * near.mean() / 1.5 else 0


def _on_the_beat(pairs: Array, starts: Array, step: int) -> Array:
    """Move each contact to the nearest step as a whole, so that no jitter cuts it in two."""
    order, pauses = _pauses(pairs, starts)
    goes_on = np.abs(pauses - step) <= 2 * _JITTER * step
    first = np.flatnonzero(~goes_on)
    ticks = np.rint(starts[order[first]] / step).astype(np.int64)
    return spelled_out(ticks, np.diff(first, append=len(order)))[inverse(order)] * step
