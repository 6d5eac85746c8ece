"""A publication as two folders on the disk."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from eprealize.decision.history import history_of
from eprealize.decision.ledger import Ledger
from eprealize.decision.model import FORMATS, Approval, Decision, Description
from eprealize.errors import InputError, number_between, quoted
from eprealize.files import FilePath, own_files
from eprealize.files.places import check_only, check_room
from eprealize.files.sets import written_together
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph, check_graph
from eprealize.privacy.limits import limits_for
from eprealize.privacy.scoring import matched_release
from eprealize.publishing.publication import Publication, checksums_of, shared_names
from eprealize.release.kept import SUMMARIES
from eprealize.release.model import Release, combinations_of, groupings_of, times_of
from eprealize.trial.assessment import Verdict
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import chosen_seed
from eprealize.trial.recipe import Recipe
from eprealize.views import guarantee
from eprealize.views.summaries import release_fields

_LEAST_BYTES = 4  # of an edge, in any format


def publish(
    graph: Graph,
    release: Release,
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
        release: Made from it, and still under its labels.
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
        force: Replace the files of an earlier run.

    Returns:
        The figures that `report --json` prints, with the folders as `share` and `keep`.

    Raises:
        InputError: A limit fails, the release is not of this graph, or the folder cannot be used.

    >>> karate = load_dataset("karate")
    >>> release = make_release(karate, find_partition(karate, 17))
    >>> publish(karate, release, "handover", audience="partner", count=1, seed=1)["broken"]
    []
    """
    check_graph(graph)
    recipe = recipe_of(matched_release(graph, release, None))
    description = Description(node_is, edge_is, weight_is, period)
    said = {"recipient": recipient, "purpose": purpose, "approver": approver, **vars(description)}
    for name, text in said.items():
        if not isinstance(text, str):
            raise InputError(f"{name} must be text, not {quoted(text)}.")
    ledger = Ledger(number_between("spent", spent, 0))
    if recipe.given and recipe.budget:
        if not guarantee.node_list(source_of(graph), public_nodes):
            raise InputError(
                f"{guarantee.WHY_NODES} Read the graph with a table of all nodes, or declare the "
                "list public with public_nodes=True."
            )
        ledger = ledger.after_opening(recipe.given)
    given = {"max_gain": max_gain, "max_guess": max_guess, "max_overlap": max_overlap}
    given |= {"max_certain": max_certain, "max_unique": max_unique, "min_crowd": min_crowd}
    decision = replace(
        Decision.on(graph, recipe),
        audience=audience,
        limits=limits_for(
            graph, audience, {n: v for n, v in given.items() if v is not None}, False
        ),
        limits_bind=not recipe.budget,
        count=count,
        seed=chosen_seed(seed),
        formats=tuple(dict.fromkeys([formats] if isinstance(formats, str) else formats)),
        keep_labels=bool(keep_labels),
        approval=Approval(
            recipient, purpose, approver, "", bool(beyond_limits), bool(public_nodes)
        ),
        description=description,
        ledger=ledger,
    ).after(history_of(graph, earlier))
    verdict = write_publication(JobRunner(graph), decision, Path(folder), force)
    return verdict_fields(verdict) | folder_fields(Path(folder), decision)


def recipe_of(release: Release) -> Recipe:
    """Return the recipe that uses a release as it is, and names what that keeps."""
    keep = [name for name in SUMMARIES if name in release.kept]
    if any(grouping.attribute is None for grouping in groupings_of(release)):
        keep.append("communities")
    if release.weighted:
        keep.append("weights")
    if times_of(release):
        keep.append("times")
    if combinations_of(release):
        keep.append("combinations")
    setting = Recipe(release.kind, int(release.epsilon), 1, tuple(keep), release.attributes)
    return replace(setting.with_crowd(release.crowd), given=release)


def check_folder(folder: Path, shared: Sequence[str], force: bool, n_bytes: int = 0) -> None:
    """Refuse a folder that holds other files, cannot be written, or has too little room."""
    check_only(folder / own_files.SHARE, shared, force)
    check_only(folder / own_files.KEEP, own_files.NAMES, force)
    check_room(folder, n_bytes)


def write_publication(runner: JobRunner, decision: Decision, folder: Path, force: bool) -> Verdict:
    """Check the folder and the limits, write both sets of files, and return the verdict."""
    share, keep = folder / own_files.SHARE, folder / own_files.KEEP
    given = decision.recipe.given
    names = shared_names(
        decision.count, decision.formats, len((given or decision.recipe).attributes)
    )
    n_edges = (given or runner.graph).n_edges
    n_bytes = decision.count * len(decision.formats) * n_edges * _LEAST_BYTES
    check_folder(folder, names, force, n_bytes)
    publication = Publication.of(runner, decision)
    checksums: dict[str, str] = {}
    with written_together([share, keep], lambda: check_folder(folder, names, force)) as files:
        for name, content in publication.shared_files():
            files.write(share / name, content)
            checksums |= checksums_of([(name, content)])
        for name, content in publication.private_files(checksums):
            files.write(keep / name, content, private=True)
    return publication.verdict


def verdict_fields(verdict: Verdict) -> dict[str, Any]:
    """Return a release's settings and figures, and the limits that it fails."""
    measured = {name: verdict.row[name] for name in ("scored_guess", "gain", "exposed_nodes")}
    joint = {"joint_crowd": verdict.joint.crowd, "earlier": len(verdict.joint.others)}
    return release_fields(verdict.release) | measured | joint | {"broken": verdict.broken}


def folder_fields(folder: Path, decision: Decision) -> dict[str, Any]:
    """Return where the files went, and their seed."""
    share, keep = str(folder / own_files.SHARE), str(folder / own_files.KEEP)
    return {"share": share, "keep": keep, "seed": decision.seed}
