"""What the adviser is asked."""

from typing import NamedTuple

from eprealize.graph.model import Graph
from eprealize.privacy.joint import Joint
from eprealize.privacy.limits import RiskLimits, binding
from eprealize.release.kept import OF_GROUPS, chosen_keep, usable
from eprealize.release.model import Release
from eprealize.trial.recipe import Recipe


class Aim(NamedTuple):
    """What a search ranks by, and how hard it looks."""

    scores_behaviour: bool
    attacks_in_full: bool  # whether or not a limit needs it
    sampled: int  # settings of the likeliest lane
    tries_roles: bool = True  # and not just the highest tolerance


THOROUGH, UTILITY_ALONE = Aim(True, True, 4), Aim(False, False, 6)
GLANCE = Aim(True, True, 1, tries_roles=False)


class SearchSpec(NamedTuple):
    """The question that the adviser is to answer.

    `base` has what may be kept, the attributes that must be, and the earlier releases. The search
    fills in the rest of the recipe.
    """

    limits: RiskLimits
    base: Recipe
    seed: int
    aim: Aim = THOROUGH
    audience: str | None = None
    needed: tuple[str, ...] = ()  # summaries that it may not do without

    @property
    def crowd(self) -> int:
        """The size of crowds that it asks for, or 1."""
        return int(self.limits.get("min_crowd") or 1)

    @property
    def unasked(self) -> tuple[str, ...]:
        """What it keeps by itself: with blur, all that makes each group as it really is."""
        return usable(OF_GROUPS, len(self.base.attributes), True) if self.base.blur else ()

    @property
    def keep(self) -> tuple[str, ...]:
        """All that it may keep."""
        return chosen_keep([*self.base.keep, *self.unasked])

    def binding(self, graph: Graph, release: Release, joint: Joint) -> RiskLimits:
        """Return the limits that apply to a release."""
        return binding(self.limits, self.audience, graph, release, joint)
