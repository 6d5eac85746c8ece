"""Node labels: their natural order, and how the nodes of two graphs pair up."""

import os
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted

Labels = tuple[Hashable, ...]
Key = Mapping[str, Hashable]
"""From pseudonym to real label."""

_DIGITS = re.compile(r"[0-9]+")


def natural_order(labels: Sequence[Hashable]) -> Array:
    """Return the positions that sort labels as people do: `n2` before `n10`."""
    if all(isinstance(label, int | np.integer) for label in labels):
        values = np.array(labels)
        # NumPy falls back on floats, which lose digits, when no one integer type holds them all.
        exact = np.array(labels, object) if values.dtype.kind == "f" else values
        return np.argsort(exact, kind="stable")
    texts = list(map(str, labels))
    # Labels such as `n17` or `anon-0017` differ in one last number alone.
    stem = len(os.path.commonprefix(texts).rstrip("0123456789"))  # noqa: RUF071
    tails = [text[stem:] for text in texts] if stem else texts
    joined = "".join(tails)
    if joined.isascii() and joined.isdigit() and all(tails) and max(map(len, tails)) < 19:
        numbers = np.fromiter(map(int, tails), np.int64, len(tails))
        order = np.argsort(numbers)
        if np.diff(numbers[order]).all():
            return order
    keys: list[Any] = [_DIGITS.sub(_sortable, text.casefold()) for text in texts]
    if len(set(keys)) < len(keys):  # only ties need tuples, which sort slowly
        keys = list(zip(keys, texts, (type(label).__name__ for label in labels), strict=True))
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)


def _sortable(match: re.Match[str]) -> str:
    # The length comes first, so numbers of any size compare as text.
    digits = match[0].lstrip("0")
    return f"0{len(digits):07}{digits}"


def positions_in(labels: Labels, others: Labels) -> Array:
    """Return, for each of `others`, its position in `labels` or -1. Labels count as text."""
    if labels == others:
        return np.arange(len(labels))
    position = {str(label): index for index, label in enumerate(labels)}
    return np.array([position.get(str(label), -1) for label in others], np.int64)


def pair_up(labels: Labels, others: Labels, key: Key | None = None) -> Array:
    """Return, for each of `others`, the position of the same node in `labels`.

    A number also pairs with its text, since a graph that went through a file has text labels.
    """
    if key is not None:
        if not hasattr(key, "get"):
            raise InputError("key must be a dictionary from pseudonym to label, not a file's name.")
        others = tuple(key.get(other, other) for other in others)  # type: ignore[call-overload]
    if labels is others or labels == others:
        return np.arange(len(labels))
    if len(labels) != len(others):
        raise InputError(
            f"The two do not have the same nodes: one has {len(labels):,}, "
            f"the other {len(others):,}."
        )
    for mine, theirs in ((labels, others), (tuple(map(str, labels)), tuple(map(str, others)))):
        position = {label: index for index, label in enumerate(mine)}
        if len(position) == len(mine) and position.keys() == set(theirs):
            return np.array([position[label] for label in theirs], np.int64)
    stranger = next((label for label in theirs if label not in position), None)
    cause = "two nodes share a label" if stranger is None else f"only one has {quoted(stranger)}"
    raise InputError(
        f"The two do not have the same nodes: {cause}. If one carries pseudonyms, pass their key."
    )
