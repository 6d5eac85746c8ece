"""The ways to make synthetic graphs, under the names that sweeps take and give."""

from dataclasses import replace
from typing import NamedTuple

from eprealize.errors import one_of
from eprealize.partition.crowding import CROWD
from eprealize.release.counts import COUNTS
from eprealize.trial.baselines import BASELINES
from eprealize.trial.recipe import Recipe


class Method(NamedTuple):
    """The part of a recipe that a method's name decides."""

    kind: str
    is_steered: bool = False
    baseline: str = ""


METHODS = {
    **{kind: Method(kind) for kind in COUNTS},
    **{f"{kind}-steered": Method(kind, is_steered=True) for kind in COUNTS},
    **{name: Method(baseline.kind, baseline=name) for name, baseline in BASELINES.items()},
}
STEERED_KEEP = ("triangles", "components")
"""What a steered method keeps unless it is told."""
PRIVATE = "private"
"""The method of a private release. It is not among `METHODS`, so that no sweep draws one."""
PAPER_METHODS = ("profile", "quotient", "sbm", "configuration", "havel-hakimi")
_NAMES = {method: name for name, method in METHODS.items()}


def method_name(kind: str, is_steered: bool, baseline: str = "") -> str:
    """Return the name of a method."""
    return _NAMES[Method(kind, is_steered, baseline)]


def method_of(recipe: Recipe) -> str:
    """Return the name of the method that a recipe belongs to."""
    if recipe.budget:
        return PRIVATE
    return method_name(recipe.kind, bool(recipe.keep or recipe.attributes), recipe.baseline)


def varied(recipe: Recipe, method: str, epsilon: int | None) -> Recipe:
    """Return a recipe for another method and tolerance, less the options that it ignores."""
    if recipe.budget and method == PRIVATE:
        return replace(recipe, crowd=0, blur=False, households="")
    kind, is_steered, baseline = METHODS[one_of("method", method, METHODS)]
    if baseline and BASELINES[baseline].own_roles:
        return Recipe(kind, None, baseline=baseline)
    recipe = replace(recipe, kind=kind, epsilon=epsilon, baseline=baseline, given=None)
    recipe = replace(recipe, roles_from=0, earlier=()).with_crowd(CROWD)
    if not is_steered:
        return replace(recipe, keep=(), attributes=())
    return recipe if recipe.keep or recipe.attributes else replace(recipe, keep=STEERED_KEEP)


DEGREES_ONLY = varied(Recipe(), "configuration", None)
"""Releases each node's degree and nothing else: the yardstick for risk and utility."""
