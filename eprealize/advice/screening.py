"""Which settings are worth sampling, judged by what is quick to find out about their risk."""

import zlib
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eprealize.advice.spec import SearchSpec
from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.partition.finding import with_min_block
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.attack_input import AttackInput
from eprealize.privacy.earlier import degrees_release
from eprealize.privacy.joint import joint_of
from eprealize.privacy.limits import RiskFigures, RiskLimits, broken, excess
from eprealize.privacy.scoring import scores
from eprealize.release.counts import COUNTS
from eprealize.release.making import largest_crowd, make_release
from eprealize.release.model import Release
from eprealize.trial.assessment import least_figures
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps

_MIN_BLOCKS = (1, 2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)
_TOLERANCES, _PROBES = 14, 3
_ROLES_OF_CROWDS = 14  # with more, a crowd's members differ too much, and samples get worse


class Screened(NamedTuple):
    """A setting with the least risk that its counts have, whatever else is kept."""

    recipe: Recipe
    figures: RiskFigures
    blocks: int  # a checksum, by which settings with the same roles are known
    excess: float  # over the limits


def tolerances(graph: Graph) -> list[int]:
    """Return the tolerances to screen: the slider's low steps, and some of its higher ones."""
    steps = slider_steps(graph)
    low = _TOLERANCES // 2
    return [*steps[:low], *(steps[low:][i] for i in _spaced(len(steps[low:]), _TOLERANCES - low))]


def screen(graph: Graph, recipe: Recipe, spec: SearchSpec) -> list[Screened]:
    """Return the risk of the counts at one tolerance, for each kind and minimum block size."""
    refined, crowd = Trial(graph, recipe).partition, min(spec.crowd, largest_crowd(graph))
    found: list[Screened] = []
    sizes = [crowd, *(size for size in _MIN_BLOCKS if crowd < size <= graph.n_nodes / 2)]
    is_coarsest = recipe.epsilon == tolerances(graph)[-1]
    for least in sizes:
        partition = with_min_block(graph, refined, least)
        if found and found[-1].blocks == _checksum(partition.blocks):
            continue
        if crowd > 1 and partition.n_blocks > _ROLES_OF_CROWDS and not is_coarsest:
            continue
        for kind, size in _kinds(crowd, partition.n_blocks, largest_crowd(graph)):
            setting = replace(recipe, kind=kind, min_block=least).with_crowd(size)
            release = make_release(
                graph, partition, kind, crowd=size, blur=setting.blur, households=setting.households
            )
            found.append(_screened(graph, release, setting, spec))
    return found


def screen_reuse(
    graph: Graph, plain: Recipe, spec: SearchSpec, known: list[Screened]
) -> list[Screened]:
    """Return the risk of the counts with each earlier release's roles and crowds."""
    found = []
    for number, earlier in enumerate(plain.earlier, 1):
        if not (before := earlier.release).budget and not plain.blur:
            setting = replace(plain, kind=before.kind, roles_from=number).with_crowd(before.crowd)
            item = _screened(graph, Trial(graph, setting).release, setting, spec)
            # Where a tolerance gives the same roles, name it.
            same = next((s.recipe for s in known[::-1] if s.blocks == item.blocks), plain)
            setting = replace(setting, epsilon=same.epsilon, min_block=same.min_block)
            found.append(item._replace(recipe=setting))
    return found


def _screened(graph: Graph, release: Release, setting: Recipe, spec: SearchSpec) -> Screened:
    joint = joint_of(graph, release, setting.earlier)
    figures, limits = least_figures(release, joint), spec.binding(graph, release, joint)
    if not broken(limits, figures) and {"max_gain", "max_guess"} & set(limits):
        own, control = (
            float(odds_attack(graph, r).precision(graph.n_edges))
            for r in (release, degrees_release(graph))
        )
        figures = least_figures(release, joint, own)._replace(gain=own - control)
    over = excess(limits, figures, graph.n_edges)
    return Screened(setting, figures, _checksum(release.blocks), over)


def _checksum(blocks: Array) -> int:
    return zlib.crc32(blocks.astype(np.int64).tobytes())


def _kinds(crowd: int, n_blocks: int, largest: int) -> list[tuple[str, int]]:
    """Return each kind to try with its size of crowds. Larger ones are the last resort."""
    if crowd == 1:
        return [(kind, 1) for kind, counts in COUNTS.items() if not counts.has_crowds]
    sizes = [crowd * factor for factor in (1, 2, 4) if factor == 1 or n_blocks == 1]
    kinds = [kind for kind, counts in COUNTS.items() if counts.has_crowds]
    return [(kind, size) for kind in kinds for size in sizes if size <= largest]


def fitting(screened: list[Screened]) -> list[Recipe]:
    """Return the distinct settings within the limits, most telling first, or else the nearest."""
    distinct: dict[tuple[str, int, int, int], Screened] = {}
    for item in sorted(screened, key=lambda s: (s.recipe.min_block, s.recipe.epsilon)):
        distinct.setdefault(
            (item.recipe.kind, item.recipe.crowd, item.recipe.roles_from, item.blocks), item
        )
    ranked = sorted(distinct.values(), key=lambda s: -s.figures.overlap)
    nearest = min(ranked[::-1], key=lambda s: s.excess)
    return [item.recipe for item in ranked if not item.excess] or [nearest.recipe]


def shortlist(graph: Graph, ranked: list[Recipe], limits: RiskLimits, count: int) -> list[Recipe]:
    """Return at most `count` of some settings that differ only in their roles, most telling first.

    Utility tends to rise with what a release tells, so most are close to the limits. The safest
    is among them too, since the full attacks may show more risk than was seen here.
    """
    if "max_gain" in limits:
        most = limits["max_gain"]
        marks = np.unique(np.linspace(0, len(ranked) - 1, 2**_PROBES).round()).astype(int)
        first = bisect_left(
            marks[:-1], True, key=lambda at: _may_fit(Trial(graph, ranked[at]), most)
        )
        ranked = ranked[marks[first] :]
    return [ranked[i] for i in _spaced(len(ranked), count)]


def _may_fit(trial: Trial, max_gain: float) -> bool:
    """Attack with a short vote, which can rule a setting out but not in."""
    inputs = AttackInput(trial.graph, trial.release).after(trial.recipe.earlier)
    # Only these tell a colleague or an insider much more than they tell an outsider.
    is_telling = trial.recipe.attributes or trial.recipe.earlier
    if is_telling and any(score.gain > max_gain for score in scores(inputs)):
        return False
    inputs = AttackInput.of(trial.graph, trial.release, is_rough=True)
    return next(scores(inputs)).gain <= max_gain


def _spaced(length: int, count: int) -> list[int]:
    """Return at most `count` positions, denser at the start, with the first and the last."""
    if length <= count:
        return list(range(length))
    last = max(count - 1, 1)
    return [at + (length - count) * at**3 // last**3 for at in range(count)]
