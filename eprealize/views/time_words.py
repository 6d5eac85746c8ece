"""What a release tells about times, in words."""

import calendar

from eprealize.graph.log import DAY, HOUR
from eprealize.release.kept.times import Times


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
