"""The budget of a private release: what it promises, and on what it was spent."""

import math
from numbers import Real
from typing import Any, NamedTuple

from eprealize.errors import InputError, one_of, quoted
from eprealize.release.file_fields import field_of

STEPS = {
    "degrees": "Each node's degree",
    "groups": "Each node's choice of a group",
    "mixing": "The edges between each two roles",
    "triangles": "The number of triangles",
}
WEAK = 10
"""Above this budget, the guarantee bounds next to nothing."""
VOIDED = "An ordinary release of the same graph, or any exact figure about it, voids the guarantee."
NOT_COVERED = (
    "It covers one link at a time. A person's links taken together, such as whether they have "
    "many, are covered far less.",
    "It does not cover attributes, or who is in the network: the nodes are released exactly.",
    "Links that can be guessed from the overall pattern can still be guessed, such as one between "
    "two hubs.",
    "Looking at results on the real graph and then choosing a budget, a draw or whether to publish "
    "is not covered.",
    VOIDED,
)
_LEAST, _MOST = 1e-250, 1e250  # beyond these, a noise's scale is no longer a finite number


class Spent(NamedTuple):
    """One of `STEPS`, the budget that it took, and the scale of its noise."""

    step: str
    budget: float
    scale: float


def factor(budget: float) -> str:
    """Return e to the power of a budget."""
    times = math.exp(min(budget, 30))
    if times > 1e9:
        return "over a billion"
    decimals = 0 if times >= 10 else 1 if times >= 2 else 2
    return f"{max(times, 1.01):,.{decimals}f}"


def meaning(budget: float) -> str:
    """Return what a budget promises."""
    promise = (
        f"With a budget of {budget:g}, whatever an attacker knows, the release moves their odds on "
        f"any one link by at most {factor(budget)} times."
    )
    return f"{promise} Above {WEAK}, that promises next to nothing." if budget > WEAK else promise


def checked_budget(budget: object, name: str = "budget") -> float:
    """Return a budget if it is a positive, finite number."""
    if isinstance(budget, bool) or not isinstance(budget, Real) or not 0 < budget < math.inf:  # type: ignore[operator]
        raise InputError(f"{name} must be a positive, finite number, not {quoted(budget)}.")
    if not _LEAST <= budget <= _MOST:  # type: ignore[operator]
        raise InputError(f"{name} is too extreme to compute with: {quoted(budget)}.")
    return float(budget)


def checked_spending(fields: dict[str, Any]) -> tuple[float, tuple[Spent, ...]]:
    """Return the budget of a release file, and its steps."""
    budget, steps = checked_budget(fields["budget"], '"budget"'), field_of(fields, "spent", list)
    if not steps or not all(isinstance(step, dict) for step in steps):
        raise InputError('"spent" must list the steps that took the budget.')
    spent = tuple(
        Spent(
            one_of('"step"', step.get("step"), STEPS),
            *(_positive(step, n) for n in Spent._fields[1:]),
        )
        for step in steps
    )
    if sum(step.budget for step in spent) > budget:
        raise InputError('The steps in "spent" take more than its "budget".')
    return budget, spent


def _positive(step: dict[str, Any], name: str) -> float:
    if type(value := step.get(name)) not in (int, float) or not 0 < value < 1e300:  # type: ignore[operator]
        raise InputError(f'Each step in "spent" needs a positive "{name}".')
    return float(step[name])
