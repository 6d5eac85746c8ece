"""The names that people give to the columns of edge lists."""

import re
from collections.abc import Sequence

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("caller", "callee"),
    ("citing", "cited"),
    ("follower", "followee"),
    ("quelle", "ziel"),
    ("von", "nach"),
    ("source", "cible"),
    ("origen", "destino"),
    ("origem", "destino"),
    ("startid", "endid"),
]
_FILLER = re.compile(r"node|vertex|name|label|exact$|id$")
_NOUN = (
    "(node|vertex|id|name|person|user|member|actor|author|account|student|employee|friend|"
    "character|protein|gene|item|entity|label|col|column|field|var)"
)
_NODE = re.compile(rf"(first|second|other)?{_NOUN}{{1,2}}([012abijuv]|one|two)?")
_WEAK_PAIRS = {
    *(("u", "v"), ("i", "j"), ("v1", "v2"), ("x1", "x2"), ("start", "end"), ("head", "tail")),
    *(("parent", "child"), ("left", "right"), ("subject", "object"), ("row", "col")),
}
WEIGHTS = {"weight", "weights", "value", "count", "strength", "score", "gewicht", "poids", "peso"}
WEIGHTS |= {"edgeweight"}
DETAILS = WEIGHTS | {"type", "time", "timestamp", "date", "year", "relation", "interaction"}
TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt"}
COUNTERS = {"", "id", "index", "edge", "edgeid", "no", "nr", "row", "unnamed0"}
MISSING = {"NA", "NaN", "nan", "<NA>", "NULL", "None"}
NOMINATIONS = "alter|friend|nom|choice|contact|neighbo|advi|partner|target|recipient"
EXACT = ("source (exact)", "target (exact)")
"""A header under which no name is taken for a list, a missing value or a total."""
# Neo4j's headers, as in `since:int` and `:START_ID(Person)`
_TYPED = re.compile(r":(int|long|float|double|string)$|(?<=_id)\(.*\)$|^.*:(?=(start|end)_id)")


def plain(name: str) -> str:
    """Return a column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", _TYPED.sub("", name[:200].casefold()))


def stem(key: str) -> str:
    """Return a `plain` name without its number."""
    return re.sub(r"\d+(st|nd|rd|th)?|first|second|third|fourth|fifth", "", key)


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the positions of a pair such as Source and Target, which no data row would hold."""
    if "_start" in names and "_end" in names:
        return names.index("_start"), names.index("_end")
    exact = [plain(name) for name in names[:200]]
    for keys in (exact, [_FILLER.sub("", key) for key in exact]):
        for source, target in _ENDS:
            if source in keys and target in keys:
                return keys.index(source), keys.index(target)
    return None


def likely_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the positions of a pair such as node1 and node2, which could also be two nodes."""
    keys = [plain(name) for name in names[:200]]
    for first, key in enumerate(keys):
        for second, other in enumerate(keys[first + 1 :], first + 1):
            twins = key[:-1] == other[:-1] and {key[-1:], other[-1:]} in ({"1", "2"}, {"a", "b"})
            if (twins and len(key) > 3 and not key.isdigit()) or {
                (key, other),
                (other, key),
            } & _WEAK_PAIRS:
                return first, second
    return None


def as_in_r(name: str) -> str:
    """Return a name as R respells it when it heads a column."""
    return re.sub(r"[^\w.]", ".", name if re.match(r"[^\W\d_]|\.(?!\d)", name) else f"X{name}")


def is_node_word(name: str) -> bool:
    """Tell whether a name is a general word for a node, such as "User ID"."""
    return bool(_NODE.fullmatch(plain(name)))
