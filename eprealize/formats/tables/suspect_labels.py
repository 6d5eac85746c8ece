"""Labels that are kept as they are, but probably do not mean what they say."""

import re
import unicodedata

from eprealize.errors import quoted

_PLACEHOLDERS = ("-", "?", "n/a", "N/A", "#N/A", "#REF!", "#NAME?", "#VALUE!")
_ROUNDED = re.compile(r"^\d[.,]\d+E\+\d+$", re.M | re.I)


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
