"""The most useful setting that stays within limits on risk."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from eprealize.advice.audience import AudienceSearch
from eprealize.advice.candidates import Candidate
from eprealize.advice.reasons import reason, remedy_sentence, untried_sentence
from eprealize.advice.remedies import Remedy, best_remedy
from eprealize.advice.searching import Search
from eprealize.advice.spec import THOROUGH, UTILITY_ALONE, SearchSpec
from eprealize.decision.history import history_of
from eprealize.decision.ledger import History
from eprealize.errors import InputError
from eprealize.files import FilePath
from eprealize.graph.model import Graph, check_graph
from eprealize.memo import memoized, remember
from eprealize.partition.crowding import CROWD
from eprealize.privacy.differences import difference_sentences
from eprealize.privacy.limits import limits_for, risk_limits
from eprealize.privacy.predicted_risk import Risk
from eprealize.release.kept import checked_keep, usual_summaries
from eprealize.release.making import check_households, kept_values
from eprealize.release.model import Release
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.methods import STEERED_KEEP, method_of
from eprealize.trial.model import Row, Trial, chosen_seed, risk_row
from eprealize.trial.parallel import Scheduler, connected
from eprealize.trial.recipe import Recipe

_ADVISED = (
    "kind",
    "epsilon",
    "min_block",
    "keep",
    "attributes",
    "crowd",
    "blur",
    "households",
    "roles_from",
)


class Origin(NamedTuple):
    """How an advice came about. It travels with it, so that a record can tell the truth.

    Attributes:
        recipe: The advised setting.
        spec: What the adviser was asked.
        history: The earlier releases that it counted, and their ledger.
        runner: Has all that was measured on the way.
        remedy: The one change that would help most, if nothing useful fits and one helps.
    """

    recipe: Recipe
    spec: SearchSpec
    history: History
    runner: JobRunner
    remedy: Remedy | None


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
        overlap: The mean edge overlap of samples; of fresh ones, if there is a limit on it.
        utility: The mean utility of its samples, as the record gives it for the same seed.
        candidates: A table of the settings that were looked at, best first. Only those that are
            `confirmed` went through all checks.
        reason: Why this setting won, or which limit binds, in plain sentences.
        attributes: For `make_release`.
        behaviour: The behaviour score, or NaN if the search went by utility alone.
        gain: The highest gain of any attacker, or NaN likewise.
        is_useful: False if the scores average under 0.8, or something is `missed`: safe,
            perhaps, but of little use.
        crowd: For `make_release`, or 0 if the kind has no crowds.
        roles_from: The earlier release, from 1, whose roles and crowds it has, or 0. If there is
            one, take `release` and do not make it again.
        missed: For an audience, the topics that were asked for and are not kept, such as "mixing"
            for an attribute whose values are merged. `reason` says what is in the way.
        blur: Whether it is blurred. If so, take `release`: making it again gives other noise.
        households: For `make_release`, or "".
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
    attributes: tuple[str, ...] = ()
    behaviour: float = math.nan
    gain: float = math.nan
    is_useful: bool = True
    crowd: int = 0
    roles_from: int = 0
    missed: tuple[str, ...] = ()
    blur: bool = False
    households: str = ""
    _origin: Origin | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_origin": None}  # it holds the original graph

    def __repr__(self) -> str:
        remark = "" if self.is_useful else "of little use: "
        return (
            f"<Advice: {remark if self.fits else 'nothing fits; nearest is '}"
            f"{'blurred ' * self.blur}{self.kind}, epsilon "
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
    max_gain: float | None = None,
    max_unique: float | None = None,
    attributes: Iterable[str] = (),
    keep: Iterable[str] | None = None,
    audience: str | None = None,
    min_crowd: int | None = None,
    earlier: Iterable[Release | FilePath] = (),
    scheduler: Scheduler = None,
    blur: bool = False,
    households: str | None = None,
) -> Advice:
    """Search tolerance, minimum block size, release kind and steering for the most useful release.

    For an `audience`, it takes the plainest setting that fits, with a single role. It goes on to
    more roles only if those give a recipient a better answer on some topic, and then says which.
    That search is bounded by counted work, and says what it did not try.

    Otherwise many settings are screened, the most promising ones sampled, and the best of those
    attacked in full until one fits. They rank by the mean of utility and behaviour. On a graph
    without directions and weights, a call with none of `max_gain` to `earlier` goes by utility
    alone, and keeps at most triangles and components. Neither search is exhaustive.

    Args:
        graph: The original.
        max_overlap: Binds the predicted overlap, and that of fresh samples plus two deviations.
        max_guess: Binds the predicted best guess, and what the outsider finds on `graph`.
        max_certain: Binds the number of certain edges. For each limit, None sets none.
        seed: The same seed gives the same advice.
        max_gain: Binds the gain of every attacker of `run_attacks`, at its defaults.
        max_unique: Binds the share of the nodes that are unique.
        attributes: Those to keep, as for `make_release`. No node may be exposed by them.
        keep: The summaries that it may keep. By default all that the graph has, but
            "combinations".
        audience: "partner" or "public", for our suggested limits, with crowds of 5 or 10. Each
            limit that is given replaces the audience's.
        min_crowd: No number may be about fewer nodes. Above 1, the search is among crowds.
        earlier: Releases about the same people, under the graph's labels, or the paths of their
            records. The limits then bind all together, and it prefers what adds least.
        scheduler: As for `sweep`. Without an audience, its workers screen and sample. The advice
            is the same.
        blur: Search among blurred crowds, of 5 unless the limits say otherwise. The noise is new at
            each call, whatever the seed. But if an earlier release was drawn for the same data and
            setting, that one is advised again.
        households: As for `make_release`. It implies `blur`.

    Returns:
        The best setting that fits, or else the nearest, which comes without a release.

    Raises:
        InputError: A share is not from 0 to 1, `max_certain` is no whole number, or a name is
            unknown.

    >>> advise(load_dataset("karate"), max_guess=0.55, seed=1).fits
    True
    """
    check_graph(graph)
    given = {"max_gain": max_gain, "max_guess": max_guess, "max_overlap": max_overlap}
    given |= {"max_unique": max_unique, "min_crowd": min_crowd}
    own = {name: bound for name, bound in given.items() if bound is not None}
    limits = limits_for(graph, audience, {**own, "max_certain": max_certain})
    blur = bool(blur or households)
    if blur and limits.get("min_crowd", CROWD) < 2:
        raise InputError("Only crowds can be blurred, so min_crowd must be 2 or more.")
    if blur:
        limits = risk_limits(**{"min_crowd": CROWD, **limits})
    chosen = (attributes,) if isinstance(attributes, str) else tuple(attributes)
    kept_values(graph, chosen)  # refuses a bad one before the search
    if households:
        check_households(graph, households, chosen)
    asked = max_gain, max_unique, keep, audience, min_crowd
    history = history_of(graph, earlier)
    before = history.releases
    is_thorough = bool(chosen or before or blur) or any(given is not None for given in asked)
    is_thorough |= graph.directed or graph.weights is not None
    allowed = keep if keep is not None else usual_summaries(graph) if is_thorough else STEERED_KEEP
    base = Recipe(
        keep=checked_keep(graph, allowed),
        attributes=chosen,
        blur=blur,
        households=households or "",
        earlier=before,
    )
    aim = THOROUGH if is_thorough else UTILITY_ALONE
    spec = SearchSpec(limits, base, chosen_seed(seed), aim, audience)
    with connected(scheduler) as client:
        return advice_from(search_for(JobRunner(graph), spec, client), history)


def search_for(
    runner: JobRunner, spec: SearchSpec, scheduler: Scheduler = None
) -> Search | AudienceSearch:
    """Return the search that answers a question. One for an audience is too short to share out."""
    return AudienceSearch(runner, spec) if spec.audience else Search(runner, spec, scheduler)


def advice_from(search: Search | AudienceSearch, history: History) -> Advice:
    """Run a search, and return `advise`'s result. `history` has the search's earlier releases."""
    best, spec = search.run(), search.spec
    remedy, why = None, reason(search, best)
    missed = tuple(best.missed) if spec.audience else ()
    is_useful = best.is_useful and not missed
    if differences := best.trial.joint.differences:  # no other roles or crowds mend that
        why = " ".join(difference_sentences(differences))
        remedy = best_remedy(search, best)
    elif spec.aim.attacks_in_full and (best.broken or not is_useful):
        remedy = best_remedy(search, best)
        why += remedy_sentence(remedy)
    why += untried_sentence(search)
    ranked = sorted(search.candidates, key=lambda candidate: -candidate.score)
    search.runner.hold(best.trial)
    advice = Advice(
        release=None if best.broken else best.trial.release,
        fits=not best.broken,
        **{name: getattr(best.recipe, name) for name in _ADVISED},
        risk=best.trial.risk,
        overlap=best.overlap,
        utility=best.sampled["utility"],
        candidates=pd.DataFrame(_row(each, spec, each is best) for each in ranked),
        reason=why,
        behaviour=best.sampled.get("behaviour", math.nan),
        gain=best.figures.gain,
        is_useful=is_useful,
        missed=missed,
        _origin=Origin(best.recipe, spec, history, search.runner, remedy),
    )
    remember(advice_for, best.trial.release, advice)
    return advice


@memoized
def advice_for(_release: Release) -> Advice | None:
    """Return the advice that gave this very release, if one did."""
    return None


def _row(candidate: Candidate, spec: SearchSpec, is_chosen: bool) -> Row:
    """Return a line of the table of candidates."""
    recipe, figures, joint = candidate.recipe, candidate.figures, candidate.trial.joint
    row: Row = {
        "method": method_of(recipe),
        "epsilon": recipe.epsilon,
        "min_block": recipe.min_block,
    }
    row |= {**candidate.sampled, "scored_guess": candidate.guessed}
    row |= risk_row(candidate.trial.release) | {
        "best_guess": joint.best_guess,
        "highest_guess": figures.best_guess,
        "unique_nodes": joint.n_unique,
        "unique_share": figures.unique_share,
        "small_differences": figures.differences,
    }
    if candidate.is_confirmed:
        row |= {"proved_edges": figures.certain_edges, "exposed_nodes": figures.exposed_nodes}
        if spec.aim.attacks_in_full:
            row["gain"] = figures.gain
    return row | {
        "fits": not candidate.broken and (candidate.is_confirmed or not spec.aim.attacks_in_full),
        "chosen": is_chosen,
        "confirmed": candidate.is_confirmed,
        "kind": recipe.kind,
        "crowd": recipe.crowd,
        "blur": recipe.blur,
        "roles_from": recipe.roles_from,
        "smallest_crowd": joint.crowd,
        "keep": recipe.keep,
        "broken": tuple(candidate.broken),
    }


class Advising:
    """A search as a job's measure. Whoever waits can look at its `search` meanwhile."""

    def __init__(self, runner: JobRunner, spec: SearchSpec) -> None:
        self.search = search_for(runner, spec)
        self.advice: Advice | None = None
        self.job = Job(self, spec.base, None, 1)

    def __call__(self, _trial: Trial, _original: Graph) -> Row:
        self.search = search_for(self.search.runner, self.search.spec)  # the last may be broken off
        self.advice = advice_from(self.search, History(self.search.spec.base.earlier))
        return {}


def origin_of(advice: Advice) -> Origin:
    """Return how an advice came about."""
    if advice._origin is None:
        raise InputError("This advice does not come from advise in this process; give its release.")
    return advice._origin


def candidate_recipe(row: Mapping[Any, Any], base: Recipe) -> Recipe:
    """Return `base` with a row of the candidates applied."""
    return replace(base, **{name: row[name] for name in _ADVISED if name in row})
