"""Results that live as long as the immutable object that they were computed from."""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar

Owner = TypeVar("Owner")
Result = TypeVar("Result")


def memoized(compute: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Keep the result on the argument itself, so that no global cache holds a user's graph."""

    @wraps(compute)
    def lookup(owner: Owner) -> Result:
        memo = _memo(owner)
        if lookup not in memo:
            memo[lookup] = compute(owner)
        return memo[lookup]

    return lookup


def once(compute: Callable[..., Result]) -> Callable[..., Result]:
    """Like `memoized`, for long work: further arguments are a key, and a second thread waits."""

    @wraps(compute)
    def lookup(owner: object, *key: Hashable) -> Result:
        lock, results = _memo(owner).setdefault((lookup, *key), (threading.Lock(), []))
        with lock:
            if not results:
                results.append(compute(owner, *key))
        return results[0]

    return lookup


def remember(lookup: Callable[[Owner], object], owner: Owner, result: object) -> None:
    """Set what a memoized function returns for an object."""
    _memo(owner)[lookup] = result


def without_memo(owner: object) -> dict[str, object]:
    """Return the state to pickle: the fields alone."""
    return {name: value for name, value in vars(owner).items() if name != "_memo"}


def _memo(owner: object) -> dict[Hashable, Any]:
    return vars(owner).setdefault("_memo", {})
