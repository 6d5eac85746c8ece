"""Whether a release is within its limits, and what it is good for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eprealize.graph.model import Graph, has_log
from eprealize.privacy.audit import Audit, Findings, audit
from eprealize.privacy.joint import Joint
from eprealize.privacy.limits import RiskFigures, RiskLimits, binding, broken, lifted
from eprealize.privacy.person import person_of
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.privacy.scoring import scores
from eprealize.release.model import Release, exactness_of
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.model import Row, Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import mean_errors, time_errors, topic_errors

MOST_SAMPLES = 5
_SAMPLED_EDGES = 12_000  # the larger a graph, the less its samples vary


class Circumstances(NamedTuple):
    """What a verdict must know of the files that leave, besides the release in them."""

    limits_bind: bool = True  # or they only advise
    has_names: bool = False  # the files carry the real labels
    unmatched: tuple[str, ...] = ()  # names that were to be left out, and match nobody
    returned: tuple[str, ...] = ()  # people who were left out before, and are in again
    lacks_earlier: bool = False  # some earlier release is known of, and not counted
    question: str = ""  # what must be settled before anything leaves
    names_left: bool = False  # files with the real labels have left already

    @property
    def is_named(self) -> bool:
        """Whether a recipient may have everyone's name, from these files or from earlier ones."""
        return self.has_names or self.names_left


@dataclass(frozen=True, eq=False)
class Verdict:
    """Whether a release stays within the owner's limits, and what its samples are good for.

    A figure that could not be measured fails its limit.

    Attributes:
        limits: Those that apply to this release.
        lifted: Those that were set and do not apply, each with its bound and the reason.
        figures: What the limits bind.
        audit: All that the attackers found.
        joint: What the release tells together with the earlier ones.
        sampled: The means over some samples: utility, behaviour, overlap and each topic's error.
    """

    release: Release
    audience: str | None
    limits: RiskLimits
    lifted: Mapping[str, tuple[float, str]]
    figures: RiskFigures
    audit: Audit
    joint: Joint
    sampled: Mapping[str, float]
    circumstances: Circumstances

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
    runner: JobRunner,
    recipe: Recipe,
    seed: int,
    limits: RiskLimits,
    audience: str | None = None,
    circumstances: Circumstances | None = None,
) -> Verdict:
    """Return the verdict from `verdict_jobs`, and do now whatever is left of them."""
    attacked, *rows = map(runner.finished, verdict_jobs(runner.graph, recipe, seed))
    found: Audit = attacked[0]["audit"]
    sampled, trial = topic_row(rows), runner.trial(recipe)
    release, joint, circumstances = trial.release, trial.joint, circumstances or Circumstances()
    figures = attacked_figures(release, joint, found.findings, sampled["overlap"])
    applying = binding(limits, audience, runner.graph, release, joint)
    if circumstances.lacks_earlier:
        figures = figures._replace(differences=math.nan)
        applying = {**applying, "max_differences": 0}
    reasons = lifted(limits, audience, runner.graph, release, joint)
    exempt = {name: (limits[name], reason) for name, reason in reasons.items()}
    return Verdict(
        release, audience, applying, exempt, figures, found, joint, sampled, circumstances
    )


def topic_row(sampled: Iterable[Sequence[Row]]) -> dict[str, float]:
    """Return the mean errors, from the rows of all of `verdict_jobs` but the first."""
    return {name: mean for rows in sampled for name, mean in mean_errors(rows).items()}


def least_figures(
    release: Release, joint: Joint, guessed: float = 0, overlap: float = 0
) -> RiskFigures:
    """Return figures that the attacks can only raise. They rule a setting out, and never in.

    `guessed` is what an outsider was seen to find, and `overlap` what samples were seen to have.
    """
    risk, exactness = assess_risk(release), exactness_of(release)
    return RiskFigures(
        gain=0,
        best_guess=float(exactness.figure(joint.best_guess, guessed)),
        overlap=float(exactness.figure(risk.overlap, overlap)),
        certain_edges=len(risk.certain_edges),
        unique_share=joint.n_unique / release.n_nodes,
        exposed_nodes=0,
        crowd=joint.crowd,
        differences=len(joint.differences),
    )


def attacked_figures(
    release: Release, joint: Joint, found: Findings, overlap: float
) -> RiskFigures:
    """Return the figures that limits bind, once all attackers have had their turn."""
    least = least_figures(release, joint, found.best_guess, overlap)
    return least._replace(
        gain=found.gain,
        certain_edges=least.certain_edges + found.proved + found.proved_jointly,
        exposed_nodes=found.n_exposed,
    )
