"""The pieces of language that every layer needs."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

_STROKED = str.maketrans("øłđħı", "oldhi")  # Unicode gives these no separate accent


class Term(NamedTuple):
    """`meaning` is one line for a reader who is no mathematician."""

    name: str
    meaning: str


class Note(str):
    """A sentence that code can act on too: by its `code` and `values`, never by its words."""

    code: str
    values: dict[str, Any]

    def __new__(cls, words: str, code: str = "", **values: Any) -> Self:
        note = super().__new__(cls, words)
        note.code, note.values = code, values
        return note


def noted(sentences: Iterable[str], code: str) -> list[Note]:
    """Return the notes with this code."""
    return [note for note in sentences if isinstance(note, Note) and note.code == code]


def listed(items: Sequence[str]) -> str:
    """Return items as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    """Return "1 loop" or "2 loops"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def people(count: int) -> str:
    """Return "1 person" or "1,200 people"."""
    return f"{count:,.0f} {'person' if count == 1 else 'people'}"


def duration(seconds: int) -> str:
    """Return "5 minutes" or "1 hour"."""
    units = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
    return next(counted(seconds // n, unit) for unit, n in units.items() if not seconds % n)


def folded(name: str) -> str:
    """Return a name without case and accents, to search by."""
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_STROKED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
