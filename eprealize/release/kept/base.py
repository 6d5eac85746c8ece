"""What a kept summary consists of."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.kept.part import Part
from eprealize.wording import Term


class Number(NamedTuple):
    """One field of "kept". It is whole, or else has three significant digits.

    Attributes:
        span: The values that a graph of n nodes can have.
        noise: The standard deviation of its blur, given the graph and its value.
        growth: With which power of the number of edges it grows.
    """

    term: Term
    span: Callable[[int], tuple[float, float]]
    is_whole: bool = True
    least_unit: float = 0
    noise: Callable[[Graph, float], float] = lambda graph, value: 2 * abs(value) / graph.n_nodes
    growth: int = 0

    def blurred(self, value: float, graph: Graph, noise: Noise) -> float:
        """Return a value with noise that its rounding does not undo. A 0 stays: samples need it."""
        if not value or math.isnan(value):
            return value
        deviation = max(self.noise(graph, value), 1 if self.is_whole else 2 * self.leeway(value))
        noisy = value * noise.common**self.growth + deviation * noise.z()
        return float(np.clip(noisy, *self.span(graph.n_nodes)))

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
    """A choice of `keep`, and what it adds to a release: numbers, a grouping or a part.

    Attributes:
        numbers: Its fields of "kept". Each is about the whole graph.
        measure: Gives their values, in that order.
        withholds: Whether those values would tell of fewer nodes than a crowd of some size has.
        blur: Gives them with noise, given the blurred counts, if they do not each have their own.
        grouping: Gives each node's group, from the graph, the owner's initial groups and whether
            weights are kept. The release tells how the groups look, and not who is in them.
        part: A table with a field of its own in the file.
        words: What an officer calls it. Without any, it counts as the network's shape.
        applies: Whether a graph has what it describes.
        needs: What to do if it does not.
        implies: Other summaries that it cannot do without.
        is_on_request: The adviser does not try it unasked.
    """

    numbers: Mapping[str, Number] = {}
    measure: Callable[[Graph], Sequence[float]] = lambda _: ()
    withholds: Callable[[Graph, int], bool] = lambda *_: False
    blur: Callable[[Graph, Counts, Noise], Sequence[float]] | None = None
    grouping: Callable[[Graph, Array, bool], Array] | None = None
    part: type[Part] | None = None
    words: str = ""
    applies: Callable[[Graph], bool] = lambda _: True
    needs: str = ""
    implies: tuple[str, ...] = ()
    is_on_request: bool = False
