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
        if compute not in memo:
            memo[compute] = compute(owner)
        return memo[compute]

    return lookup


def without_memo(owner: object) -> dict[str, object]:
    """Return the state to pickle: the fields alone."""
    return {name: value for name, value in vars(owner).items() if name != "_memo"}
