"""The two sides of a network such as people and events. Which side a node is on is no secret."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.partition.model import sides_by_block
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import Fields, integers_of
from eprealize.release.kept.part import Original, Part


@dataclass(frozen=True, eq=False)
class Sides(Part):
    """The side of each role, as 0 or 1. No role mixes the two, so the counts keep them apart."""

    name = "sides"
    steers, is_attacked = False, True

    by_block: Array

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> Self | None:
        sides = sides_by_block(original.graph, original.counts.blocks)
        return None if sides is None else cls(sides)

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> Self | None:
        return cls.measure(original, before)  # it holds no number but the sizes of roles

    def save(self) -> Array:
        return self.by_block

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> Self:
        sides, (first, second, *_) = integers_of(fields, cls.name), counts.layer_table
        is_whole = len(sides) == counts.n_blocks and sides.max() <= 1
        if not is_whole or (sides[first] == sides[second]).any():
            raise InputError('"sides" must have 0 or 1 for each block, and no edge within a side.')
        return cls(sides)

    def fewest(self, counts: Counts) -> int:
        return counts.smallest

    def sentences(self, counts: Counts) -> list[str]:
        return ["It shows which of the two sides each node is on."]
