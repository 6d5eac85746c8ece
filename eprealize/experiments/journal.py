"""The finished rows of a sweep, kept on disk as they come, so that it can go on later."""

import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path

from eprealize import __version__
from eprealize.errors import InputError
from eprealize.experiments.sweeping import Point
from eprealize.files import read_bytes, written_whole
from eprealize.graph.model import Graph
from eprealize.release.kept.attributes import parsed_choice
from eprealize.trial.groups import groups_of
from eprealize.trial.model import Row, chosen_seed


class Journal:
    """One line of JSON says which sweep this is. Each further line holds the rows of one point."""

    def __init__(
        self,
        path: Path,
        graph: Graph,
        points: Sequence[Point],
        count: int,
        seed: int | None,
        restart: bool,
    ) -> None:
        """Take up the journal at `path`. One of another sweep is replaced only with `restart`."""
        self.path, self._points = path, points
        groups = [
            groups_of(graph, name) for name in sorted({p.recipe.groups for p in points} - {""})
        ]
        groups += [
            graph.attributes[parsed_choice(graph, c).name]
            for c in sorted({c for p in points for c in p.recipe.attributes})
        ]
        described = repr(
            (__version__, graph.n_nodes, points, count, groups, graph.directed)
        ).encode()
        described += b"" if graph.weights is None else graph.weights.tobytes()
        sweep = hashlib.sha256(described + graph.edges.tobytes()).hexdigest()
        head, *entries = _entries(path) or [{}]
        if head.get("sweep") != sweep or seed not in (None, head.get("seed")):
            if path.exists() and not restart:
                raise InputError(
                    f"{path} holds the rows of another sweep; add --force to replace it."
                )
            head, entries = {"sweep": sweep, "seed": chosen_seed(seed)}, []
        self.seed: int = head["seed"]
        self.done: dict[Point, list[Row]] = {points[e["point"]]: e["rows"] for e in entries}
        with written_whole(path) as stream:  # drops a last line that was cut off
            stream.writelines(map(_line, [head, *entries]))

    def add(self, point: Point, rows: list[Row]) -> None:
        """Record a finished point."""
        try:
            with self.path.open("ab") as stream:
                stream.write(_line({"point": self._points.index(point), "rows": rows}))
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"Cannot write {self.path}: {error.strerror}.") from None


def _line(entry: Row) -> bytes:
    return json.dumps(entry).encode() + b"\n"


def _entries(path: Path) -> list[Row]:
    entries = []
    for line in read_bytes(path).splitlines() if path.exists() else ():
        try:
            entry = json.loads(line)
        except ValueError:
            break
        if not isinstance(entry, dict):
            break
        entries.append(entry)
    return entries
