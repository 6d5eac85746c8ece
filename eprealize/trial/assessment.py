"""Whether a release is within its limits, and what it is good for."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from eprealize.graph.model import Graph
from eprealize.privacy.audit import Audit, audit, exposed_count
from eprealize.privacy.limits import RiskLimits, broken
from eprealize.privacy.scoring import Score, best_outsider, scores
from eprealize.privacy.values import ValueGuess
from eprealize.release.model import Release
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.model import Row, Trial, risk_row
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import topic_errors

MOST_SAMPLES = 5


class Verdict(NamedTuple):
    """`row` has the figures that limits bind, and the means of `topic_errors`."""

    release: Release
    limits: RiskLimits
    audit: Audit
    row: Row

    @property
    def broken(self) -> list[str]:
        """The limits that the release passes."""
        return broken(self.limits, self.row)


def audited(trial: Trial, _original: Graph) -> Row:
    """Return all that the attacks find, as a row."""
    return {"audit": audit(trial.attack_input)}


@dataclass(frozen=True)
class Insider:
    """Measures the insider who has a share `known` of the edges."""

    known: float

    def __call__(self, trial: Trial, _original: Graph) -> Row:
        return {"score": next(scores(trial.attack_input._replace(known=self.known), ["insider"]))}


def verdict_jobs(recipe: Recipe, seed: int, count: int) -> list[Job]:
    """Return what a verdict needs. The attacks always have one seed, so that they agree."""
    return [
        Job(audited, recipe, None, 1),
        Job(topic_errors, recipe, seed, min(count, MOST_SAMPLES)),
    ]


def verdict_of(runner: JobRunner, jobs: list[Job], limits: RiskLimits) -> Verdict:
    """Return the verdict from `verdict_jobs`, and do now whatever is left of them."""
    attacked, sampled = map(runner.finished, jobs)
    found, release = attacked[0]["audit"], runner.trial(jobs[0].recipe).release
    row = predicted_row(release) | pd.DataFrame(sampled).mean().to_dict()
    row |= attack_row(row["certain_edges"] + found.proved, found.scores, found.values)
    if release.budget:  # the predictions take noisy counts as exact, so the measurements count
        row |= {"best_guess": row["scored_guess"], "predicted_overlap": row["overlap"]}
        limits = {name: most for name, most in limits.items() if name != "max_unique"}
    return Verdict(release, limits, found, row)


def predicted_row(release: Release) -> Row:
    """Return the figures that limits bind, as far as they follow from the release alone."""
    row = risk_row(release)
    return row | {"unique_share": row["unique_nodes"] / release.n_nodes}


def attack_row(proved: int, found: list[Score], values: list[ValueGuess]) -> Row:
    """Return the other figures that limits bind."""
    return {
        "scored_guess": best_outsider(found).found,
        "gain": max(score.gain for score in found),
        "proved_edges": proved,
        "exposed_nodes": exposed_count(values),
    }
