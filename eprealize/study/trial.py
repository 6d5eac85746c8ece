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
from eprealize.release.making import KEEPABLE, make_release
from eprealize.release.model import KINDS, Release, selected_profile
from eprealize.study.baselines import BASELINES, FROM_DEGREES, baseline_samples
from eprealize.study.groups import groups_of
from eprealize.utility.score import compare

Row = dict[str, Any]
STEERED = tuple(f"{kind}-steered" for kind in KINDS)
METHODS = (*KINDS, *BASELINES)
"""Those of the paper."""
SERIES = (*KINDS, *STEERED, *BASELINES)


@dataclass(frozen=True)
class Setting:
    """How synthetic graphs come about. `method` is a kind of release, or a baseline.

    The baselines that use degrees alone have no tolerance. `groups` is one of `groupings`, if any.
    """

    method: str
    epsilon: int | None
    selector: str = "balanced"
    keep: tuple[str, ...] = ()
    groups: str = ""
    min_block: int = 1

    @property
    def series(self) -> str:
        """The one of `SERIES` that this setting belongs to."""
        return f"{self.method}-steered" if self.keep else self.method

    def varied(self, series: str, epsilon: int | None) -> "Setting":
        """Return this setting for another of `SERIES`, less the options that it ignores."""
        if one_of("method", series, SERIES) in FROM_DEGREES:
            return Setting(series, None)
        keep = (self.keep or tuple(KEEPABLE)) if series in STEERED else ()
        return replace(self, method=series.removesuffix("-steered"), epsilon=epsilon, keep=keep)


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
        graph, setting = self.graph, self.setting
        epsilon = int(degrees(graph).max()) if setting.epsilon is None else setting.epsilon
        initial = groups_of(graph, setting.groups) if setting.groups else None
        return find_partition(graph, epsilon, initial=initial, min_block=setting.min_block)

    @property
    @memoized
    def release(self) -> Release:
        """What would be published, under the real labels."""
        kind = "quotient" if self.setting.method in ("quotient", "sbm") else "profile"
        return make_release(self.graph, self.partition, kind, keep=self.setting.keep)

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


@dataclass(frozen=True, eq=False)
class Received(Trial):
    """A release that came without its original. `graph` is a sample that stands in for it."""

    given: Release

    @property
    def partition(self) -> Partition:
        """The release's roles, with the counts of the stand-in."""
        release, profile = self.given, selected_profile(self.given)
        return Partition(
            release.labels,
            release.blocks,
            int(release.epsilon),
            profile,
            release.origin,
            0 * release.blocks,
        )

    @property
    def release(self) -> Release:
        """The release as it came."""
        return self.given


Measure = Callable[[Trial, Graph], Row]
"""From a trial and one of its samples to figures."""


def risk_row(release: Release) -> Row:
    """Return the figures that follow from the release alone."""
    risk = assess_risk(release)
    return {
        "blocks": release.n_blocks,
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
        **risk_row(trial.release),
        **utility.synthetic,
        **{f"{name}_error": error for name, error in utility.errors.items()},
        "missed_targets": len(synthetic.notes),
    }
