"""The interface of a part of a release: a table that is kept besides the counts."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.households import Homes
from eprealize.graph.log import Log
from eprealize.graph.model import Graph
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import Fields


class Membership(NamedTuple):
    """Each node's group, which no release holds. Communities have no `attribute`."""

    groups: Array
    attribute: str | None = None
    values: tuple[Hashable, ...] = ()


class Original(NamedTuple):
    """All that a part may be measured from. It stays on the owner's side."""

    graph: Graph
    counts: Counts  # as they are released, like the `numbers`
    keep: Sequence[str]
    memberships: Sequence[Membership]  # the communities, if they are kept, and then the attributes
    rank: Array | None  # an order of the nodes that names play no part in; crowds have one
    numbers: Mapping[str, float]  # the single numbers that are kept
    log: Log | None  # of all links
    homes: Homes | None = None  # `graph` then has only the links between households
    household_column: str = ""


class Part(ABC):
    """Something that a release holds besides its counts and its single numbers.

    Making, saving, loading and renaming a release go through these methods alone, so a new part
    needs no branch there. Each method that builds a part gets those that come `before` it.
    """

    name: ClassVar[str]
    """Its field in the file, which "uses" then lists."""
    steers: ClassVar[bool] = True
    """Whether samples need more than switches to match it."""
    is_attacked: ClassVar[bool] = False
    """Whether our attackers use it. If not, the verdict says so."""
    caveats: ClassVar[tuple[str, ...]] = ()
    """What it may tell that no risk figure covers."""

    @classmethod
    @abstractmethod
    def measure(cls, original: Original, before: Sequence["Part"]) -> Self | None:
        """Return what may be published, or None if the original has nothing of the kind."""

    @classmethod
    def blurred(cls, original: Original, before: Sequence["Part"], noise: Noise) -> Self | None:
        """Return `measure` with noise on every number. A part without this is never blurred."""
        raise InputError(f"A blurred release cannot keep {cls.name}.")

    @abstractmethod
    def save(self) -> Any:
        """Return the value of its field, as JSON and NumPy arrays."""

    @classmethod
    @abstractmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence["Part"]) -> Self:
        """Return the part in a file that has its field, or raise `InputError`."""

    @abstractmethod
    def fewest(self, counts: Counts) -> int:
        """Return the fewest nodes that any of its numbers is about."""

    @abstractmethod
    def sentences(self, counts: Counts) -> list[str]:
        """Return what it tells, for the owner and the recipient."""

    def reordered(self, counts: Counts, order: Array) -> Self:
        """Return the part for `counts.reordered(order)`. Most say nothing of single nodes."""
        return self


Kind = TypeVar("Kind", bound=Part)


def part_among(parts: Iterable[Part], kind: type[Kind]) -> Kind | None:
    """Return the part of one kind, if there is one."""
    return next((part for part in parts if isinstance(part, kind)), None)
