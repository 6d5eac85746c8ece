"""Drawing private releases, the sum of what they spend, and what budgets do on a public graph."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from eprealize.differential.making import check_plain, private_release
from eprealize.errors import InputError
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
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


@dataclass
class Ledger:
    """The private releases of one graph, and what was spent on it `earlier`."""

    earlier: float = 0.0
    releases: list[Release] = field(default_factory=list)
    in_use: Release | None = None
    is_voided: bool = False  # an ordinary release has been given out

    @property
    def total(self) -> float:
        """All that has been spent. Budgets add up."""
        return math.fsum([self.earlier, *(release.budget or 0 for release in self.releases)])

    def draw(self, graph: Graph, budget: float, groups: str = "") -> Release:
        """Spend a budget. `groups` is a grouping by an attribute that the user calls public."""
        if groups == COMPONENTS:
            raise InputError("Components come from the edges, so they cannot be public groups.")
        public = groups_of(graph, groups) if groups else None
        self.releases.append(private_release(graph, budget, groups=public))
        return self.releases[-1]

    def take(self, graph: Graph, stored: Release, key: Key | None) -> Release:
        """Return a release that was drawn before, under the graph's labels. It counts once."""
        if not stored.budget:
            raise InputError("That release is an ordinary one, with no budget.")
        check_plain(graph)
        stored = in_order_of(graph, stored, key)
        for known in self.releases:
            if release_bytes(known) == release_bytes(stored):
                return known
        self.releases.append(stored)
        return stored


def budget_rows(public: Graph, budgets: Sequence[float]) -> Iterator[Row]:
    """Yield the figures of one draw for each budget, and then those of the exact degrees."""
    for budget in steps([*budgets, None], len(budgets) + 1, "Trying budgets"):
        recipe = Recipe(given=private_release(public, budget)) if budget else DEGREES_ONLY
        trial = Trial(public, recipe)
        yield {"budget": budget, **scored(trial, next(trial.samples(1, 1)))}
