"""One setting tried on one graph. Sweeps, pages and reports all get their figures from here."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from eprealize.graph import Graph, degrees
from eprealize.memo import memoized
from eprealize.partition.finding import find_partition
from eprealize.partition.model import Partition
from eprealize.privacy.overlap import edge_overlap
from eprealize.privacy.risk import Risk, assess_risk
from eprealize.realization.sampling import sample
from eprealize.release.making import make_release
from eprealize.release.model import Release
from eprealize.utility.score import compare

Row = dict[str, Any]


@dataclass(frozen=True)
class Setting:
    """How synthetic graphs come about. `method` is a kind of release."""

    method: str
    epsilon: int
    selector: str = "balanced"


def degrees_only(graph: Graph) -> Setting:
    """Return the setting with one block, which releases each node's degree and nothing else."""
    return Setting("profile", int(degrees(graph).max()))


@dataclass(frozen=True, eq=False)
class Trial:
    """A setting on a graph. Each stage is computed when first asked for, and then kept."""

    graph: Graph
    setting: Setting

    @property
    @memoized
    def partition(self) -> Partition:
        """The roles."""
        return find_partition(self.graph, self.setting.epsilon)

    @property
    @memoized
    def release(self) -> Release:
        """What would be published, under the real labels."""
        return make_release(self.graph, self.partition, self.setting.method)

    @property
    def risk(self) -> Risk:
        """What the release gives away."""
        return assess_risk(self.release)

    def samples(self, count: int, seed: int, threads: int | None = None) -> Iterator[Graph]:
        """Yield synthetic graphs. The first ones do not depend on `count`."""
        selector = self.setting.selector
        return sample(self.release, count, seed=seed, selector=selector, threads=threads)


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
    """Return one sample's overlap and utility, the predicted risk, and the utility's errors."""
    utility = compare(trial.graph, synthetic)
    return {
        "overlap": edge_overlap(trial.graph, synthetic),
        "utility": utility.score,
        **predicted(trial),
        **{f"{name}_error": error for name, error in utility.errors.items()},
    }
