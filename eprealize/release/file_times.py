"""The field "times" of a release file."""

from typing import Any

import numpy as np

from eprealize.errors import InputError, number_between
from eprealize.graph.log import DAY
from eprealize.release.file_fields import field_of, integers_of
from eprealize.release.kept.times import MAX_SLOTS, SCALES, TALLIES, Lengths, Times, coarser
from eprealize.release.kept.weights import Weights
from eprealize.release.versions import Fields

_MOST_POWER = 120
MAX_ROWS = 250_000_000


def time_fields(times: Times) -> Fields:
    """Return the field."""
    plain = ("step", "weekday", "time_of_day", "triangles")
    return {
        **{name: getattr(times, name) for name in plain},
        "repeats": times.has_repeats,
        "slots": [
            {"seconds": seconds, **dict(zip(TALLIES, tallies.T, strict=True))}
            for seconds, tallies in zip(times.scales, times.tallies, strict=True)
        ],
        "episodes": [each._asdict() for each in times.lengths],
    }


def checked_times(fields: Fields, weights: Weights | None) -> Times:
    """Return the times of a file, if they are whole and in order."""
    try:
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
        if any(
            len(each) != coarser(last, scales, start, at) + 1 for at, each in enumerate(tallies)
        ):
            raise InputError('The scales of "slots" must cover the same time.')
        lengths = tuple(map(_lengths, episodes))
        if lengths[0].weight != 1 or (np.diff([each.weight for each in lengths]) <= 0).any():
            raise InputError('The weights of "episodes" must rise from 1.')
        triangles = _whole(fields, "triangles", 0, 2**53)
    except InputError as error:
        raise InputError(f'In "times": {error}') from None
    return Times(step, weekday, start, scales, tallies, lengths, triangles, has_repeats)


def _whole(fields: Fields, name: str, low: int, high: int) -> int:
    return int(number_between(f'"{name}"', field_of(fields, name, int), low, high))


def _objects(fields: Fields, name: str) -> list[Fields]:
    entries = field_of(fields, name, list)
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f'"{name}" must list one object or more.')
    return entries


def _tallies(fields: Fields) -> Any:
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


def _lengths(fields: Fields) -> Lengths:
    counts = integers_of(fields, "counts")
    means = [
        number_between('"means"', mean, 1e-9, MAX_ROWS) for mean in field_of(fields, "means", list)
    ]
    if len(counts) != len(means) or not counts.any():
        raise InputError('Each of "episodes" needs one of "means" for each of "counts".')
    return Lengths(_whole(fields, "weight", 1, 2**53), counts, np.array(means))
