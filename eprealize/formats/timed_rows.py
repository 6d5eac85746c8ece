"""From the times in a file to a log on a grid of steps."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.log import DAY, HOUR, Log, spelled_out
from eprealize.graph.windows import distinct

_STEPS = (5, 10, 20, 60, 300, 900, HOUR, DAY)
_MOST_ROWS = 5_000_000  # that durations may add


class When(NamedTuple):
    """In seconds, for each row of a file."""

    starts: Array
    durations: Array | None
    has_dates: bool


def log_from(pairs: Array, when: When) -> Log:
    """Return the log of some rows. One with a duration covers a step, or as many as it lasts."""
    starts = np.floor(when.starts + 1e-6).astype(np.int64)
    lengths, step = None, _step_of(starts)
    if when.durations is not None:
        step = int(np.gcd.reduce(np.round(when.durations).astype(np.int64), initial=step))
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
    return Log(pairs.astype(np.int32), ticks, step, origin, when.has_dates)


def _step_of(starts: Array) -> int:
    """The commonest pause, if nearly all are multiples of it: badges are reset between days."""
    pauses, counts = np.unique(np.diff(distinct(starts)), return_counts=True)
    if not len(pauses):
        return 1
    commonest = int(pauses[counts.argmax()])
    is_regular = counts[pauses % commonest == 0].sum() >= 0.99 * counts.sum()
    return commonest if is_regular else int(np.gcd.reduce(pauses))
