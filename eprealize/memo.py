"""Results that live as long as the immutable object that they were computed from."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

Owner = TypeVar("Owner")
Result = TypeVar("Result")


def memoized(compute: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Keep the result on the argument itself, so that no global cache holds a user's graph."""

    @wraps(compute)
    def lookup(owner: Owner) -> Result:
        memo = vars(owner).setdefault("_memo", {})
        if lookup not in memo:
            memo[lookup] = compute(owner)
        return memo[lookup]

    return lookup


def remember(lookup: Callable[[Owner], Result], owner: Owner, result: Result) -> None:
    """Set what a memoized function returns for an object."""
    vars(owner).setdefault("_memo", {})[lookup] = result


def without_memo(owner: object) -> dict[str, object]:
    """Return the state to pickle: the fields alone."""
    return {name: value for name, value in vars(owner).items() if name != "_memo"}
