"""What has left a graph: the budget that was spent, the files, and the releases themselves."""

import hashlib
import math
from collections import Counter
from dataclasses import dataclass, replace

from eprealize.graph.model import Graph
from eprealize.memo import memoized
from eprealize.privacy.earlier import Earlier, checked_earlier
from eprealize.release.model import Release, exactness_of, release_bytes


@dataclass(frozen=True)
class Draw:
    """A private release, known by the start of its SHA-256 under the real labels."""

    digest: str
    budget: float

    @classmethod
    def of(cls, release: Release) -> "Draw":
        """Return the entry for a release."""
        return cls(_digest(release), release.budget or 0)


@memoized
def _digest(release: Release) -> str:
    return hashlib.sha256(release_bytes(release)).hexdigest()[:12]


@dataclass(frozen=True)
class Download:
    """A file that left, with the setting at that time in words."""

    date: str
    name: str
    sha256: str
    setting: str
    is_beyond_limits: bool


@dataclass(frozen=True)
class Ledger:
    """All that is known to have left one graph. It only ever grows.

    Attributes:
        earlier: The budget that the owner declared to be spent elsewhere.
        is_voided: An ordinary release has been given out, so no guarantee holds.
        never_sent: Releases that were downloaded, and declared never to have been sent, in words.
        withdrawn: The people who were left out of any release.
    """

    earlier: float = 0.0
    draws: tuple[Draw, ...] = ()
    downloads: tuple[Download, ...] = ()
    is_voided: bool = False
    never_sent: tuple[str, ...] = ()
    withdrawn: tuple[str, ...] = ()

    @property
    def total(self) -> float:
        """All that has been spent. Budgets add up."""
        return math.fsum([self.earlier, *(draw.budget for draw in self.draws)])

    def after_drawing(self, release: Release) -> "Ledger":
        """Count a new draw, even if by chance it equals an earlier one."""
        return replace(self, draws=(*self.draws, Draw.of(release)))

    def after_opening(self, release: Release) -> "Ledger":
        """Count a stored draw, unless it is counted already."""
        return self.merged(Ledger(draws=(Draw.of(release),)))

    def merged(self, other: "Ledger") -> "Ledger":
        """Return what two ledgers of one graph know together. What both list counts once."""
        return Ledger(
            max(self.earlier, other.earlier),
            tuple((Counter(self.draws) | Counter(other.draws)).elements()),
            tuple(dict.fromkeys([*self.downloads, *other.downloads])),
            self.is_voided or other.is_voided,
            tuple(dict.fromkeys([*self.never_sent, *other.never_sent])),
            tuple(dict.fromkeys([*self.withdrawn, *other.withdrawn])),
        )


@dataclass(frozen=True)
class History:
    """What has left before a decision.

    Attributes:
        releases: The earlier releases, oldest first. The limits bind them and the new one together.
        sent: Further releases that have left, and are not counted among those.
    """

    releases: tuple[Earlier, ...] = ()
    ledger: Ledger = Ledger()
    sent: tuple[Earlier, ...] = ()

    def on(self, graph: Graph, more: "History | None" = None) -> "History":
        """Return these and `more`, each once, or refuse one that is about other people."""
        more = more or History()
        releases = checked_earlier(graph, [*self.releases, *more.releases])
        ledger = self.ledger.merged(more.ledger)
        if any(not exactness_of(each.release).has_guarantee for each in releases):
            ledger = replace(ledger, is_voided=True)
        return History(releases, ledger, (*self.sent, *more.sent))
