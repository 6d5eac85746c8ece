"""Which settings are worth sampling, judged by what is quick to find out about their risk."""

import zlib
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from eprealize.graph.model import Graph
from eprealize.partition.finding import with_min_block
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.attackers import AttackInput
from eprealize.privacy.limits import RiskFigures, RiskLimits, broken, excess
from eprealize.privacy.scoring import degrees_release, scores
from eprealize.release.counts import COUNTS
from eprealize.release.making import make_release
from eprealize.trial.assessment import predicted_row
from eprealize.trial.model import Row, Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps

_MIN_BLOCKS = (1, 2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)
_TOLERANCES = 14


class Screened(NamedTuple):
    """`blocks` is a checksum, by which settings with the same roles are known."""

    recipe: Recipe
    row: Row
    blocks: int


def tolerances(graph: Graph) -> list[int]:
    """Return the tolerances to screen: the slider's low steps, and some of its higher ones."""
    steps = slider_steps(graph)
    low = _TOLERANCES // 2
    return [*steps[:low], *(steps[low:][i] for i in _spaced(len(steps[low:]), _TOLERANCES - low))]


def screen(graph: Graph, recipe: Recipe, limits: RiskLimits) -> list[Screened]:
    """Return the risk of the counts at one tolerance, for each kind and minimum block size."""
    refined = Trial(graph, recipe).partition
    found: list[Screened] = []
    for least in (size for size in _MIN_BLOCKS if size == 1 or 2 * size <= graph.n_nodes):
        partition = with_min_block(graph, refined, least)
        checksum = zlib.crc32(partition.blocks.tobytes())
        if found and found[-1].blocks == checksum:
            continue
        for kind in COUNTS:
            row = predicted_row(release := make_release(graph, partition, kind))
            if {"max_gain", "max_guess"} & set(limits) and not _is_out(limits, row):
                own, control = (
                    float(odds_attack(graph, r).precision(graph.n_edges))
                    for r in (release, degrees_release(graph))
                )
                row |= {"scored_guess": own, "gain": own - control}
            found.append(Screened(replace(recipe, kind=kind, min_block=least), row, checksum))
    return found


def fitting(screened: list[Screened], limits: RiskLimits, n_edges: int) -> list[Recipe]:
    """Return the distinct settings within the limits, most telling first, or else the nearest."""
    distinct: dict[tuple[str, int], Screened] = {}
    for item in sorted(screened, key=lambda s: (s.recipe.min_block, s.recipe.epsilon)):
        distinct.setdefault((item.recipe.kind, item.blocks), item)
    ranked = sorted(distinct.values(), key=lambda s: -s.row["predicted_overlap"])
    nearest = min(ranked[::-1], key=lambda s: excess(limits, RiskFigures.at_least(s.row), n_edges))
    return [item.recipe for item in ranked if not _is_out(limits, item.row)] or [nearest.recipe]


def shortlist(graph: Graph, ranked: list[Recipe], limits: RiskLimits, count: int) -> list[Recipe]:
    """Return at most `count` of some settings that differ only in their roles, most telling first.

    Utility tends to rise with what a release tells, so most are close to the limits. The safest
    is among them too, since the full attacks may show more risk than was seen here.
    """
    if "max_gain" in limits:
        most = limits["max_gain"]
        first = bisect_left(ranked[:-1], True, key=lambda r: _may_fit(Trial(graph, r), most))
        ranked = ranked[first:]
    return [ranked[i] for i in _spaced(len(ranked), count)]


def _is_out(limits: RiskLimits, row: Row) -> bool:
    return bool(broken(limits, RiskFigures.at_least(row)))


def _may_fit(trial: Trial, max_gain: float) -> bool:
    """Attack with a short vote, which can rule a setting out but not in."""
    inputs = AttackInput(trial.graph, trial.release)
    if any(score.gain > max_gain for score in scores(inputs)):
        return False
    inputs = AttackInput.of(trial.graph, trial.release, is_rough=True)
    return next(scores(inputs)).gain <= max_gain


def _spaced(length: int, count: int) -> list[int]:
    """Return at most `count` positions, denser at the start, with the first and the last."""
    if length <= count:
        return list(range(length))
    last = max(count - 1, 1)
    return [at + (length - count) * at**3 // last**3 for at in range(count)]
