"""Whether a release's counts are the graph's own or noisy, and all that follows from that."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.release.counts.base import Counts
from eprealize.release.spending import Spent
from eprealize.wording import Term


@dataclass(frozen=True)
class Exact:
    """The counts are true of the graph."""

    proves_edges: ClassVar[bool] = True
    budget: ClassVar[None] = None
    spent: ClassVar[tuple[Spent, ...]] = ()

    def matches(self, counts: Counts, graph: Graph) -> bool:
        """Tell whether a graph, with its nodes in their order, could have given the counts."""
        return counts.describe(graph)

    def term(self, counts: Counts) -> Term:
        """Return what such a release is called, and what it holds."""
        return counts.term

    @staticmethod
    def best_guess(predicted: Array | float, scored: Array | float) -> Array:
        """Return the best guess that counts. `scored` is 0 where there is no original."""
        return np.maximum(predicted, scored)


@dataclass(frozen=True)
class Noisy:
    """The counts carry noise, for which each step `spent` a part of the `budget`."""

    proves_edges: ClassVar[bool] = False
    budget: float
    spent: tuple[Spent, ...]

    def matches(self, counts: Counts, graph: Graph) -> bool:
        """Any graph on these nodes could have given them."""
        return True

    def term(self, counts: Counts) -> Term:
        """Whatever the counts, the noise is what sets it apart."""
        return NOISY_COUNTS

    @staticmethod
    def best_guess(predicted: Array | float, scored: Array | float) -> Array:
        """The prediction takes the counts as exact, so it only stands in for a missing score."""
        return np.where(scored == 0, predicted, scored)


NOISY_COUNTS = Term(
    "Noisy counts, with a guarantee",
    "Per-node counts built from noisy numbers, with edge differential privacy.",
)
Exactness = Exact | Noisy
