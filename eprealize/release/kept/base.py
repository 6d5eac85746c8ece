"""What a kept summary consists of."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.wording import Term


class Number(NamedTuple):
    """One field of "kept". It is whole, or else has three significant digits."""

    term: Term
    span: Callable[[int], tuple[float, float]]  # the values that a graph of n nodes can have
    is_whole: bool = True
    least_unit: float = 0

    def published(self, value: float) -> float:
        """Return a value as a release holds it. Noise from the order of a sum plays no part."""
        return round(value) if self.is_whole else float(f"{float(f'{value:.10g}'):.3g}")

    def leeway(self, goal: float) -> float:
        """Return how far a value may be from a published one, and surely round to it."""
        if self.is_whole or not goal:
            return 0 if self.is_whole else 0.45e-9
        exponent = math.log10(abs(goal))
        return 0.45 * 10.0 ** (math.floor(exponent) - 2) / (10 if exponent % 1 == 0 else 1)

    def unit(self, goal: float, n: int) -> float:
        """Return what steering divides a miss by, to weigh it against the others."""
        return max(goal, 1) if self.is_whole else max(abs(goal), self.least_unit) or 1 / n


class Summary(NamedTuple):
    """A choice of `keep`: the numbers that it adds to a release, or the grouping."""

    numbers: Mapping[str, Number]
    measure: Callable[[Graph], Sequence[float]]
    about: Literal["everyone", "groups", "tallies"]  # whom each of its numbers is about
    grouping: Callable[[Graph, Array, bool], Array] | None = None  # given the initial groups
    applies: Callable[[Graph], bool] = lambda _: True
    needs: str = ""  # what to do if it does not apply
    is_on_request: bool = False  # the adviser does not try it unasked
