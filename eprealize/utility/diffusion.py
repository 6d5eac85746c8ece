"""How far diffusion from each block drifts from what the original graph does."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted, whole_number
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph, check_graph
from eprealize.partition.model import Partition, blocks_on
from eprealize.utility.products import WIDTH, Product, adjacency_product
from eprealize.utility.score import paired

PROBES = 64
_EXACT_WORK = 4_000_000
"""Blocks times nodes and edges up to which all of H's columns are used, if more than `PROBES`."""
_MAX_CELLS = 2**22
_MAX_STEP = 100_000


class StepErrors(list[float]):
    """One error for each of `steps`. `is_estimate` tells whether probes stood in for H."""

    def __init__(self, errors: Iterable[float], steps: Iterable[int], is_estimate: bool) -> None:
        super().__init__(errors)
        self.steps = tuple(steps)
        self.is_estimate = is_estimate


def diffusion_error(
    original: Graph,
    synthetic: Graph,
    partition: Partition,
    steps: int | Iterable[int],
    *,
    key: Key | None = None,
) -> StepErrors:
    """Return Porcedda's diffusion error, ‖AᵗH − ÂᵗH‖ / ‖AᵗH‖ in the Frobenius norm.

    A follows the directions, and has no weights.

    Args:
        original: The real graph.
        synthetic: A graph on the same nodes, which pair up by label.
        partition: Its blocks are H's columns. Of many on a large graph, 64 seeded mixes are used.
        steps: The values of t. A single number t means 1 to t.
        key: From pseudonym to label, if `synthetic` carries pseudonyms.

    Returns:
        A list of one error per step, whose `is_estimate` tells of those mixes. Where AᵗH is zero,
        the error is 0 if ÂᵗH is too, and otherwise infinite.

    Raises:
        InputError: The nodes differ, or a step is out of range.

    >>> path = Graph.from_edges([(0, 1), (1, 2)])
    >>> diffusion_error(path, path, find_partition(path), 2)
    [0.0, 0.0]
    """
    synthetic = paired(original, synthetic, key)
    return _errors(
        original, blocks_on(original, partition), adjacency_product(synthetic), False, steps
    )


def lifted_error(original: Graph, partition: Partition, steps: int | Iterable[int]) -> StepErrors:
    """Return `diffusion_error` with HQᵗ for ÂᵗH: what the block averages alone predict."""
    check_graph(original)
    blocks = blocks_on(original, partition)
    return _errors(original, blocks, partition.quotient.dot, True, steps)


def _errors(
    original: Graph, blocks: Array, rival: Product, lifted: bool, steps: int | Iterable[int]
) -> StepErrors:
    listed = _listed(steps)
    n, k = len(blocks), int(blocks.max()) + 1
    is_estimate = k > PROBES and k * (n + original.n_edges) > _EXACT_WORK
    product = adjacency_product(original)
    # Base-2 logarithms of the squared norms of the difference and of AᵗH, summed over columns.
    logs = {step: np.full(2, -np.inf) for step in listed}
    for columns in _columns(k, min(max(_MAX_CELLS // n, 1), WIDTH), is_estimate):
        truth = columns[blocks]
        other, shift = columns if lifted else truth, 0
        for step in range(max(listed, default=-1) + 1):
            if step:
                truth, other = product(truth), rival(other)
            if step % 4 == 3:
                # A power of two rescales without rounding, so equal sides stay equal.
                exponent = math.frexp(max(_squares(truth), _squares(other)))[1] // 2
                truth *= 2.0**-exponent
                other *= 2.0**-exponent
                shift += exponent
            if step in logs:
                norms = _squares(truth - (other[blocks] if lifted else other)), _squares(truth)
                with np.errstate(divide="ignore"):
                    logs[step] = np.logaddexp2(logs[step], np.log2(norms) + 2 * shift)
    return StepErrors((_ratio(*logs[step]) for step in listed), listed, is_estimate)


def _columns(k: int, width: int, probing: bool) -> Iterator[Array]:
    """Yield the k × k identity or the probes, a few columns at a time."""
    random, count = np.random.default_rng(0), PROBES if probing else k
    for done in range(0, count, width):
        size = min(width, count - done)
        yield random.choice([-1.0, 1.0], (k, size)) if probing else np.eye(k, size, -done)


def _listed(steps: int | Iterable[int]) -> list[int]:
    def checked(step: object, least: int) -> int:
        if (number := whole_number("steps", step, least)) > _MAX_STEP:
            raise InputError(f"steps must be at most {_MAX_STEP:,}, not {quoted(step)}.")
        return number

    if isinstance(steps, Iterable) and not isinstance(steps, str):
        return [checked(step, 0) for step in steps]
    return list(range(1, checked(steps, 1) + 1))


def _squares(values: Array) -> float:
    return float(np.einsum("ij,ij->", values, values))


def _ratio(log_difference: float, log_truth: float) -> float:
    if log_difference == -math.inf:
        return 0.0
    exponent = float(log_difference - log_truth) / 2
    return 2.0**exponent if exponent < 1024 else math.inf
