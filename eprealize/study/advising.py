"""The setting with the best utility that stays within limits on risk."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean, stdev

import pandas as pd

from eprealize.graph import Graph, check_graph, counted
from eprealize.privacy.attack import scored_attack
from eprealize.privacy.overlap import edge_overlap
from eprealize.privacy.risk import Risk
from eprealize.release.model import Release
from eprealize.study.screening import Limits, screen, shortlist, tolerances
from eprealize.study.spreading import spread
from eprealize.study.sweeping import chosen_seed
from eprealize.study.trial import Row, Setting, Trial, risk_row, scored

Progress = Callable[[float, str], object]
"""Takes the share of the work that is done, and what is under way."""


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """What `advise` found. If no setting fits, the fields describe the nearest one.

    Attributes:
        release: The release to publish, under real labels. None if no setting fits the limits.
        fits: Whether a setting fits the limits.
        epsilon: For `find_partition`. Pooling can make the release's own tolerance higher.
        min_block: For `find_partition`.
        kind: For `make_release`.
        keep: For `make_release`.
        risk: The predicted risk, which may be a lower bound.
        overlap: The mean edge overlap of fresh samples.
        utility: The mean utility of the samples on which the candidates were compared.
        candidates: A table of the settings that were sampled, best utility first.
        reason: Why this setting won, in plain sentences.
    """

    release: Release | None
    fits: bool
    epsilon: int
    min_block: int
    kind: str
    keep: tuple[str, ...]
    risk: Risk
    overlap: float
    utility: float
    candidates: pd.DataFrame
    reason: str

    def __repr__(self) -> str:
        return (
            f"<Advice: {'' if self.fits else 'nothing fits; nearest is '}{self.kind}, epsilon "
            f"{self.epsilon}, min_block {self.min_block}, keep {self.keep}, utility "
            f"{self.utility:.3f}, overlap {self.overlap:.3f}>"
        )


def advise(
    graph: Graph,
    *,
    max_overlap: float | None = None,
    max_guess: float | None = None,
    max_certain: int | None = 0,
    seed: int | None = None,
) -> Advice:
    """Search tolerance, minimum block size, release kind and steering for the best utility.

    The limits are on edge overlap and best guess, as shares, and on the number of certain edges.
    They hold for the predicted figures, for the best-guess attack scored on `graph`, and for the
    mean overlap of fresh samples plus two standard deviations. The search is not exhaustive.

    >>> advise(load_dataset("karate"), max_guess=0.55, seed=1).fits
    True
    """
    check_graph(graph)
    limits = Limits(max_overlap, max_guess, max_certain)
    return search(graph, limits, Setting("profile", 0), chosen_seed(seed), lambda *_: None)


def search(graph: Graph, limits: Limits, base: Setting, seed: int, progress: Progress) -> Advice:
    """Return `advise`'s result, for the selector and the groups of `base`."""
    starts = [replace(base, epsilon=e, keep=(), min_block=1) for e in tolerances(graph)]
    screened = []
    for done, (_, found) in enumerate(spread(graph, screen, starts), 1):
        screened += found
        progress(0.3 * done / len(starts), "Predicting the risk of many settings")
    settings = shortlist(screened, limits, graph.n_edges)
    rows: dict[Setting, Row] = {setting: {} for setting in settings}
    for done, (setting, row) in enumerate(spread(graph, partial(_sampled, seed=seed), settings), 1):
        rows[setting] = row
        progress(0.3 + 0.55 * done / len(settings), "Sampling the most promising ones")

    def excess(setting: Setting) -> float:
        return limits.excess(rows[setting], graph.n_edges)

    n_fresh = 2 + 2 * _sample_count(graph)
    fresh: dict[Setting, float] = {}
    while (best := min(rows, key=lambda s: (excess(s), -rows[s]["utility"]))) not in fresh:
        progress(0.85, "Confirming the best on fresh samples")
        samples = Trial(graph, best).samples(n_fresh, seed + 1)
        overlaps = [edge_overlap(graph, synthetic) for synthetic in samples]
        fresh[best] = fmean(overlaps)
        rows[best]["high_overlap"] = fresh[best] + 2 * stdev(overlaps)

    table = pd.DataFrame(
        {**_named(setting), **row, "fits": not excess(setting), "chosen": setting == best}
        for setting, row in rows.items()
    )
    table = table.drop(columns="high_overlap").sort_values(
        "utility", ascending=False, kind="stable"
    )
    trial, fits = Trial(graph, best), not excess(best)
    return Advice(
        release=trial.release if fits else None,
        fits=fits,
        epsilon=best.epsilon or 0,
        min_block=best.min_block,
        kind=best.method,
        keep=best.keep,
        risk=trial.risk,
        overlap=fresh[best],
        utility=rows[best]["utility"],
        candidates=table.reset_index(drop=True),
        reason=_reason(table, len(screened), n_fresh, trial.risk),
    )


def advised_setting(advice: Advice, base: Setting) -> Setting:
    """Return `base` with the advice applied."""
    return replace(
        base,
        method=advice.kind,
        epsilon=advice.epsilon,
        min_block=advice.min_block,
        keep=advice.keep,
    )


def _named(setting: Setting) -> Row:
    return {"method": setting.series, "epsilon": setting.epsilon, "min_block": setting.min_block}


def _sample_count(graph: Graph) -> int:
    # The larger a graph, the less its samples vary.
    return min(max(20_000 // (graph.n_edges + 1), 1), 5)


def _sampled(graph: Graph, setting: Setting, seed: int) -> Row:
    trial = Trial(graph, setting)
    count = _sample_count(graph)
    rows = [scored(trial, synthetic) for synthetic in trial.samples(count, seed, threads=1)]
    overlap, utility = (fmean(row[name] for row in rows) for name in ("overlap", "utility"))
    return {
        "utility": utility,
        "overlap": overlap,
        "high_overlap": overlap,
        "scored_guess": float(scored_attack(graph, trial.release).precision(graph.n_edges)),
        **risk_row(trial.release),
    }


def _reason(table: pd.DataFrame, n_screened: int, n_fresh: int, risk: Risk) -> str:
    tried = f"{counted(n_screened, 'setting')} were screened by predicted risk"
    fitting = table[table["fits"]]
    if fitting.empty:
        return f"{tried}, and none stays within the limits. This one comes nearest."
    sentences = [
        f"{tried}, and {len(table)} of them sampled. Of the {len(fitting)} that stay within the "
        f"limits, this one has the best utility: {fitting['utility'].iloc[0]:.3f}."
    ]
    if better := int((table["utility"] > fitting["utility"].iloc[0]).sum()):
        sentences.append(f"Another {better} scored higher, but broke a limit when measured.")
    sentences.append(f"Its overlap was then checked on {n_fresh} fresh samples.")
    if risk.is_lower_bound:
        sentences.append(
            "Its risk figures are what our attack finds; a cleverer one may pass your limits."
        )
    return " ".join(sentences)
