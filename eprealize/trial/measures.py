"""What can be measured on a sample besides its score. Each measure gives one row."""

import zlib
from dataclasses import dataclass
from statistics import fmean

import pandas as pd

from eprealize.graph.model import Graph
from eprealize.partition.model import Partition
from eprealize.privacy.overlap import MATCHINGS, edge_overlap
from eprealize.progress import steps
from eprealize.trial.model import Row, Trial, risk_row, scored
from eprealize.trial.recipe import Recipe
from eprealize.utility.diffusion import StepErrors, diffusion_error, lifted_error
from eprealize.utility.unscored import agreement, unscored

SHORT_STEPS = (1, 2, 3, 4, 5)
LONG_STEPS = (2, 4, 8, 16, 32)
STEPS = tuple(sorted({*SHORT_STEPS, *LONG_STEPS}))


def matched(trial: Trial, synthetic: Graph) -> Row:
    """Return the overlap under each matching, beside the predictions."""
    seed = zlib.crc32(synthetic.edges.tobytes())  # the sample picks its own shuffle
    overlaps = {
        f"overlap_{matching}": edge_overlap(
            trial.graph, synthetic, matching, partition=trial.partition, seed=seed
        )
        for matching in MATCHINGS
    }
    return overlaps | risk_row(trial.release)


def measured_overlap(trial: Trial) -> float:
    """Return the mean overlap of the samples that the dashboard shows by default."""
    samples = steps(trial.samples(5, 1), 5, "Measuring the overlap")
    return fmean(edge_overlap(trial.graph, synthetic) for synthetic in samples)


def outside_score(trial: Trial, synthetic: Graph) -> Row:
    """Return the figures that neither the score nor steering looks at."""
    return unscored(synthetic) | agreement(trial.graph, synthetic)


def side_effects(trial: Trial, synthetic: Graph) -> Row:
    """Return the score's figures together with those that steering does not aim at."""
    diffusion = diffusion_row(trial.graph, synthetic, trial.partition)
    return scored(trial, synthetic) | unscored(synthetic) | diffusion


def diffusion_row(original: Graph, synthetic: Graph, partition: Partition) -> Row:
    """Return the diffusion error at each of `STEPS`."""
    return _by_step(diffusion_error(original, synthetic, partition, STEPS))


def lifted_row(original: Graph, partition: Partition) -> Row:
    """Return the lifted quotient's error at each of `STEPS`."""
    return _by_step(lifted_error(original, partition, STEPS))


@dataclass(frozen=True)
class Diffusion:
    """Measures diffusion from the roles of `setting`, whichever method made the sample."""

    recipe: Recipe

    def __call__(self, trial: Trial, synthetic: Graph) -> Row:
        roles = trial if trial.recipe == self.recipe else Trial(trial.graph, self.recipe)
        return diffusion_row(trial.graph, synthetic, roles.partition)


def average_ranks(errors: pd.DataFrame) -> pd.Series:
    """Return each row's mean rank over the columns. The lowest error ranks 1, and ties share."""
    return errors.round(9).rank().mean(axis=1)


def _by_step(errors: StepErrors) -> Row:
    row = {f"diffusion_{step}": error for step, error in zip(STEPS, errors, strict=True)}
    return {**row, "diffusion_is_estimate": errors.is_estimate}
