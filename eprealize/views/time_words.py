"""What a release tells about times, in words."""

import calendar

import numpy as np

from eprealize.graph.log import DAY, HOUR
from eprealize.release.kept.times import Times
from eprealize.wording import counted

NOT_MEASURED = (
    "No attacker here uses the times. Someone who knows who was present in a quiet slot learns "
    "about how many of them met, and the rhythm may tell which days these were."
)


def duration(seconds: int) -> str:
    """Return "5 minutes" or "1 hour"."""
    units = {"day": DAY, "hour": HOUR, "minute": 60, "second": 1}
    return next(counted(seconds // n, unit) for unit, n in units.items() if not seconds % n)


def first_moment(times: Times) -> str:
    """Return when the first slot starts, as in "a Monday at 08:40"."""
    clock = f"{times.time_of_day // HOUR:02}:{times.time_of_day % HOUR // 60:02}"
    if times.weekday is None:
        return f"{clock}, if the owner's clock started at midnight"
    return f"a {calendar.day_name[times.weekday]} at {clock}"


def span(times: Times) -> str:
    """Return how long the slots last together, as in "32.5 hours"."""
    seconds = times.n_slots * times.scales[0]
    return f"{seconds / DAY:.1f} days" if seconds >= 3 * DAY else f"{seconds / HOUR:.1f} hours"


def times_sentence(times: Times) -> str:
    """Return what the times add to a release."""
    *_, pairs, nodes = np.round(times.figures(0)).T
    sentence = (
        f"It holds rounded counts of the contacts, pairs and nodes in {np.count_nonzero(nodes):,} "
        f"slots of {duration(times.scales[0])} and in longer ones, and the lengths of contacts. It "
        "has no date, and no time of any one node or pair."
    )
    if full := int(((nodes > 0) & (2 * pairs >= 0.9 * nodes * (nodes - 1))).sum()):
        sentence += f" In {counted(full, 'slot')}, nearly all who were present met each other."
    return sentence
