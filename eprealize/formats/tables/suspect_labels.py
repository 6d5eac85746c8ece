"""Labels that probably do not mean what they say."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import quoted
from eprealize.formats.doubt import LITERAL, DoubtError
from eprealize.graph.model import edge_keys, edges_from_keys
from eprealize.graph.windows import distinct

_PLACEHOLDERS = ("-", "?", "n/a", "N/A", "#N/A", "#REF!", "#NAME?", "#VALUE!")
_NOBODY = re.compile(
    r"\n(?=[-05-9?(a-zA-Z][-\d]*[a-zA-Z ?/)]*$)"  # most names fail here, which saves time
    r"(?i:(-\d{1,4}|\?+|n/a|unk|unknown|unbekannt|nobody|no one|missing|unidentified|\(blank\)|"
    r"not (?:known|identified|found|traced))|"
    # These could be names, and need more evidence.
    r"(0{1,30}|5{3,30}|6{3,30}|7{2,30}|8{2,30}|9{2,30}|-|na|nan|null|none|others?|"
    r"unknown .+|private|withheld|anonymous|external|imported|community))$",
    re.M,
)
_ROUNDED = re.compile(r"^\d[.,]\d+E\+\d+$", re.M | re.I)
_SYNTAX = re.compile(r"\0(\*(vertices|edges|arcs|matrix)\b[^\0]*|\{\}|</?(node|edge))(?=\0)", re.I)


def check_plausible(labels: list[str]) -> None:
    """Refuse names that show that a table was split wrongly, or is no table."""
    joined = "\0".join(["", *labels, ""])
    if any(mark in joined for mark in "*{<") and (found := _SYNTAX.search(joined)):
        raise DoubtError(
            f"A node would be called {quoted(found[1])}, so the file seems to be of another "
            "format than a table, or damaged.",
            LITERAL,
        )
    if "(" in joined:
        cut = [label for label in labels if label.count("(") != label.count(")")]
        if 2 * len(cut) >= len(labels) > 2:
            raise DoubtError(
                f"Names such as {quoted(cut[0])} were cut inside a bracket; put quotes around "
                "them, or choose another delimiter.",
                LITERAL,
            )
    if ".0\0" in joined:
        known = set(labels)
        for label in labels:
            if label.endswith(".0") and label[:-2].isdigit() and label[:-2] in known:
                raise DoubtError(
                    f"One column has both {quoted(label[:-2])} and {quoted(label)}, or they stand "
                    "among other names; spell them alike if they are one node.",
                    LITERAL,
                )


def nobody_codes(labels: Sequence[str], pairs: Array) -> list[str]:
    """Return the names that look like codes for nobody, such as -1, and that have many partners."""
    matches = _NOBODY.findall("\n" + "\n".join(labels))
    found = {code: bool(sure) for sure, perhaps in matches if (code := sure or perhaps) in labels}
    for code in [code for code in found if code.isdigit()]:
        if str(abs(int(code) - 1)) in labels and code == str(int(code)):  # just one of a series
            del found[code]
    if not found or (len(found) > 4 and sum(code[0] == "-" for code in found) > len(labels) / 5):
        return []
    ties = edges_from_keys(distinct(edge_keys(pairs[np.minimum(*pairs.T) >= 0])))
    partners = np.bincount(ties.ravel(), minlength=len(labels))
    hub = max(np.sort(partners)[-3:][0], 3 * np.median(partners), 3)
    named = np.setdiff1d(pairs[:, 1], [-1, *map(labels.index, found)])
    have_rows = np.isin(named, pairs[:, 0]).all()  # as in a survey that everyone else answered

    def is_suspect(code: str) -> bool:
        node = labels.index(code)
        if found[code] or partners[node] < 2:
            return bool(partners[node] > 1)
        is_one_sided = not (pairs == node).any(axis=0).all()
        if partners[node] >= hub and (is_one_sided or (code.isdigit() and len(code) > 2)):
            return True
        if is_one_sided and code.isdigit() and len(code) > 2 and have_rows:
            return True
        return is_one_sided and _is_unlike(code, [label for label in labels if label != code])

    return sorted(filter(is_suspect, found))


def _is_unlike(code: str, others: list[str]) -> bool:
    """Tell whether the other names are ids with digits, and this one is not shaped like them."""
    if code.isdigit():
        return all(len(other) != len(code) and re.search(r"\d", other) for other in others)
    return sum(bool(re.search(r"\d", other)) for other in others) > 0.8 * len(others)


def is_plausible(labels: list[str]) -> bool:
    """Tell whether `check_plausible` lets these names pass."""
    try:
        check_plausible(labels)
    except DoubtError:
        return False
    return True


def label_doubts(labels: list[str]) -> list[str]:
    """Return a sentence for each sign that one node has two labels, or two nodes have one."""
    joined = "\n".join(labels)
    doubts = []
    if "+" in joined and (rounded := _ROUNDED.search(joined)):
        doubts.append(
            f"Names such as {quoted(rounded[0])} were kept as text; if a spreadsheet rounded "
            "them, save the column as text, since different nodes may now share a name."
        )
    if found := [mark for mark in _PLACEHOLDERS if mark in joined and mark in labels]:
        doubts.append(
            f"{quoted(found[0])} was read as a node; empty its cells if it marks a missing value."
        )
    is_plain = joined.isascii() and "." not in joined and joined == joined.lower()
    if not is_plain and (pair := _lookalikes(labels)):
        doubts.append(
            f"Names that look alike, such as {quoted(pair[0])} and {quoted(pair[1])}, were kept "
            "as different nodes; spell them the same if they are one."
        )
    return doubts


def _lookalikes(labels: list[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0").rstrip(".")
        if (other := seen.setdefault(key, label)) != label:
            return other, label
    return None
