"""What was spent on each graph of a session, and how a link carries that over a reload."""

import hashlib
import json
import re
from dataclasses import dataclass, field

from eprealize.decision.fingerprint import ties_digest
from eprealize.decision.ledger import Draw, Ledger
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph
from eprealize.memo import memoized
from eprealize.release.model import Release

_AMOUNT = r"\d{1,17}(?:\.\d{1,20})?(?:e[-+]\d{1,2})?"
_ENTRY = re.compile(rf"([0-9a-f]{{8}})_([01])_({_AMOUNT})((?:_[0-9a-f]{{12}}x{_AMOUNT})*)")


@dataclass
class Spending:
    """A graph's ledger, and those of its draws that are at hand. A link knows it by `mark`."""

    mark: str
    ledger: Ledger = field(default_factory=Ledger)
    releases: list[Release] = field(default_factory=list)
    in_use: Release | None = None


@dataclass
class Histories:
    """`linked` has what a link says of graphs not seen yet, by mark. Under "", of the next file."""

    linked: dict[str, Ledger] = field(default_factory=dict)
    _known: dict[str, Spending] = field(default_factory=dict)

    def of(self, graph: Graph) -> Spending:
        """Return a graph's history. It is the same however its file is read, and for a copy."""
        source, mark = source_of(graph), mark_of(graph)
        keys = [source.public or ties_digest(graph), *(file.sha256 for file in source.files[:1])]
        history = next((self._known[key] for key in keys if key in self._known), Spending(mark))
        self._known |= dict.fromkeys(keys, history)
        for key in [mark] if source.public else [mark, ""]:
            if key in self.linked:
                history.mark, history.ledger = mark, history.ledger.merged(self.linked.pop(key))
        return history

    def as_text(self) -> str:
        """Return all spending as a link holds it. Nothing in it is an exact figure of the edges."""
        known = {id(history): history for history in self._known.values()}.values()
        entries = [*self.linked.items(), *((history.mark, history.ledger) for history in known)]
        return "~".join(_entry(mark, ledger) for mark, ledger in entries if mark and ledger.total)


@memoized
def mark_of(graph: Graph) -> str:
    """Return a checksum of a public graph's name, or of the nodes, which a draw makes public."""
    source = source_of(graph)  # with those left out, or it would confirm a guess at them
    known_by = source.public or json.dumps(sorted([*map(str, graph.labels), *source.left_out]))
    return hashlib.sha256(known_by.encode()).hexdigest()[:8]


def linked_ledgers(text: str) -> dict[str, Ledger] | None:
    """Undo `Histories.as_text`, or return None for any other text."""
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
