"""Refusing a file that can be read in more than one way."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from eprealize.errors import InputError


class Choice(NamedTuple):
    """A way to read a file, in words, and the fields of `ReadOptions` that ask for it."""

    words: str
    options: Mapping[str, Any]


LITERAL = Choice("one edge per row, with every name as it stands", {"format": "edgelist"})
NEIGHBOURS = Choice("a node and its neighbours in each row", {"format": "neighbours"})


class DoubtError(InputError):
    """No reading clearly wins, or the winner is implausible. `choices` has the likeliest first."""

    def __init__(self, cause: str, *choices: Choice) -> None:
        super().__init__(cause, *choices)
        self.cause, self.choices = cause, choices

    def __str__(self) -> str:
        return self.worded(lambda name, value: f"{name} to {value}")

    def worded(self, setting: Callable[[str, str], str]) -> str:
        """Return the cause and the ways out, given the words for an option at a value."""
        ways = (
            " and ".join(setting(name, shown(value)) for name, value in options.items())
            + f" for {words}"
            for words, options in self.choices
        )
        return f"{self.cause} Set {'; or set '.join(ways)}."


def shown(value: object) -> str:
    """Return an option's value as it is typed on the command line."""
    if not isinstance(value, tuple):
        return str(value)
    ends = ("+".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in value)
    return ",".join(ends) or "none"
