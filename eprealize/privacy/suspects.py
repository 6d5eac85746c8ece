"""Who may have left between two releases, and how well their differences tell them apart."""

from typing import NamedTuple, Self, cast

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.households import LEAST_HOUSEHOLDS, Homes
from eprealize.graph.model import Graph, degrees
from eprealize.memo import once
from eprealize.privacy.attack import NEARLY_SURE
from eprealize.privacy.changes import household_products, person_products
from eprealize.release.model import Release, homes_in

_RISE = 9  # of the odds, for a guess to be sure
_DRAWS = 400
_BUSIEST, _OTHERS = 100, 500  # in a larger graph, those stand for everyone
_MEMBERS = 1500  # and so many people's households for all of those


class Suspects(NamedTuple):
    """Those who are tried as leavers, busiest first, and whom the attacker tells apart.

    Attributes:
        share: Of all people, for whom each one stands.
        distance: By two of them: the squared gap between their differences, in standard deviations.
        noise: By person and draw: how far one draw's noise leans towards that person.
        most_usual: To be sure of a value that a larger share has is no news.
    """

    nodes: Array
    share: Array
    distance: Array
    noise: Array
    most_usual: float = 1

    @classmethod
    def of(cls, nodes: Array, share: Array, products: Array, roles: Array) -> Self:
        """Return them from the inner products of their differences. Roles tell them apart."""
        lengths = np.diagonal(products)
        distance = (lengths[:, None] + lengths - 2 * products).clip(0)
        distance[roles[:, None] != roles] = np.inf
        sizes, axes = np.linalg.eigh(products)
        root = axes * np.sqrt(sizes.clip(0)) @ axes.T
        noise = root @ np.random.default_rng(1).standard_normal((len(nodes), _DRAWS))
        return cls(nodes, share / share.sum(), distance, noise)

    def weights(self, variance: float) -> tuple[Array, Array]:
        """Return two factors. Their product is how likely each suspect is, by leaver and draw."""
        if not variance:
            return self.share * (self.distance < 1e-9), np.ones((len(self.nodes), 1))
        lean = np.clip(self.noise / variance**0.5, -300, 300)
        return self.share * np.exp(-self.distance / (2 * variance)), np.exp(lean)

    def guesses(self, values: Array, weights: tuple[Array, Array]) -> tuple[Array, Array]:
        """Return, by leaver, the share of the draws with a right guess, and with a sure one."""
        likely, lean = weights
        total, best = likely @ lean, np.zeros((len(values), lean.shape[1]))
        is_right, is_sure = np.zeros(best.shape, bool), np.zeros(best.shape, bool)
        for value in np.unique(values):
            has_it = values == value
            chance, before = likely[:, has_it] @ lean[has_it] / total, self.share[has_it].sum()
            has_risen = chance * (1 - before) > _RISE * before * (1 - chance) + 1e-9
            is_sure |= (chance >= NEARLY_SURE) & has_risen & (before <= self.most_usual + 1e-9)
            is_right = np.where(chance > best, has_it[:, None], is_right)
            best = np.maximum(best, chance)
        return is_right.mean(axis=1), is_sure.mean(axis=1)


@once
def people_suspected(release: Release, graph: Graph) -> Suspects:
    """Return single people. The sizes of roles are exact, and so tell the leaver's."""
    falling = np.argsort(-degrees(graph), kind="stable")
    others = np.random.default_rng(0).permutation(np.arange(_BUSIEST, graph.n_nodes))[:_OTHERS]
    nodes = np.append(falling[:_BUSIEST], falling[np.sort(others)])
    share = np.ones(len(nodes))
    share[_BUSIEST:] = (graph.n_nodes - _BUSIEST) / max(len(others), 1)
    return Suspects.of(nodes, share, person_products(graph, release, nodes), release.blocks[nodes])


def households_suspected(release: Release, graph: Graph, trait: Array) -> Suspects:
    """Return whole households, to an attacker who wants to know one trait of the one that left.

    A household changes so many numbers that each would be told from all others, by someone who
    already knew all about it. This attacker knows how the trait shows in the numbers, and adds
    those up by a ridge regression.
    """
    chosen, products = _some_households(release, graph)
    own = trait[chosen] - trait[chosen].mean()
    factors = np.linalg.solve(products + 2 * len(chosen) * np.eye(len(chosen)), own)
    scores = products @ factors / np.sqrt(max(factors @ products @ factors, 1e-300))
    suspects = Suspects.of(chosen, np.ones(len(chosen)), np.outer(scores, scores), 0 * chosen)
    return suspects._replace(most_usual=NEARLY_SURE)  # nearly every household has some values


@once
def _some_households(release: Release, graph: Graph) -> tuple[Array, Array]:
    sizes = np.bincount(cast(Homes, homes_in(graph, release)).home)
    order = np.random.default_rng(0).permutation(len(sizes))
    count = min(max(np.searchsorted(sizes[order].cumsum(), _MEMBERS), LEAST_HOUSEHOLDS), _OTHERS)
    return order[:count], household_products(graph, release, order[:count])
