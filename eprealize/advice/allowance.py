"""How much work one question may take. It is counted, never timed, so a seed gives one advice."""

from eprealize.graph.model import Graph
from eprealize.trial.assessment import assessed_count
from eprealize.trial.recipe import Recipe

_WORK = 90_000
"""In edges that pass through one sample and its topics, with one grouping to steer to."""
_LEAST_EDGES = 3_000  # the outbreaks and the attackers' learning take no less on a smaller graph
_ATTACK = 5  # the vote and all attackers take about as long as so many samples
_ATTRIBUTE = 1 / 2  # of a sample, for each one that is dealt and attacked


class Allowance:
    """What is left of the work. A setting is paid for once, since its results are kept.

    Attributes:
        untried: What there was no work left for, in words.
    """

    def __init__(self, graph: Graph) -> None:
        self._left = _WORK / max(graph.n_edges, _LEAST_EDGES)
        self._n_samples = assessed_count(graph)
        self._paid: set[tuple[str, Recipe]] = set()
        self.untried: list[str] = []

    def attack(self, recipe: Recipe, is_needed: bool = False) -> bool:
        """Pay for attacking a setting, if that can be afforded or `is_needed` in any case."""
        return self._pay("attack", recipe, _ATTACK, is_needed)

    def assessment(self, recipe: Recipe, is_needed: bool = False) -> bool:
        """Likewise, for measuring it on the samples of its verdict."""
        return self._pay("assessment", recipe, self._n_samples, is_needed)

    def _pay(self, what: str, recipe: Recipe, samples: int, is_needed: bool) -> bool:
        if (what, recipe) not in self._paid:
            cost = samples * (1 + _ATTRIBUTE * len(recipe.attributes))
            if cost > self._left and not is_needed:
                return False
            self._left -= cost
            self._paid.add((what, recipe))
        return True
