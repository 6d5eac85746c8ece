"""One setting tried on one graph. Sweeps, pages and reports all get their figures from here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from eprealize.errors import one_of
from eprealize.graph import Graph, degrees
from eprealize.memo import memoized
from eprealize.partition.finding import find_partition
from eprealize.partition.model import Partition
from eprealize.privacy.overlap import edge_overlap
from eprealize.privacy.risk import Risk, assess_risk
from eprealize.realization.sampling import sample
from eprealize.release.making import make_release
from eprealize.release.model import KINDS, Release
from eprealize.study.baselines import BASELINES, FROM_DEGREES, baseline_samples
from eprealize.utility.score import compare

Row = dict[str, Any]
METHODS = (*KINDS, *BASELINES)


@dataclass(frozen=True)
class Setting:
    """How synthetic graphs come about. `method` is a kind of release, or a baseline.

    The baselines that use degrees alone have no tolerance.
    """

    method: str
    epsilon: int | None
    selector: str = "balanced"

    def varied(self, method: str, epsilon: int | None) -> "Setting":
        """Return this setting for another of `METHODS`, less the options that it ignores."""
        if one_of("method", method, METHODS) in FROM_DEGREES:
            return Setting(method, None)
        return replace(self, method=method, epsilon=epsilon)


DEGREES_ONLY = Setting("configuration", None)
"""Releases each node's degree and nothing else: the yardstick for risk and utility."""


@dataclass(frozen=True, eq=False)
class Trial:
    """A setting on a graph. Each stage is computed when first asked for, and then kept."""

    graph: Graph
    setting: Setting

    @property
    @memoized
    def partition(self) -> Partition:
        """The roles."""
        epsilon = self.setting.epsilon
        return find_partition(
            self.graph, int(degrees(self.graph).max()) if epsilon is None else epsilon
        )

    @property
    @memoized
    def release(self) -> Release:
        """What would be published, under the real labels."""
        kind = "quotient" if self.setting.method in ("quotient", "sbm") else "profile"
        return make_release(self.graph, self.partition, kind)

    @property
    def risk(self) -> Risk:
        """What the release gives away."""
        return assess_risk(self.release)

    def samples(self, count: int, seed: int, threads: int | None = None) -> Iterator[Graph]:
        """Yield synthetic graphs. The first ones do not depend on `count`."""
        method, selector = self.setting.method, self.setting.selector
        if method in BASELINES:
            return baseline_samples(self.release, method, count, seed, threads)
        return sample(self.release, count, seed=seed, selector=selector, threads=threads)


Measure = Callable[[Trial, Graph], Row]
"""From a trial and one of its samples to figures."""


def predicted(trial: Trial) -> Row:
    """Return the figures that follow from the release alone."""
    risk = trial.risk
    return {
        "blocks": trial.release.n_blocks,
        "predicted_overlap": risk.overlap,
        "uniform_overlap": risk.uniform_overlap,
        "best_guess": risk.best_guess,
        "certain_edges": len(risk.certain_edges),
        "unique_nodes": len(risk.unique_nodes),
        "is_lower_bound": risk.is_lower_bound,
    }


def scored(trial: Trial, synthetic: Graph) -> Row:
    """Return one sample's overlap and utility, the predicted risk, scalars and errors."""
    utility = compare(trial.graph, synthetic)
    return {
        "overlap": edge_overlap(trial.graph, synthetic),
        "utility": utility.score,
        **predicted(trial),
        **utility.synthetic,
        **{f"{name}_error": error for name, error in utility.errors.items()},
    }
