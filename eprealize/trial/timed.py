"""A sample's log beside the original's."""

from typing import cast

import numpy as np

from eprealize.graph.log import DAY, Log
from eprealize.graph.model import Graph, log_of
from eprealize.memo import memoized, once
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.times import slots_of
from eprealize.release.model import Release, counts_of
from eprealize.utility.timing import Course, Frame

_LASTING = 0.1  # of the episodes. Fewer may follow each other by chance
_MOST_WINDOWS = 1_000_000


def courses_of(
    original: Graph, synthetic: Graph, release: Release
) -> tuple[Frame, Course, Course] | None:
    """Return the frame, and both logs in it, from the start of the first slot; if both have one."""
    real, drawn = log_of(original), log_of(synthetic)
    if real is None or drawn is None:
        return None
    frame, course, start = _real_course(original, max(counts_of(release).least, LEAST))
    lead = (start - drawn.origin) % DAY  # a blurred release begins at midnight
    return frame, course, frame.course(frame.contacts(drawn, drawn.origin + lead))


@memoized
def has_lengths(graph: Graph) -> bool:
    """Tell whether the contacts of a log last. Messages do not, nor rows read without an end."""
    log = log_of(graph)
    return log is not None and bool(np.mean(log.episodes(graph.directed).length > 1) >= _LASTING)


@once
def _real_course(original: Graph, least: int) -> tuple[Frame, Course, int]:
    log = cast(Log, log_of(original))
    length, start, _ = slots_of(log, least)
    n_windows = int(log.seconds.max() // length - log.seconds.min() // length) + 1
    frame = Frame(length, min(n_windows, _MOST_WINDOWS), original.n_nodes)
    frame = frame.calibrated(contacts := frame.contacts(log, start))
    return frame, frame.course(contacts), start
