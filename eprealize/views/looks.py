"""A colour and shape for each role, which it keeps from one tolerance to the next."""

from dataclasses import dataclass, field, replace

import numpy as np

from eprealize.compiled import Array
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps

_SMALL = 300, 5_000  # nodes and edges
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

    def by_role(self, recipe: Recipe) -> Array:
        """Return the look of each role."""
        if recipe.given:
            return np.arange(recipe.given.n_blocks)
        least = max(recipe.min_block, recipe.crowd)
        roles = Recipe(epsilon=recipe.epsilon, min_block=least, groups=recipe.groups)
        if roles not in self._known:
            # From the few roles of a high tolerance downwards, so that those get the first colours.
            ahead = reversed(slider_steps(self.runner.graph)) if self.is_small else ()
            for epsilon in [*(e for e in ahead if e > (roles.epsilon or 0)), roles.epsilon]:
                self._add(replace(roles, epsilon=epsilon), replace(recipe, epsilon=epsilon))
        return self._known[roles][np.unique(self._blocks(recipe), return_index=True)[1]]

    def _blocks(self, recipe: Recipe) -> Array:
        return self.runner.trial(recipe).partition.blocks

    def _add(self, roles: Recipe, recipe: Recipe) -> None:
        if roles in self._known:
            return
        alike = [r for r in self._known if replace(r, epsilon=roles.epsilon) == roles]
        nearest = min(
            alike, key=lambda r: abs((r.epsilon or 0) - (roles.epsilon or 0)), default=None
        )
        blocks = self._blocks(recipe)
        own = blocks if nearest is None else inherited(blocks, self._known[nearest])[blocks]
        self._known = dict([*self._known.items(), (roles, own.astype(np.int32))][-_MOST_KEPT:])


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
