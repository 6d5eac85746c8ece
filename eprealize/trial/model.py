"""One recipe tried on one graph. Sweeps, pages and reports all get their figures from here."""

import secrets
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

from eprealize.errors import InputError, whole_number
from eprealize.graph.model import Graph
from eprealize.memo import memoized, once
from eprealize.partition.crowding import CROWD
from eprealize.partition.finding import find_partition
from eprealize.partition.model import Partition, profile_of
from eprealize.privacy.attack_input import AttackInput
from eprealize.privacy.audit import Findings, findings_of
from eprealize.privacy.figures import FIGURES
from eprealize.privacy.joint import Joint, joint_of
from eprealize.privacy.overlap import edge_overlap
from eprealize.privacy.predicted_risk import Risk, assess_risk
from eprealize.privacy.scoring import best_guess
from eprealize.realization.sampling import draw
from eprealize.release.blurring import new_secret
from eprealize.release.kept import checked_keep, usable
from eprealize.release.making import largest_crowd, made, release_like
from eprealize.release.model import Release, counts_of, exactness_of
from eprealize.release.summarizing import Asked
from eprealize.trial.baselines import BASELINES
from eprealize.trial.groups import groups_of
from eprealize.trial.recipe import Recipe
from eprealize.utility.score import compare

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Trial:
    """A recipe on a graph: its roles, its release, its risk and its samples.

    Each stage is computed when first asked for, and then kept. So a trial costs nothing to make,
    and whoever holds the same one shares the work. Trials with one `secret` blur alike.
    """

    graph: Graph
    recipe: Recipe
    secret: bytes = field(default_factory=new_secret, repr=False)

    @property
    @memoized
    def partition(self) -> Partition:
        """The roles."""
        graph, recipe = self.graph, self.recipe
        if recipe.given or recipe.roles_from:
            given = self.release
            profile = counts_of(given).matrix
            if exactness_of(given).has_real_roles:
                profile = profile_of(graph, given.blocks)
            blocks, epsilon = given.blocks, int(given.epsilon)
            return Partition(given.labels, blocks, epsilon, profile, given.origin, 0 * blocks)
        if recipe.baseline and (own_roles := BASELINES[recipe.baseline].own_roles):
            return own_roles(graph, 1)
        initial = groups_of(graph, recipe.groups) if recipe.groups else None
        least = max(recipe.min_block, self._crowd) if recipe.has_crowds else recipe.min_block
        return find_partition(graph, recipe.epsilon, initial=initial, min_block=least)

    @property
    @memoized
    def released_roles(self) -> Partition:
        """The roles that the release has. Crowds may have pooled a few more of them."""
        blocks, origin = self.release.blocks, self.release.origin
        if self.release.n_blocks == self.partition.n_blocks:
            return self.partition
        counts = profile_of(self.graph, blocks)
        return replace(self.partition, blocks=blocks, _counts=counts, origin=origin)

    @property
    def _crowd(self) -> int:
        """Sweeps and advice make do on a tiny graph. A limit on the smallest crowd then fails."""
        return min(self.recipe.crowd or CROWD, largest_crowd(self.graph))

    @property
    @memoized
    def release(self) -> Release:
        """What would be published, under the real labels."""
        if self.recipe.given:
            return self.recipe.given
        kind, keep, attributes = self.recipe.kind, self.recipe.keep, self.recipe.attributes
        # A sweep has other settings, and a page shows one while it is being chosen.
        keep = usable(keep, len(attributes), self.recipe.blur)
        if number := self.recipe.roles_from:
            return release_like(self.graph, self._model(number), kind, keep, attributes)
        roles, keep = self.partition, checked_keep(self.graph, keep)
        asked = Asked(
            roles.epsilon,
            roles._min_block,
            keep,
            attributes,
            self._crowd,
            self.recipe.blur,
            self.recipe.households,
        )
        earlier = [each.release for each in self.recipe.earlier]
        return made(self.graph, roles, kind, asked, self.secret, earlier)

    def _model(self, number: int) -> Release:
        for earlier in self.recipe.earlier[number - 1 : number]:
            if exactness_of(earlier.release).has_real_roles:
                return earlier.release
        raise InputError(f"There is no ordinary earlier release {number} to take roles from.")

    @property
    def risk(self) -> Risk:
        """What the release gives away."""
        return assess_risk(self.release)

    @property
    @memoized
    def joint(self) -> Joint:
        """What it gives away together with the earlier releases."""
        return joint_of(self.graph, self.release, self.recipe.earlier)

    @property
    @once
    def attack_input(self) -> AttackInput:
        """What the attackers get, with the vote if the release is steered. That takes a while."""
        return AttackInput.of(self.graph, self.release).after(self.recipe.earlier)

    @property
    @once
    def findings(self) -> Findings:
        """What the attacks that limits bind find. Trials that share a release share these."""
        known = _findings_by_release(self.graph).setdefault(self.release, {})
        if (earlier := self.joint.others) not in known:
            known[earlier] = findings_of(self.attack_input)
        return known[earlier]

    @property
    @memoized
    def scored_guess(self) -> float:
        """The share of the real edges that the best outsider finds from this release alone."""
        return best_guess(self.attack_input._replace(earlier=()))

    def samples(self, count: int, seed: int, threads: int | None = None) -> Iterator[Graph]:
        """Yield synthetic graphs. The first ones do not depend on `count`."""
        if self.recipe.baseline:
            return BASELINES[self.recipe.baseline].draw(self.release, count, seed, threads)
        return draw(self.release, count, seed, self.recipe.selector, threads)


@memoized
def _findings_by_release(_graph: Graph) -> WeakKeyDictionary[Release, dict[Hashable, Findings]]:
    return WeakKeyDictionary()


Measure = Callable[[Trial, Graph], Row]
"""From a trial and one of its samples to figures."""


def chosen_seed(seed: int | None) -> int:
    """Return the given seed, or a fresh one."""
    return secrets.randbits(48) if seed is None else whole_number("seed", seed)


def risk_row(release: Release) -> Row:
    """Return the figures that follow from the release alone."""
    risk = assess_risk(release)
    first, *others = [(figure.column, figure.value(risk)) for figure in FIGURES.values()]
    uniform, bound = ("uniform_overlap", risk.uniform_overlap), risk.is_lower_bound
    return dict([("blocks", release.n_blocks), first, uniform, *others], is_lower_bound=bound)


def scored(trial: Trial, synthetic: Graph) -> Row:
    """Return one sample's overlap and utility, the risk, scalars and errors."""
    utility = compare(trial.graph, synthetic)
    return {
        "overlap": edge_overlap(trial.graph, synthetic),
        "utility": utility.score,
        **risk_row(trial.release),
        **utility.synthetic,
        **{f"{name}_error": error for name, error in utility.errors.items()},
        "missed_targets": len(synthetic.notes),
        "scored_guess": trial.scored_guess,
        "crowd": trial.release.crowd,
        "plotted_guess": float(
            exactness_of(trial.release).figure(trial.risk.best_guess, trial.scored_guess)
        ),
    }
