"""Publishing from Python."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from eprealize.advice.advising import Advice, advice_for, origin_of
from eprealize.decision.building import decide
from eprealize.decision.history import history_of
from eprealize.decision.model import FORMATS, Approval, Choices, Description
from eprealize.errors import InputError
from eprealize.files import FilePath
from eprealize.graph.model import Graph, check_graph
from eprealize.privacy.scoring import matched_release
from eprealize.publishing import folders
from eprealize.release.model import Release, check_release
from eprealize.trial.given import recipe_for
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import chosen_seed
from eprealize.views.verdict import cautions


def publish(
    graph: Graph,
    release: Release | Advice,
    folder: FilePath,
    *,
    audience: str | None = None,
    max_gain: float | None = None,
    max_guess: float | None = None,
    max_overlap: float | None = None,
    max_certain: int | None = None,
    max_unique: float | None = None,
    min_crowd: int | None = None,
    earlier: Iterable[Release | FilePath] = (),
    beyond_limits: bool = False,
    count: int = 5,
    seed: int | None = None,
    formats: Iterable[str] = FORMATS,
    keep_labels: bool = False,
    recipient: str = "",
    purpose: str = "",
    approver: str = "",
    node_is: str = "",
    edge_is: str = "",
    weight_is: str = "",
    period: str = "",
    spent: float = 0,
    public_nodes: bool = False,
    force: bool = False,
) -> dict[str, Any]:
    """Check a release against its limits, and write the files to share and a record to keep.

    It is what the command `report` does. `report --decision` and the dashboard open the record.

    Args:
        graph: The original.
        release: Made from it, and still under its labels. Or an `Advice`: the record then has its
            setting and reason, and counts its earlier releases. Its limits and seed hold too,
            unless others are given here.
        folder: Gets `to-share` and `private-to-keep`, both or neither.
        audience: "partner" or "public", for our suggested limits. By default there are none. On a
            private release limits only advise, since binding ones would void its guarantee.
        max_gain: As for `advise`. Each limit that is given replaces the audience's.
        max_guess: Likewise.
        max_overlap: Likewise.
        max_certain: Likewise.
        max_unique: Likewise.
        min_crowd: Likewise. As in `report`, an audience sets none.
        earlier: As for `advise`. The new record carries them, so the latest one is enough.
        beyond_limits: Publish even if a limit fails. The record notes it.
        count: How many samples to share.
        seed: For the samples. The record keeps it.
        formats: Those of the samples, as for `write_graph`.
        keep_labels: Share the real labels in place of pseudonyms.
        recipient: For the record.
        purpose: For the record.
        approver: For the record.
        node_is: For the data sheet, which is shared: what a node is.
        edge_is: Likewise.
        weight_is: Likewise, for a unit of weight.
        period: Likewise.
        spent: For a private release, the budget that was spent on this graph before.
        public_nodes: Declare that its list of nodes is public, if no node table gave that.
        force: Replace the files of an earlier run. Its record is set aside, inside the new one.

    Returns:
        The figures that `report --json` prints, with the folders as `share` and `keep`.

    Raises:
        InputError: A limit fails, the release is not of this graph, or the folder cannot be used.

    Warns:
        UserWarning: The crowds are smaller than we suggest for the audience, a name that was to be
            left out matches nobody, or someone who withdrew from an earlier release is in again.

    >>> karate = load_dataset("karate")
    >>> release = make_release(karate, find_partition(karate, 17), "crowds")
    >>> publish(karate, release, "handover", audience="partner", count=1, seed=1)["broken"]
    []
    """
    check_graph(graph)
    bounds = {"max_gain": max_gain, "max_guess": max_guess, "max_overlap": max_overlap}
    bounds |= {"max_certain": max_certain, "max_unique": max_unique, "min_crowd": min_crowd}
    choices = Choices(
        audience=audience,
        limits={name: bound for name, bound in bounds.items() if bound is not None},
        count=count,
        seed=chosen_seed(seed),
        formats=(formats,) if isinstance(formats, str) else tuple(formats),
        keep_labels=bool(keep_labels),
        approval=Approval(
            recipient,
            purpose,
            approver,
            beyond_limits=bool(beyond_limits),
            nodes_declared_public=bool(public_nodes),
        ),
        description=Description(node_is, edge_is, weight_is, period),
        spent=spent,
    )
    runner, history = JobRunner(graph), history_of(graph, earlier)
    if advice := _advice_in(release, graph):
        origin = origin_of(advice)
        if advice is release and audience is None and not choices.limits:
            choices = replace(choices, audience=origin.spec.audience, limits=origin.spec.limits)
        history = origin.history.on(graph, history)
        is_as_asked = len(history.releases) == len(origin.history.releases)
        choices = _as_advised(graph, advice, choices, seed, is_as_asked)
        if origin.runner.graph is graph:  # it has measured much of what the record needs
            runner = origin.runner
    elif not isinstance(release, Advice):
        recipe = recipe_for(matched_release(graph, release, None), release)
        choices = replace(choices, recipe=recipe)
    decision = decide(graph, choices, history)
    verdict, set_aside = folders.write_publication(runner, decision, Path(folder), force)
    for sentence in cautions(verdict):
        warnings.warn(sentence, stacklevel=2)
    if set_aside:
        warnings.warn(folders.set_aside_sentence(set_aside), stacklevel=2)
    return folders.verdict_fields(verdict) | folders.folder_fields(Path(folder), decision)


def _advice_in(given: Release | Advice, graph: Graph) -> Advice | None:
    """Return the advice that was given, or whose release was, if that says the same."""
    if isinstance(given, Advice):
        return given
    check_release(given)
    if (advice := advice_for(given)) and advice.release:
        origin = origin_of(advice)
        if origin.runner.graph is graph and not origin.history.releases:
            return advice
    return None


def _as_advised(
    graph: Graph, advice: Advice, choices: Choices, seed: int | None, is_as_asked: bool
) -> Choices:
    """Return the choices with an advice's setting. Its reason holds only for its own question."""
    if advice.release is None:
        raise InputError(f"The advice has no release to publish. {advice.reason}")
    origin = origin_of(advice)
    recipe, spec = origin.recipe, origin.spec
    if origin.runner.graph is not graph:
        recipe = replace(recipe, given=matched_release(graph, advice.release, None))
    reason = advice.reason if is_as_asked and choices.audience == spec.audience else ""
    return replace(
        choices,
        recipe=recipe,
        seed=spec.seed if seed is None else seed,
        approval=replace(choices.approval, rationale=reason),
    )
