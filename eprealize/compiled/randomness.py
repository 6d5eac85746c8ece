"""Random numbers for kernels, which depend on a seed and a position alone."""

from collections.abc import Callable

import numpy as np

from eprealize.compiled import inline_kernel
from eprealize.errors import whole_number


@inline_kernel
def random_bits(stream: np.uint64, position: int) -> np.uint64:
    """Return entry `position` of a SplitMix64 stream, so that a loop can look ahead in it."""
    z = stream + np.uint64(position) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline_kernel
def below(bits: np.uint64, bound: int) -> np.uint32:
    """Map the low 32 bits to a number below `bound`."""
    return np.uint32((np.uint64(np.uint32(bits)) * np.uint64(bound)) >> np.uint64(32))


Streams = Callable[[int], np.uint64]


def random_streams(seed: int | None) -> Streams:
    """Return a function from a number to the seed of an independent stream."""
    root = np.random.SeedSequence(None if seed is None else whole_number("seed", seed)).entropy
    return lambda n: np.random.SeedSequence(root, spawn_key=(n,)).generate_state(1, np.uint64)[0]
