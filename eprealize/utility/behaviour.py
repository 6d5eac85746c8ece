"""A second score, from figures that no steering aims at."""

import math
from collections.abc import Callable
from functools import partial
from statistics import fmean
from typing import NamedTuple

from eprealize.errors import whole_number
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
from eprealize.utility.centralities import estimated_centralities
from eprealize.utility.consensus import consensus_steps
from eprealize.utility.epidemics import (
    REACHES,
    curve_error,
    enough_outbreaks,
    weighted_like,
    yardstick,
)
from eprealize.utility.scalars import relative_error
from eprealize.utility.score import Utility, paired
from eprealize.utility.unscored import agreement, path_length_is_estimate, unscored


class Finding(NamedTuple):
    """An error, and the figures behind it as (original, synthetic) by name."""

    error: float
    figures: dict[str, tuple[float, float]]
    is_estimate: bool


def compare_behaviour(
    original: Graph, synthetic: Graph, *, key: Key | None = None, seed: int | None = None
) -> Utility:
    """Return how alike two graphs behave, in ways that no release keeps.

    The six errors are our own choice, and the manual defines them: the curve of an epidemic, the
    time to consensus, mean path length, degeneracy, and the ranks of the nodes by eigenvector
    centrality and by betweenness. The epidemic follows directions and weights; a sample without
    weights gets the original's mean on every edge.

    Args:
        original: The real graph.
        synthetic: A graph on the same nodes, which pair up by label.
        key: From pseudonym to label, if `synthetic` carries pseudonyms.
        seed: For the outbreaks and opinions, which both graphs share. By default 0.

    Returns:
        The score and its errors. `original` and `synthetic` also have each outbreak's peak, time
        to peak and final size, and `epidemic_floor`, the error that chance alone gives.

    Raises:
        InputError: The nodes differ, only one graph is directed, or the seed is no whole number.

    >>> compare_behaviour(karate := load_dataset("karate"), karate).score
    1.0
    """
    synthetic = paired(original, synthetic, key)
    seed = 0 if seed is None else whole_number("seed", seed)
    found = {name: find(original, synthetic, seed) for name, find in BEHAVIOURS.items()}
    errors = {name: min(finding.error, 1.0) for name, finding in found.items()}
    figures = {name: both for finding in found.values() for name, both in finding.figures.items()}
    return Utility(
        1 - fmean(error for error in errors.values() if not math.isnan(error)),
        errors,
        {name: both[0] for name, both in figures.items()},
        {name: both[1] for name, both in figures.items()},
        tuple(name for name, finding in found.items() if finding.is_estimate),
        "Behaviour",
    )


def _epidemic(original: Graph, synthetic: Graph, seed: int) -> Finding:
    errors, floors, synthetic = [], [], weighted_like(original, synthetic)
    figures: dict[str, tuple[float, float]] = {}
    for reach in REACHES:
        real = yardstick(original, reach, seed)
        other = enough_outbreaks(synthetic, real.beta, seed)
        errors.append(curve_error(real.curve, other.curve))
        floors.append(real.floor)
        of = f"_{100 * reach:.0f}"
        figures |= {
            f"peak{of}": (float(real.curve.max()), float(other.curve.max())),
            f"time_to_peak{of}": (float(real.curve.argmax()), float(other.curve.argmax())),
            f"final_size{of}": (float(real.reached), float(other.reached)),
        }
    return Finding(fmean(errors), figures | {"epidemic_floor": (fmean(floors),) * 2}, True)


def _consensus(original: Graph, synthetic: Graph, seed: int) -> Finding:
    both = consensus_steps(original, seed), consensus_steps(synthetic, seed)
    return Finding(relative_error(*both), {"consensus": both}, True)


def _unscored(name: str, original: Graph, synthetic: Graph, _seed: int) -> Finding:
    both = unscored(original)[name], unscored(synthetic)[name]
    is_estimate = name == "path_length" and any(map(path_length_is_estimate, (original, synthetic)))
    return Finding(relative_error(*both), {name: both}, is_estimate)


def _ranks(name: str, original: Graph, synthetic: Graph, _seed: int) -> Finding:
    """The error is undefined if the original's nodes all tie, and full if only the other's do."""
    own, found = (agreement(original, g)[f"rank_correlation_{name}"] for g in (original, synthetic))
    error = own if math.isnan(found) else max(1 - found, 0)
    return Finding(error, {}, name in estimated_centralities(original, synthetic))


BEHAVIOURS: dict[str, Callable[[Graph, Graph, int], Finding]] = {
    "epidemic": _epidemic,
    "consensus": _consensus,
    "path_length": partial(_unscored, "path_length"),
    "degeneracy": partial(_unscored, "degeneracy"),
    "eigenvector_rank": partial(_ranks, "eigenvector"),
    "betweenness_rank": partial(_ranks, "betweenness"),
}
