"""Whether a release is within its limits, and what it is good for."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eprealize.graph.model import Graph, has_log
from eprealize.privacy.audit import Audit, Findings, audit, exposed_count
from eprealize.privacy.joint import Joint
from eprealize.privacy.limits import RiskFigures, RiskLimits, binding, broken
from eprealize.privacy.person import person_of
from eprealize.privacy.scoring import scores
from eprealize.release.model import Release
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.model import Row, Trial, risk_row
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import mean_errors, time_errors, topic_errors

MOST_SAMPLES = 5
_SAMPLED_EDGES = 12_000  # the larger a graph, the less its samples vary


class Verdict(NamedTuple):
    """The limits bind `figures`. `row` has their parts, and the means of `topic_errors`."""

    release: Release
    limits: RiskLimits
    audit: Audit
    figures: RiskFigures
    row: Row
    joint: Joint
    lifted: RiskLimits  # set, but not for such a release

    @property
    def broken(self) -> list[str]:
        """The limits that are not known to hold."""
        return broken(self.limits, self.figures)


def assessed_count(graph: Graph) -> int:
    """Return on how many samples a setting is judged, however many are handed over."""
    return min(math.ceil(_SAMPLED_EDGES / max(graph.n_edges, 1)), MOST_SAMPLES)


def audited(trial: Trial, _original: Graph) -> Row:
    """Return all that the attacks find, as a row."""
    return {"audit": audit(trial.attack_input, trial.findings)}


@dataclass(frozen=True)
class Insider:
    """Measures the insider who has a share `known` of the edges."""

    known: float

    def __call__(self, trial: Trial, _original: Graph) -> Row:
        return {"score": next(scores(trial.attack_input._replace(known=self.known), ["insider"]))}


@dataclass(frozen=True)
class AboutNode:
    """Measures what the releases tell about one node."""

    node: int

    def __call__(self, trial: Trial, _original: Graph) -> Row:
        return {"person": person_of(trial.attack_input, trial.joint, self.node)}


def verdict_jobs(graph: Graph, recipe: Recipe, seed: int) -> list[Job]:
    """Return what a verdict needs. The attacks always have one seed, so that they agree."""
    jobs = [Job(audited, recipe, None, 1), Job(topic_errors, recipe, seed, assessed_count(graph))]
    return [*jobs, Job(time_errors, recipe, seed, 1)] if has_log(graph) else jobs


def verdict_of(
    runner: JobRunner, recipe: Recipe, seed: int, limits: RiskLimits, audience: str | None = None
) -> Verdict:
    """Return the verdict from `verdict_jobs`, and do now whatever is left of them."""
    attacked, *sampled = map(runner.finished, verdict_jobs(runner.graph, recipe, seed))
    found, trial = attacked[0]["audit"], runner.trial(recipe)
    release = trial.release
    row = predicted_row(release, trial.joint) | topic_row(sampled)
    row |= attack_row(row["certain_edges"], found.findings)
    if release.budget:  # the predictions take noisy counts as exact, so the measurements count
        row |= {"best_guess": row["scored_guess"], "predicted_overlap": row["overlap"]}
    applying = binding(limits, audience, runner.graph, release, trial.joint)
    lifted = {name: bound for name, bound in limits.items() if name not in applying}
    return Verdict(release, applying, found, RiskFigures.of(row), row, trial.joint, lifted)


def topic_row(sampled: Iterable[Sequence[Row]]) -> Row:
    """Return the mean errors, from the rows of all of `verdict_jobs` but the first."""
    return {name: mean for rows in sampled for name, mean in mean_errors(rows).items()}


def predicted_row(release: Release, joint: Joint) -> Row:
    """Return the figures that limits bind, as far as they need no attack."""
    return risk_row(release) | {
        "best_guess": joint.best_guess,
        "unique_nodes": joint.n_unique,
        "unique_share": joint.n_unique / release.n_nodes,
        "crowd": joint.crowd,
        "small_differences": len(joint.differences),
    }


def attack_row(certain: int, found: Findings) -> Row:
    """Return the other figures that limits bind."""
    return {
        "scored_guess": found.best_guess,
        "gain": math.nan if found.untried else float(np.max([s.gain for s in found.scores])),
        "proved_edges": certain + found.proved + found.proved_jointly,
        "exposed_nodes": exposed_count(found.values),
    }
