"""What has left, by the people that it is about, and how a link carries that over a reload.

A trail outlives the graph that is open. The same people may come again in a corrected file, or
with one of them left out, and whatever left before still counts then.
"""

import hashlib
import json
import re
from dataclasses import dataclass, field

from eprealize.decision.ledger import Draw, History, Ledger
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph
from eprealize.memo import memoized
from eprealize.privacy.earlier import Earlier, aligned_to
from eprealize.publishing.publication import Publication
from eprealize.release.model import Release

_AMOUNT = r"\d{1,17}(?:\.\d{1,20})?(?:e[-+]\d{1,2})?"
_ENTRY = re.compile(rf"([0-9a-f]{{8}})_([01])_({_AMOUNT})((?:_[0-9a-f]{{12}}x{_AMOUNT})*)")
_SAME_PEOPLE = 0.5
"""The share of the names in either file that both must have. Two strangers may both number theirs
from 1, and then a budget is too high and a question needless. The other mistake hides a risk."""


@dataclass(eq=False)
class Trail:
    """All that is known to have left one network.

    Attributes:
        mark: By which a link knows it.
        draws: The private releases that are at hand. The ledger has those before a reload too.
        in_use: The one among them that is shown.
        earlier: The releases that the limits bind too.
        sent: The releases that were downloaded here, or that a restored record had sent.
        had_earlier: The owner's answer on earlier releases.
        lacks_record: Their word that the record of one cannot be had.
        shared: The publication whose files to share were last downloaded.
        recorded: That whose record was.
        left_before: A release left before the page was reloaded. Which one is not known.
    """

    mark: str
    ledger: Ledger = field(default_factory=Ledger)
    draws: list[Release] = field(default_factory=list)
    in_use: Release | None = None
    earlier: tuple[Earlier, ...] = ()
    sent: tuple[Earlier, ...] = ()
    had_earlier: bool = False
    lacks_record: bool = False
    shared: Publication | None = None
    recorded: Publication | None = None
    left_before: bool = False

    def history_on(self, graph: Graph) -> History:
        """Return what bears on one reading of the network. Other columns may give other people."""
        earlier, sent = (
            tuple(each for each in releases if aligned_to(graph, each.release).n_shared)
            for releases in (self.earlier, self.sent)
        )
        return History(earlier, self.ledger, sent)

    def note(self, graph: Graph, ledger: Ledger) -> None:
        """Replace the ledger. A link then knows it by the graph that the budget was spent on."""
        if ledger.total != self.ledger.total:
            self.mark = mark_of(graph)
        self.ledger = ledger


class Trails:
    """The trails of a session, with what its link says of graphs that have not been seen yet.

    Attributes:
        linked: Ledgers by their mark. Under "" is that of the next file, whichever it is.
        left: The names of the graphs of which a release has left.
    """

    def __init__(self, draws: str = "", spent: float = 0, left: tuple[str, ...] = ()) -> None:
        self.linked = linked_ledgers(draws) or {}
        if spent:
            self.linked[""] = Ledger(spent)
        self.left = set(left)
        self._seen: list[_Seen] = []

    def of(self, graph: Graph, name: str) -> Trail:
        """Return the trail of a graph that is being opened under this name in the sidebar."""
        source, mark = source_of(graph), mark_of(graph)
        origin = source.public or (source.edges.sha256 if source.edges else "")
        people = frozenset() if source.public else _people_in(graph)
        known = (seen.trail for seen in reversed(self._seen) if seen.is_like(origin, people))
        trail = next(known, None) or Trail(mark)
        self._seen = [seen for seen in self._seen if (seen.origin, seen.people) != (origin, people)]
        self._seen.append(_Seen(origin, people, name, trail))
        for key in [mark] if source.public else [mark, ""]:
            if key in self.linked:
                trail.note(graph, trail.ledger.merged(self.linked.pop(key)))
        if name in self.left:
            self.left.remove(name)
            trail.had_earlier = trail.left_before = True
        return trail

    def names_left(self) -> tuple[str, ...]:
        """Return the graphs of which a release is known to have left, for a link."""
        names = {
            seen.name
            for seen in self._seen
            if seen.trail.sent or seen.trail.had_earlier or seen.trail.left_before
        }
        return tuple(sorted(names | self.left))

    def as_text(self) -> str:
        """Return all spending as a link holds it. Nothing in it is an exact figure of the edges."""
        trails = dict.fromkeys(seen.trail for seen in self._seen)
        entries = [*self.linked.items(), *((trail.mark, trail.ledger) for trail in trails)]
        return "~".join(_entry(mark, ledger) for mark, ledger in entries if mark and ledger.total)


@dataclass(frozen=True)
class _Seen:
    """A graph that was opened. `origin` is its file's checksum, or a public graph's name."""

    origin: str
    people: frozenset[str]
    name: str
    trail: Trail

    def is_like(self, origin: str, people: frozenset[str]) -> bool:
        both, either = len(people & self.people), len(people | self.people)
        return origin == self.origin or (both > 0 and both >= _SAME_PEOPLE * either)


def _people_in(graph: Graph) -> frozenset[str]:
    return frozenset([*map(str, graph.labels), *source_of(graph).left_out])


@memoized
def mark_of(graph: Graph) -> str:
    """Return a checksum of a public graph's name, or of the nodes, which a draw makes public."""
    # With those left out, or it would confirm a guess at them.
    known_by = source_of(graph).public or json.dumps(sorted(_people_in(graph)))
    return hashlib.sha256(known_by.encode()).hexdigest()[:8]


def linked_ledgers(text: str) -> dict[str, Ledger] | None:
    """Undo `Trails.as_text`, or return None for any other text."""
    ledgers: dict[str, Ledger] = {}
    for entry in text.split("~") if text else ():
        if not (match := _ENTRY.fullmatch(entry)):
            return None
        mark, is_voided, earlier, draws = match.groups()
        drawn = tuple(Draw(each[:12], float(each[13:])) for each in draws.split("_")[1:])
        ledger = Ledger(float(earlier), drawn, (), is_voided == "1")
        ledgers[mark] = ledgers.get(mark, ledger).merged(ledger)
    return ledgers


def _entry(mark: str, ledger: Ledger) -> str:
    draws = (f"{draw.digest}x{draw.budget!r}" for draw in ledger.draws)
    return "_".join([mark, str(int(ledger.is_voided)), repr(ledger.earlier), *draws])
