"""The errors that a user can cause, and the argument checks that raise them."""

from collections.abc import Collection, Iterable
from numbers import Integral, Real


class EprealizeError(Exception):
    """Base of every error that eprealize raises on purpose."""


class InputError(EprealizeError, ValueError):
    """A file or an argument cannot be used. The message names the cause."""


class NotRealizableError(EprealizeError):
    """No simple graph fits. `layer` is the pair of blocks, `condition` the rule that fails."""

    def __init__(self, layer: tuple[int, int], condition: str, directed: bool = False) -> None:
        super().__init__(*((layer, condition, True) if directed else (layer, condition)))
        self.layer = layer
        self.condition = condition

    def __str__(self) -> str:
        a, b = self.layer
        across = f"from block {a} to block {b}" if self.args[2:] else f"between blocks {a} and {b}"
        place = f"inside block {a}" if a == b else across
        return f"No graph fits the layer {place}: {self.condition}."


class BrokenSampleError(EprealizeError):
    """A sample does not have its release's counts. That is a fault of ours, and never a user's."""

    def __str__(self) -> str:
        return (
            "A sample did not have the counts of its release, and was thrown away. That is a fault "
            "in eprealize: please report it. Another seed may get round it."
        )


class UnsavedCodeWarning(RuntimeWarning):
    """Compiled code could not be kept, so the next start compiles it again."""


class OnlyGraphWarning(UserWarning):
    """A release has one graph, so its samples hide nothing."""


class WeakBudgetWarning(UserWarning):
    """A privacy budget is so large that it bounds little."""


def whole_number(name: str, value: object, least: int = 0) -> int:
    """Return `value` if it is an integer of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {quoted(value)}.")
    return int(value)


def number_between(name: str, value: object, low: float, high: float = 2.0**53) -> float:
    """Return `value` if it is a number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= value <= high:  # type: ignore[operator]
        span = f"from {low:g} to {high:g}" if high < 2.0**53 else f"of {low:g} or more"
        raise InputError(f"{name} must be a finite number {span}, not {quoted(value)}.")
    return float(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value` if it is among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}.")
    return value


def quoted(value: object) -> str:
    """Return a user's value, short enough for a message and free of control characters."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "…"


def no_character(error: UnicodeEncodeError) -> InputError:
    """Return the error for a lone surrogate, which JSON and Python allow and no other file does."""
    return InputError(
        f"A label holds {quoted(error.object[error.start])}, which is not a character."
    )


def check_characters(texts: Iterable[object]) -> None:
    """Refuse labels that cannot be shown or written."""
    try:
        "".join(map(str, texts)).encode()
    except UnicodeEncodeError as error:
        raise no_character(error) from None
