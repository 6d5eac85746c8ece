"""Reading GML."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import WEIGHTS
from eprealize.formats.escapes import resolve_references
from eprealize.formats.networks.collector import Collector
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.parsed import Parsed
from eprealize.formats.size_limits import check_depth

_GAP = r"(?:\s++|#.*+)*+"
_ITEM = re.compile(rf'{_GAP}(?:(\])|([^\W\d][\w.-]*+){_GAP}(\[|"[^"]*+"|[^\s\[\]"]++)|(\Z)|)')
_CUT_OFF = re.compile(rf'[\w.-]*+{_GAP}("[^"]*+)?\Z')

Items = list[tuple[str, str]]
"""The keys and the values, as they are spelled, of one list less the lists inside it."""


def read_gml(source: InputFile) -> Parsed:
    """Read a GML file. Nodes are named by their labels, else by their names or ids."""
    found = Collector(source)
    n_graphs = 0
    for path, items, line in _lists(source.text()):
        fields = {key.lower(): value for key, value in reversed(items)}
        if path == ("graph", "edge"):
            _check_single(items, fields, line)
            values = (
                {k: _value(v) for k, v in items if k.lower() not in ("source", "target")}
                if source.options.is_weighted
                else {}
            )
            found.edge(_id(fields.get("source")), _id(fields.get("target")), line, values, False)
            found.weighted |= not WEIGHTS.isdisjoint(fields)
        elif path == ("graph", "node"):
            _check_single(items, fields, line)
            naming = "label" if "label" in fields else "name"  # igraph writes the second
            label = _text(fields[naming]) if naming in fields else None
            id = _id(fields["id"]) if "id" in fields else label
            if ("isGroup", "1") in items:
                found.group(id, label, line)
            else:
                values = {k: _value(v) for k, v in items if k.lower() not in ("id", "label")}
                found.node(id, label, values, line)
        elif path == ("graph",):
            found.directed = fields.get("directed") == "1"
            if (n_graphs := n_graphs + 1) > 1:
                raise InputError(f"A second graph starts on line {line}; save one graph per file.")
        elif path[-1] in ("node", "edge") and not {"id", "source"}.isdisjoint(fields):
            raise InputError(f"The {path[-1]} on line {line} is not directly inside the graph.")
    if not n_graphs:
        raise InputError("The file has no list called graph, so it is cut off or not GML.")
    return replace(found.parsed(), mutual=not found.directed)


def _lists(text: str) -> Iterator[tuple[tuple[str, ...], Items, int]]:
    """Yield each list as it closes: the keys that lead to it, its items and its first line."""
    stack: list[tuple[tuple[str, ...], Items, int]] = [((), [], 1)]
    line, counted_to = 1, 0
    for item in _ITEM.finditer(text):
        closing, key, value, end = item.groups()
        if value == "[":
            line += text.count("\n", counted_to, item.start(2))
            counted_to = item.start(2)
            check_depth(len(stack), line)
            stack.append(((*stack[-1][0], key.lower()), [], line))
        elif key:
            stack[-1][1].append((key, value))
        elif closing and len(stack) > 1:
            yield stack.pop()
        elif end is not None and len(stack) == 1:
            return
        else:
            at = item.end() - bool(closing)
            line += text.count("\n", counted_to, at)
            if _CUT_OFF.match(text, at):
                raise InputError(f"The file is cut off on line {line}.")
            shown = quoted(text[at : at + 40].partition("\n")[0])
            raise InputError(f"Line {line} has {shown} where GML needs a key and a value.")


def _check_single(items: Items, fields: dict[str, str], line: int) -> None:
    if len(fields) < len(items):
        for key in ("id", "source", "target"):
            if len({v for k, v in items if k == key}) > 1:
                raise InputError(f"The list on line {line} has more than one {key}.")


def _text(value: str) -> str:
    return resolve_references(value[1:-1]) if value[0] == '"' else value


def _id(value: str | None) -> str | None:
    return value and _text(value)


def _value(value: str) -> Any:
    for number in (int, float):
        with suppress(ValueError):
            return number(value)
    return _text(value)
