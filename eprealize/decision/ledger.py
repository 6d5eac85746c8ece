"""What was spent on a graph and what left it, the draws that spend, and what budgets do."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from eprealize.differential.making import check_plain, private_release
from eprealize.errors import InputError
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, checked_earlier
from eprealize.privacy.scoring import in_order_of
from eprealize.progress import steps
from eprealize.release.model import Release, release_bytes
from eprealize.trial.groups import COMPONENTS, groups_of
from eprealize.trial.methods import DEGREES_ONLY
from eprealize.trial.model import Row, Trial, scored
from eprealize.trial.recipe import Recipe

TRIED = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)
NO_ATTRIBUTES = (
    "A private release cannot keep attributes: its noise hides edges, and would not hide anyone's "
    "value."
)


@dataclass(frozen=True)
class Draw:
    """A private release, known by the start of its SHA-256 under the real labels."""

    digest: str
    budget: float

    @classmethod
    def of(cls, release: Release) -> "Draw":
        """Return the entry for a release."""
        return cls(hashlib.sha256(release_bytes(release)).hexdigest()[:12], release.budget or 0)


@dataclass(frozen=True)
class Download:
    """A file that left, with the setting at that time in words."""

    date: str
    name: str
    sha256: str
    setting: str
    is_beyond_limits: bool


@dataclass(frozen=True)
class Ledger:
    """All that is known to have left one graph. `earlier` is the budget that its owner declared."""

    earlier: float = 0.0
    draws: tuple[Draw, ...] = ()
    downloads: tuple[Download, ...] = ()
    is_voided: bool = False  # an ordinary release has been given out

    @property
    def total(self) -> float:
        """All that has been spent. Budgets add up."""
        return math.fsum([self.earlier, *(draw.budget for draw in self.draws)])

    def after_drawing(self, release: Release) -> "Ledger":
        """Count a new draw, even if by chance it equals an earlier one."""
        return replace(self, draws=(*self.draws, Draw.of(release)))

    def after_opening(self, release: Release) -> "Ledger":
        """Count a stored draw, unless it is counted already."""
        return self.merged(Ledger(draws=(Draw.of(release),)))

    def merged(self, other: "Ledger") -> "Ledger":
        """Return what two ledgers of one graph know together. What both list counts once."""
        return Ledger(
            max(self.earlier, other.earlier),
            tuple((Counter(self.draws) | Counter(other.draws)).elements()),
            tuple(dict.fromkeys([*self.downloads, *other.downloads])),
            self.is_voided or other.is_voided,
        )


@dataclass(frozen=True)
class History:
    """Releases that have left, oldest first, and the ledger of their records."""

    releases: tuple[Earlier, ...] = ()
    ledger: Ledger = Ledger()

    def on(self, graph: Graph, more: "History | None" = None) -> "History":
        """Return these and `more`, each once, or refuse one that is about other people."""
        more = more or History()
        releases = checked_earlier(graph, [*self.releases, *more.releases])
        ledger = self.ledger.merged(more.ledger)
        if any(not each.release.budget for each in releases):
            ledger = replace(ledger, is_voided=True)
        return History(releases, ledger)


def new_draw(graph: Graph, budget: float, groups: str = "") -> Release:
    """Spend a budget. `groups` is a grouping by an attribute that the user calls public."""
    if groups == COMPONENTS:
        raise InputError("Components come from the edges, so they cannot be public groups.")
    return private_release(graph, budget, groups=groups_of(graph, groups) if groups else None)


def stored_draw(graph: Graph, stored: Release, key: Key | None) -> Release:
    """Return a release that was drawn before, under the graph's labels."""
    if not stored.budget:
        raise InputError("That release is an ordinary one, with no budget.")
    check_plain(graph)
    return in_order_of(graph, stored, key)


def budget_rows(public: Graph, budgets: Sequence[float]) -> Iterator[Row]:
    """Yield the figures of one draw for each budget, and then those of the exact degrees."""
    for budget in steps([*budgets, None], len(budgets) + 1, "Trying budgets"):
        recipe = Recipe(given=private_release(public, budget)) if budget else DEGREES_ONLY
        trial = Trial(public, recipe)
        yield {"budget": budget, **scored(trial, next(trial.samples(1, 1)))}
