"""The risk figures of a release, from the release alone."""

from dataclasses import dataclass

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.structure import offsets
from eprealize.layers.odds import Odds, listed_pairs
from eprealize.memo import memoized
from eprealize.privacy.listing import best_odds
from eprealize.release.model import (
    Release,
    check_release,
    counts_of,
    edges_at_home,
    exactness_of,
    is_steered,
    node_classes,
)


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """What a release gives away to an attacker who knows who each node is.

    Attributes:
        overlap: The expected share of the real edges that a random sample has.
        uniform_overlap: The same for an attacker who knows only each node's block.
        uniform_se: The standard error of `uniform_overlap` for one sample.
        certain_edges: The edges that every fitting graph has, as positions in the labels.
        unique_nodes: The positions of the nodes whose block and counts no other node shares.
        best_guess: The share of the real edges found by naming as many likeliest pairs.
        is_lower_bound: The release tells more than its counts, so the true risk may be higher.
    """

    overlap: float
    uniform_overlap: float
    uniform_se: float
    certain_edges: Array
    unique_nodes: Array
    best_guess: float
    is_lower_bound: bool

    def __post_init__(self) -> None:
        self.certain_edges.setflags(write=False)
        self.unique_nodes.setflags(write=False)

    def __repr__(self) -> str:
        about, bound = ("about ", "at least ") if self.is_lower_bound else ("", "")
        return (
            f"<Risk: overlap {about}{self.overlap:.3f}, best guess {about}{self.best_guess:.3f}, "
            f"{bound}{len(self.certain_edges):,} certain edges, "
            f"{bound}{len(self.unique_nodes):,} unique nodes>"
        )


def assess_risk(release: Release) -> Risk:
    """Return what `release` gives away, in time near linear in its edges.

    Certain edges and unique nodes are exact. For a profile release, overlap and best guess come
    from the maximum-entropy model of each layer's degrees; for a quotient release they are exact.
    The uniform overlap is Porcedda's predictor.

    Args:
        release: All that the attacker has, besides knowing who each node is.

    Returns:
        The figures. With kept numbers, own groups or pooled blocks, the two counts are lower bounds
        and the shares are rough. A private release has no certain edge; its other figures take the
        noisy counts as exact. With households, the best guess counts every link at home as found.

    Raises:
        InputError: The argument is no `Release`.

    >>> karate = load_dataset("karate")
    >>> assess_risk(make_release(karate, find_partition(karate, 17)))
    <Risk: overlap 0.355, best guess 0.506, 0 certain edges, 6 unique nodes>
    """
    check_release(release)
    return _assessed(release)


@memoized
def _assessed(release: Release) -> Risk:
    odds, m = best_odds(release), max(release.n_edges, 1)
    models = [odds, counts_of(release).odds] if odds.by_node else [odds]
    order, bounds = node_classes(release)
    uniform_overlap, uniform_se = uniform_prediction(release)
    tells_more = is_steered(release) or bool(release.origin)
    at_home = edges_at_home(release)  # whoever knows the households finds them all
    away = release.n_edges - at_home
    return Risk(
        overlap=max(float((model.pairs * model.chance**2).sum()) for model in models) / m,
        uniform_overlap=uniform_overlap,
        uniform_se=uniform_se,
        certain_edges=listed_pairs(odds, odds.chance == 1),
        unique_nodes=np.sort(order[bounds[:-1][np.diff(bounds) == 1]]),
        best_guess=(at_home + max(_expected_hits(model, away) for model in models)) / m,
        is_lower_bound=exactness_of(release).has_real_roles and tells_more,
    )


def uniform_prediction(release: Release) -> tuple[float, float]:
    """Return the mean and standard error of the overlap when each layer's edges fall anywhere."""
    edges, pairs = (column.astype(float) for column in counts_of(release).layer_table[2:])
    variance = (edges * (pairs - edges) / pairs) ** 2 / np.maximum(pairs - 1, 1)
    m = max(release.n_edges, 1)
    return float((edges**2 / pairs).sum() / m), float(np.sqrt(variance.sum()) / m)


def _expected_hits(odds: Odds, guesses: int) -> float:
    falling = np.argsort(-odds.chance)
    pairs = odds.pairs[falling]
    named = np.clip(guesses - offsets(pairs)[:-1], 0, pairs)
    return float((named * odds.chance[falling]).sum())
