"""What a release gives away about each node."""

import numpy as np

from eprealize.compiled import Array
from eprealize.layers.odds import listed_pairs
from eprealize.memo import memoized
from eprealize.privacy.listing import best_odds
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.release.model import Release, class_of

LIKELY = 0.5 - 1e-6  # a fitted half may fall just short


@memoized
def exposed_counts(release: Release) -> tuple[Array, Array]:
    """Return each node's count of certain edges, and of others with a chance of ½ or more."""
    odds = best_odds(release)
    likely = listed_pairs(odds, (odds.chance >= LIKELY) & (odds.chance < 1))
    certain, n = assess_risk(release).certain_edges, release.n_nodes
    return np.bincount(certain.ravel(), minlength=n), np.bincount(likely.ravel(), minlength=n)


def top_chances(release: Release) -> Array:
    """Return the chance of each node's likeliest edge."""
    odds = best_odds(release)
    by_group, by_node = np.zeros(len(odds.start) - 1), np.zeros(release.n_nodes)
    for groups in (odds.left, odds.right):
        np.maximum.at(by_group, groups, odds.chance)
    np.maximum.at(by_node, odds.members, np.repeat(by_group, np.diff(odds.start)))
    return by_node


def look_alikes(release: Release) -> Array:
    """Return, for each node, how many others the release describes in just the same way."""
    classes = class_of(release)
    return np.bincount(classes)[classes] - 1


def chances_at(release: Release, node: int) -> Array:
    """Return the chance of an edge between `node` and each other, the likelier way round."""
    odds = best_odds(release)
    own = np.searchsorted(odds.start, np.flatnonzero(odds.members == node), "right") - 1
    chances = np.zeros(release.n_nodes)
    for near, far in ((odds.left, odds.right), (odds.right, odds.left)):
        for entry in np.flatnonzero(np.isin(near, own)):
            group = far[entry]
            members = odds.members[odds.start[group] : odds.start[group + 1]]
            chances[members] = np.maximum(chances[members], odds.chance[entry])
    chances[node] = 0
    return chances
