"""Powers that have the same digits on every processor, for whatever decides a release or a sample.

NumPy's own differ in the last digit with the vector instructions at hand. Where two costs tie, or a
value is cut to a whole number, that digit would make another sample. Sums, products and square
roots are the same everywhere.
"""

from decimal import Context, Decimal, localcontext

import numpy as np

from eprealize.compiled import Array

_PRECISE = Context(prec=40)


def geometric(first: float, last: float, count: int) -> Array:
    """Return `count` numbers from `first` to `last`, each the same multiple of the one before."""
    with localcontext(_PRECISE):
        ratio, steps = Decimal(last) / Decimal(first), Decimal(max(count - 1, 1))
        return np.array([float(Decimal(first) * ratio ** (at / steps)) for at in range(count)])


def powers(base: float, exponents: Array) -> Array:
    """Return `base` to each of some whole exponents, of which few differ."""
    distinct, which = np.unique(exponents, return_inverse=True)
    with localcontext(_PRECISE):
        return np.array([float(Decimal(base) ** int(power)) for power in distinct])[which]
