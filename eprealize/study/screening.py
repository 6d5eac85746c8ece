"""Which settings are worth sampling, judged by their predicted risk alone."""

import zlib
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eprealize.errors import number_between, whole_number
from eprealize.graph import Graph
from eprealize.partition.finding import with_min_block
from eprealize.release.making import make_release
from eprealize.release.model import KINDS
from eprealize.study.ladder import slider_steps
from eprealize.study.trial import STEERED, Row, Setting, Trial, risk_row

_MIN_BLOCKS = (1, 2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)
_TOLERANCES = 14
_SAMPLED = {"profile-steered": 6, "profile": 3, "quotient-steered": 2, "quotient": 3}


@dataclass(frozen=True)
class Limits:
    """The most risk that is acceptable. None sets no limit."""

    overlap: float | None = None
    guess: float | None = None
    certain: int | None = 0

    def __post_init__(self) -> None:
        for name, share in (("max_overlap", self.overlap), ("max_guess", self.guess)):
            if share is not None:
                number_between(name, share, 0, 1)
        if self.certain is not None:
            whole_number("max_certain", self.certain)

    def excess(self, row: Row, n_edges: int) -> float:
        """Return by how much a row's figures pass the limits, as shares of the edges, summed.

        Where a figure was both predicted and measured, the higher one counts.
        """
        over = [
            (max(row["predicted_overlap"], row.get("high_overlap", 0)), self.overlap, 1),
            (max(row["best_guess"], row.get("scored_guess", 0)), self.guess, 1),
            (row["certain_edges"], self.certain, max(n_edges, 1)),
        ]
        return sum(max(value - limit, 0) / unit for value, limit, unit in over if limit is not None)


class Screened(NamedTuple):
    """`blocks` is a checksum, by which settings with the same roles are known."""

    setting: Setting
    row: Row
    blocks: int


def tolerances(graph: Graph) -> list[int]:
    """Return the tolerances to screen: the slider's low steps, and some of its higher ones."""
    steps = slider_steps(graph)
    low = _TOLERANCES // 2
    return [*steps[:low], *(steps[low:][i] for i in _spaced(len(steps[low:]), _TOLERANCES - low))]


def screen(graph: Graph, setting: Setting) -> list[Screened]:
    """Return the predicted risk at one tolerance, for each kind and minimum block size."""
    refined = Trial(graph, setting).partition
    found: list[Screened] = []
    for least in (size for size in _MIN_BLOCKS if size == 1 or 2 * size <= graph.n_nodes):
        partition = with_min_block(graph, refined, least)
        checksum = zlib.crc32(partition.blocks.tobytes())
        if found and found[-1].blocks == checksum:
            continue
        for kind in KINDS:
            row = risk_row(make_release(graph, partition, kind))
            found.append(Screened(replace(setting, method=kind, min_block=least), row, checksum))
    return found


def shortlist(screened: list[Screened], limits: Limits, n_edges: int) -> list[Setting]:
    """Return settings to sample, plain and steered. If none is within the limits, the nearest.

    Utility tends to rise with what a release tells, so most are close to the limits. The safest
    is among them too, since sampling may show more risk than was predicted.
    """
    distinct: dict[tuple[str, int], Screened] = {}
    for item in sorted(screened, key=lambda s: (s.setting.min_block, s.setting.epsilon)):
        distinct.setdefault((item.setting.method, item.blocks), item)
    ranked = sorted(distinct.values(), key=lambda s: -s.row["predicted_overlap"])
    fitting = [item.setting for item in ranked if not limits.excess(item.row, n_edges)]
    if not fitting:
        return [min(ranked, key=lambda s: limits.excess(s.row, n_edges)).setting]
    chosen = []
    for series, count in _SAMPLED.items():
        settings = [setting for setting in fitting if series.startswith(setting.method)]
        if series in STEERED:  # these are slow to sample, so leave out the poorest
            settings = settings[: max(count, 2 * len(settings) // 3)]
        chosen += [
            settings[i].varied(series, settings[i].epsilon) for i in _spaced(len(settings), count)
        ]
    return chosen


def _spaced(length: int, count: int) -> list[int]:
    """Return at most `count` positions, denser at the start, with the first and the last."""
    if length <= count:
        return list(range(length))
    return (
        (np.arange(count) + (length - count) * np.linspace(0, 1, count) ** 3).astype(int).tolist()
    )
