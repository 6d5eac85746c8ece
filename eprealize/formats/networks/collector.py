"""Gathering nodes and edges that refer to each other by id, and mending what does not fit."""

from array import array
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.edge_weights import weights_among
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.parsed import Parsed
from eprealize.formats.report import ImportReport, listed
from eprealize.formats.size_limits import check_filled
from eprealize.wording import counted

Attributes = dict[str, dict[int, Any]]
"""From a name to the value of each node that has one."""


class Collector:
    """The nodes and edges of a file, in any order. A line of 0 stands for an unknown one."""

    def __init__(self, source: InputFile) -> None:
        self.directed = self.weighted = False
        self._source = source
        self._position: dict[str, int] = {}
        self._declared: dict[int, str | None] = {}
        self._attributes: Attributes = {}
        self._groups: dict[str, None] = {}
        self._repeated: list[str] = []
        self._ends, self._lines = array("i"), array("q")
        self._mutual = array("b")
        self._values: list[Mapping[str, Any]] = []
        self.edge_defaults: dict[str, Any] = {}

    def node(self, id: str | None, label: str | None, values: Mapping[str, Any], line: int) -> None:
        """Declare a node. Without a label, its id names it."""
        if id is None:
            raise InputError(f"The node on line {line} has no id.")
        node = self._position.setdefault(id, len(self._position))
        if node >= self._source.limits.nodes:
            self._source.limits.check_counts(node + 1, line=line)
        if node in self._declared:
            if self._declared[node] != label:
                place = f", one of them on line {line}" if line else ""
                raise InputError(f"Two different nodes have the id {quoted(id)}{place}.")
            self._repeated.append(id)
        self._declared[node] = label
        for name, value in values.items():
            self._attributes.setdefault(name, {})[node] = value

    def group(self, id: str | None, label: str | None, line: int) -> None:
        """Declare a box around other nodes, which is a node only if an edge ends at it."""
        self.node(id, label, {}, line)
        self.mark_group(str(id))

    def mark_group(self, id: str) -> None:
        """Make a box of a node, which may be declared later."""
        self._groups[id] = None

    def edge(
        self,
        source: str | None,
        target: str | None,
        line: int,
        values: Mapping[str, Any],
        is_mutual: bool,
    ) -> None:
        """Add an edge between two ids, with its named values, and whether it has no direction."""
        if source is None or target is None:
            raise InputError(f"The edge on line {line} lacks its source or its target.")
        position = self._position
        self._ends.append(position.setdefault(source, len(position)))
        self._ends.append(position.setdefault(target, len(position)))
        self._lines.append(line)
        self._mutual.append(is_mutual)
        if self._source.options.is_weighted:
            self._values.append(values)

    def parsed(self, defaults: Mapping[str, Any] | None = None) -> Parsed:
        """Return what was gathered, with `defaults` for the attributes that a node lacks."""
        report, ids = self._source.report, list(self._position)
        pairs = np.array(self._ends).reshape(-1, 2)
        if self._repeated:
            report.assumptions.append(
                f"Nodes declared twice were read as one ({listed(self._repeated)}); give them "
                "different ids if they are two."
            )
        note_undeclared([id for n, id in enumerate(ids) if n not in self._declared], report)
        kept = self._without_groups(pairs)
        names = {node: label for node, label in self._declared.items() if label is not None}
        attributes: Attributes = {name: {} for name in defaults or ()}
        attributes |= self._attributes
        if not kept.all():
            new = (np.cumsum(kept) - 1).tolist()

            def moved(values: dict[int, Any]) -> dict[int, Any]:
                return {new[node]: value for node, value in values.items() if kept[node]}

            ids = [id for id, keep in zip(ids, kept, strict=True) if keep]
            pairs, names = np.array(new)[pairs], moved(names)
            attributes = {name: moved(values) for name, values in attributes.items()}
        parsed = Parsed(ids, pairs, np.array(self._lines) if any(self._lines[:1]) else None)
        parsed.directed, parsed.weighted = self.directed, self.weighted
        parsed.mutual = np.array(self._mutual, bool)
        parsed.weights = weights_among(
            self._values, self.edge_defaults, parsed.lines, self._source.options
        )
        with_names(parsed, names, attributes, report)
        for name, default in (defaults or {}).items():
            parsed.attributes[name] = [default if v is None else v for v in parsed.attributes[name]]
        return parsed

    def _without_groups(self, pairs: Array) -> Array:
        kept = np.ones(len(self._position), bool)
        groups = [id for id in self._groups if id in self._position]
        kept[[self._position[id] for id in groups]] = False
        kept[pairs] = True
        report = self._source.report
        if n_dropped := int((~kept).sum()):
            report.changes.append(f"Left out {counted(n_dropped, 'group')} drawn around nodes.")
        if linked := [id for id in groups if kept[self._position[id]]]:
            report.assumptions.append(
                f"Groups with edges of their own were read as nodes ({listed(linked)})."
            )
        return kept


def with_names(
    parsed: Parsed, names: dict[int, str], attributes: Attributes, report: ImportReport
) -> Parsed:
    """Add attributes, and put names in the place of ids unless two nodes would share one."""
    ids = parsed.labels
    if names:
        labels = [names.get(node, id) for node, id in enumerate(ids)]
        if len(set(labels)) == len(labels):
            parsed.labels = labels
        else:
            report.assumptions.append(
                f"Several nodes have the label {quoted(Counter(labels).most_common(1)[0][0])}, so "
                "they were kept apart and all nodes are named by their ids."
            )
            attributes = {"label": names} | attributes
    n_values = len(ids) + sum(map(len, attributes.values()))
    check_filled(len(ids) * len(attributes), n_values)
    parsed.attributes = {
        name: list(map(values.get, range(len(ids)))) for name, values in attributes.items()
    }
    return parsed


def note_undeclared(ids: list[str], report: ImportReport) -> None:
    """Record the nodes that edges name but the file does not declare."""
    if ids:
        report.assumptions.append(
            f"Added {counted(len(ids), 'node')} that the file names but does not declare "
            f"({listed(ids)}); check for a misspelt id."
        )


def note_count(declared: int, found: int, noun: str, line: int, report: ImportReport) -> None:
    """Record a declared count that differs from what the file lists."""
    if declared != found:
        report.assumptions.append(
            f"Line {line} declares {counted(declared, noun)}, but {found:,} are listed; check "
            "that the file is complete."
        )
