"""A colour and shape for each role, which it keeps from one tolerance to the next."""

from dataclasses import dataclass, field, replace

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import inverse
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps

_SMALL = 300, 5_000  # nodes and edges
_CHAINED = 50_000  # edges, up to which the roles at all steps are found in a moment
_MOST_KEPT = 64


@dataclass
class Looks:
    """The looks given so far on one graph, by node. A look is a number for the palette."""

    runner: JobRunner
    _known: dict[Recipe, Array] = field(default_factory=dict)

    @property
    def is_small(self) -> bool:
        """Whether all tolerances of this graph can be worked out ahead."""
        graph = self.runner.graph
        return graph.n_nodes <= _SMALL[0] and graph.n_edges <= _SMALL[1]

    def by_role(self, recipe: Recipe, blocks: Array | None = None) -> Array:
        """Return the look of each role of a setting, or of the `blocks` that its release has."""
        if recipe.given:
            return np.arange(recipe.given.n_blocks)
        least = max(recipe.min_block, recipe.crowd)
        roles = Recipe(epsilon=recipe.epsilon, min_block=least, groups=recipe.groups)
        if roles not in self._known:
            # Always from the few roles of a high tolerance downwards, so that those get the first
            # colours, and a link gives the same ones.
            above = None
            steps = slider_steps(self.runner.graph) if self.runner.graph.n_edges <= _CHAINED else []
            for epsilon in [*(e for e in steps[::-1] if e > (roles.epsilon or 0)), roles.epsilon]:
                above = self._add(replace(roles, epsilon=epsilon), above)
        if blocks is None:
            blocks = self.runner.trial(recipe).partition.blocks
        return self._known[roles][np.unique(blocks, return_index=True)[1]]

    def _add(self, roles: Recipe, above: Array | None) -> Array:
        if (own := self._known.get(roles)) is None:
            blocks = Trial(self.runner.graph, roles).partition.blocks
            by_size = inverse(np.argsort(-np.bincount(blocks), kind="stable"))
            own = (by_size if above is None else inherited(blocks, above))[blocks].astype(np.int32)
            self._known = dict([*self._known.items(), (roles, own)][-_MOST_KEPT:])
        return own


def inherited(blocks: Array, before: Array) -> Array:
    """Return each role's look, given each node's look before.

    A role claims the look that most of its nodes had, and the largest claim wins. The other roles
    get the first looks that are free.
    """
    width = int(before.max()) + 1
    pairs, counts = np.unique(blocks * width + before, return_counts=True)
    role, look = np.divmod(pairs[np.argsort(-counts, kind="stable")], width)
    claims = np.sort(np.unique(role, return_index=True)[1])
    won = claims[np.unique(look[claims], return_index=True)[1]]
    looks = np.full(len(claims), -1)
    looks[role[won]] = look[won]
    is_new = looks < 0
    looks[is_new] = np.setdiff1d(np.arange(len(looks)), looks)[: is_new.sum()]
    return looks
