"""OpenDP's two mechanisms, and the account of what they spend by OpenDP's own privacy maps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.importing import ONE_AT_A_TIME
from eprealize.release.spending import Spent

_ROUNDING = 1 + 1e-12  # so that the shares never add up to more than the budget


@dataclass
class Account:
    """`shares` is what each step may spend, and `spent` what it did."""

    shares: dict[str, float]
    spent: list[Spent] = field(default_factory=list)

    def noisy(self, step: str, counts: Array, sensitivity: int) -> Array:
        """Add discrete Laplace noise to counts that one edge moves by `sensitivity` in all."""
        dp, integers = _opendp()
        scale = self._scale(step, sensitivity)
        mechanism = dp.m.make_laplace(integers, dp.l1_distance(T="i64"), scale)
        self.spent.append(Spent(step, mechanism.map(sensitivity), scale))
        return np.array(mechanism(counts.tolist()), float)

    def chooser(self, step: str, unit: int) -> Callable[[list[int]], int]:
        """Return a noisy maximum. Over all its calls, one edge may raise one score by `unit`."""
        dp, integers = _opendp()
        scale = self._scale(step, unit)
        upwards = dp.linf_distance(T="i64", monotonic=True)
        mechanism = dp.m.make_noisy_max(integers, upwards, dp.max_divergence(), scale)
        self.spent.append(Spent(step, mechanism.map(unit), scale / unit))
        return mechanism

    def scale_of(self, step: str) -> float:
        """Return the scale of the noise in a step that has run."""
        return next(spent.scale for spent in self.spent if spent.step == step)

    def _scale(self, step: str, sensitivity: int) -> float:
        return sensitivity / self.shares.pop(step) * _ROUNDING  # popped: no share is spent twice


def _opendp() -> tuple[Any, Any]:
    with ONE_AT_A_TIME:
        import opendp.prelude as dp

    dp.enable_features("contrib")
    return dp, dp.vector_domain(dp.atom_domain(T="i64"))
