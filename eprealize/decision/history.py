"""The earlier releases of a graph, from their records. Each record carries those before it."""

import hashlib
import html
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from eprealize.decision import record
from eprealize.decision.key import parse_key
from eprealize.decision.ledger import History, Ledger
from eprealize.errors import InputError, quoted
from eprealize.files import MAX_BYTES, FilePath, own_files, read_bytes
from eprealize.graph.labels import natural_order
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, aligned_to, checked_earlier
from eprealize.release.loading import parse_release
from eprealize.release.model import Release, reordered


def history_of(graph: Graph, given: Iterable[Release | FilePath]) -> History:
    """Return the history in some releases under the graph's labels, or in records."""
    history = History()
    for each in [given] if isinstance(given, str | os.PathLike | Release) else given:
        if isinstance(each, str | os.PathLike):
            files = record.record_files(each)
            more = history_in(files, _shared_near(Path(each)), str(each))
        else:
            (earlier,) = checked_earlier(graph, [each])
            release = aligned_to(graph, each).release
            more = History((earlier,), Ledger().after_opening(release) if each.budget else Ledger())
        history = history.on(graph, more)
    return history


def history_in(files: Mapping[str, bytes], shared: Iterable[bytes], name: str) -> History:
    """Return that of a record's files. One of 0.1.0 or 0.2.0 needs its release among `shared`."""
    if own_files.DECISION not in files:
        return _old_history(files, shared, name)
    opened = record.record_of(files, name)
    if not (releases := opened.releases):
        raise InputError(f"{name} holds a decision that was never published, so nothing has left.")
    return History(releases, opened.filed.decision.ledger)


def _old_history(files: Mapping[str, bytes], shared: Iterable[bytes], name: str) -> History:
    script, report = (
        files.get(n, b"").decode(errors="replace") for n in (own_files.SCRIPT, own_files.REPORT)
    )
    if not (digest := _found(rf'"{own_files.RELEASE}": "([0-9a-f]{{64}})"', script)):
        raise InputError(f"{name} is no record: give a {own_files.KEEP} folder or archive.")
    content = next((c for c in shared if hashlib.sha256(c).hexdigest() == digest), None)
    if content is None:
        raise InputError(
            f"{name} was made before eprealize 0.3.0, and does not hold the release. It needs its "
            f"own {own_files.SHARE} folder or archive beside it."
        )
    release = parse_release(content, own_files.RELEASE)
    if own_files.KEY in files:
        key = parse_key(files[own_files.KEY], own_files.KEY)
        if missing := [label for label in release.labels if label not in key]:
            raise InputError(f"The key in {name} lacks {quoted(missing[0])}.")
        labels = [key[str(label)] for label in release.labels]
        order = natural_order(labels)
        release = reordered(release, order, tuple(labels[node] for node in order))
    to, purpose = (
        _found(f">{title}</th><td>(.*?)</td>", report) for title in ("Sent to", "Purpose")
    )
    date = _found(r", on (\d{4}-\d\d-\d\d)<", report)
    earlier = Earlier(release, (), date, to, purpose, has_names=own_files.KEY not in files)
    spent = float(_found(r"--spent=(\d+(?:\.\d+)?(?:e[-+]\d\d?)?)", script) or 0)
    ledger = Ledger(spent).after_opening(release) if release.budget else Ledger(spent)
    return History((earlier,), ledger)


def _found(pattern: str, text: str) -> str:
    return html.unescape(match[1]) if (match := re.search(pattern, text)) else ""


def _shared_near(path: Path) -> Iterator[bytes]:
    """Browsers number their downloads, so any name that starts alike is tried."""
    path = path.resolve()
    places = [
        path,
        *(p for at in (path, path.parent) for p in sorted(at.glob(f"{own_files.SHARE}*"))),
    ]
    for place in places:
        if (file := place / own_files.RELEASE if place.is_dir() else place).is_file():
            yield record.release_among(read_bytes(file), MAX_BYTES) or b""
