"""The sorts of release: whether its counts are the graph's own, and all that follows from that.

Other code asks the sort what holds for it, and does not test which one it is.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.model import Graph
from eprealize.release.blur.totals import could_be_blurred
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import BLUR, Fields, field_of
from eprealize.release.spending import NOT_COVERED, Spent, checked_spending, meaning
from eprealize.wording import Term

NOISY_COUNTS = Term(
    "Noisy counts, with a guarantee",
    "Per-node counts built from noisy numbers, with edge differential privacy.",
)
BLURRED_TOTALS = Term(
    "Blurred crowd totals",
    "Each node's role and crowd, and about each crowd's total of links to each role. Every number "
    "has a small random change.",
)
WITH_BLUR = "(tick “Blur the numbers”, or give --blur)"
ONE_MORE = "Someone who knows all the others can still tell that one more person took part."
_CLEVERER = (
    "Someone who has a cleverer method, or more knowledge, may find more. Colleague and insider "
    "are tried only with the attributes that you loaded."
)


@dataclass(frozen=True)
class Exact:
    """The counts are true of the graph."""

    proves_edges: ClassVar[bool] = True
    """Its counts can prove an edge, and be subtracted from those of another release."""
    has_real_roles: ClassVar[bool] = True
    """Its roles and crowds follow the real edges, so look-alikes and crowds can be counted."""
    is_blurred: ClassVar[bool] = False
    """Its noise hides people, with no guarantee. Attackers are given the numbers without it."""
    has_guarantee: ClassVar[bool] = False
    """The real edges may play no further part: limits only advise, and no verdict leaves."""
    lifted: ClassVar[Mapping[str, str]] = {}
    """The limits that do not apply to it, and why."""
    not_covered: ClassVar[tuple[str, ...]] = (
        "This is not differential privacy: only noisy counts give a guarantee against every "
        "attacker. Here a small ε means more risk, not less.",
        _CLEVERER,
        "Releases about the same people add up. Only those whose records you gave are counted.",
        "The data sheet's yes, roughly and no are facts about the real graph, which no attacker "
        "here uses. Under 30 nodes they could prove edges, and are left out.",
        "Sharing one sample is no safer than sharing the release: the counts can be read back "
        "from it.",
    )
    budget: ClassVar[None] = None
    spent: ClassVar[tuple[Spent, ...]] = ()

    @property
    def promises(self) -> list[str]:
        """What it guarantees, in sentences."""
        return []

    def matches(self, counts: Counts, graph: Graph) -> bool:
        """Tell whether a graph, with its nodes in their order, could have given the counts."""
        return counts.describe(graph)

    def term(self, counts: Counts) -> Term:
        """Return what such a release is called, and what it holds."""
        return counts.term

    def fields(self) -> Fields:
        """Return what its file says of it."""
        return {}

    @staticmethod
    def figure(predicted: Array | float, measured: Array | float) -> Array:
        """Return the best guess or overlap that counts. `measured` is 0 without the original."""
        return np.maximum(predicted, measured)


@dataclass(frozen=True)
class Blurred(Exact):
    """Every number has a small random change. In all else it is an ordinary release.

    Attributes:
        is_connected: Components were asked for, and too few nodes with links lie outside the
            largest to tell of them. Samples are then joined up.
    """

    proves_edges: ClassVar[bool] = False
    is_blurred: ClassVar[bool] = True
    not_covered: ClassVar[tuple[str, ...]] = (
        "Blur is no guarantee, and it is not differential privacy. It hides a typical person well, "
        "and the few busiest less well.",
        ONE_MORE,
        *Exact.not_covered[1:],
    )
    is_connected: bool = False

    def matches(self, counts: Counts, graph: Graph) -> bool:
        """Noise explains small gaps, and no large ones."""
        return could_be_blurred(counts, graph)

    def term(self, counts: Counts) -> Term:
        """Only crowds are blurred."""
        return BLURRED_TOTALS

    def fields(self) -> Fields:
        """Nothing is said of how much noise there is."""
        return {BLUR: {"connected": self.is_connected}}


@dataclass(frozen=True)
class Noisy:
    """The counts carry noise, for which each step `spent` a part of the `budget`."""

    proves_edges: ClassVar[bool] = False
    has_real_roles: ClassVar[bool] = False
    is_blurred: ClassVar[bool] = False
    has_guarantee: ClassVar[bool] = True
    lifted: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("max_unique", "min_crowd"), "No node's counts are exact in a private release."
    )
    not_covered: ClassVar[tuple[str, ...]] = (*NOT_COVERED, _CLEVERER)
    budget: float
    spent: tuple[Spent, ...]

    @property
    def promises(self) -> list[str]:
        """The bound on what it tells of any one edge."""
        return [meaning(self.budget)]

    def matches(self, counts: Counts, graph: Graph) -> bool:
        """Any graph on these nodes could have given them."""
        return True

    def term(self, counts: Counts) -> Term:
        """Whatever the counts, the noise is what sets it apart."""
        return NOISY_COUNTS

    def fields(self) -> Fields:
        """Return the budget, and the steps that took it."""
        return {"budget": self.budget, "spent": [step._asdict() for step in self.spent]}

    @staticmethod
    def figure(predicted: Array | float, measured: Array | float) -> Array:
        """The prediction takes the counts as exact, so it only stands in for a measurement."""
        return np.where(measured == 0, predicted, measured)


Exactness = Exact | Noisy


def exactness_in(fields: Fields) -> Exactness:
    """Undo `fields`, for a whole file."""
    if BLUR in fields:
        is_connected = field_of(fields, BLUR, dict).get("connected")
        if not isinstance(is_connected, bool) or "crowds" not in fields or "budget" in fields:
            raise InputError('"blur" goes with crowds and no budget, and must say if "connected".')
        return Blurred(is_connected)
    return Noisy(*checked_spending(fields)) if "budget" in fields else Exact()
