"""A publication as two folders on the disk."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from eprealize.decision.draws import as_drawn_before
from eprealize.decision.model import Decision
from eprealize.decision.record import read_record
from eprealize.errors import InputError
from eprealize.files import own_files, read_bytes
from eprealize.files.places import check_only, check_room
from eprealize.files.sets import written_together
from eprealize.privacy.earlier import is_same_release, is_same_sending
from eprealize.publishing.publication import Publication, shared_names
from eprealize.trial.assessment import Verdict
from eprealize.trial.jobs import JobRunner
from eprealize.views.summaries import release_fields

_LEAST_BYTES = 4  # of an edge, in any format
_REMADE = {own_files.REPORT, own_files.SUMMARY, own_files.SCRIPT}  # from a record's other files


def check_folder(folder: Path, shared: Sequence[str], force: bool, n_bytes: int = 0) -> None:
    """Refuse a folder that holds other files, cannot be written, or has too little room."""
    keep = folder / own_files.KEEP
    check_only(folder / own_files.SHARE, shared, force)
    check_only(keep, [*own_files.NAMES, *_set_aside_in(keep)], force)
    check_room(folder, n_bytes)


def write_publication(
    runner: JobRunner, decision: Decision, folder: Path, force: bool
) -> tuple[Verdict, Path | None]:
    """Check the folder and the limits, and write both sets of files.

    Returns:
        The verdict, and where a record that was in the folder has been set aside, if anywhere.
    """
    share, keep = folder / own_files.SHARE, folder / own_files.KEEP
    recipe = decision.recipe
    names = shared_names(
        decision.count, decision.formats, len(recipe.attributes) + bool(recipe.households)
    )
    n_edges = (recipe.given or runner.graph).n_edges
    n_bytes = decision.count * len(decision.formats) * n_edges * _LEAST_BYTES
    check_folder(folder, names, force, n_bytes)
    old = _record_files_in(keep)
    publication = Publication.of(runner, _replacing(runner, decision, keep) if old else decision)

    def check_again() -> None:
        check_folder(folder, names, force)
        if _record_files_in(keep) != old:
            raise InputError(
                f"Another run has written to {folder} meanwhile, and this one does not know of "
                "its release. Nothing was written; run it again."
            )

    with written_together([share, keep], check_again) as files:
        for name, content in publication.shared_files():
            files.write(share / name, content)
        new = dict(publication.private_files())
        kept, place = _with_old_record(new, old, keep)
        for name, content in kept.items():
            files.write(keep / name, content, private=True)
    return publication.verdict, place


def _set_aside_in(keep: Path) -> list[str]:
    paths = keep.glob(f"{own_files.REPLACED}/*/*")
    return [path.relative_to(keep).as_posix() for path in paths if path.is_file()]


def _record_files_in(keep: Path) -> dict[str, bytes]:
    """Return the files of the record in a folder, and of those that were set aside in it."""
    names = [*own_files.NAMES, *_set_aside_in(keep)]
    return {name: read_bytes(keep / name) for name in names if (keep / name).is_file()}


def _with_old_record(
    new: dict[str, bytes], old: dict[str, bytes], keep: Path
) -> tuple[dict[str, bytes], Path | None]:
    """Move the old record into the new one: it has the only key to a release that may have left."""
    own = {name: content for name, content in old.items() if name in own_files.NAMES}
    older = {name: content for name, content in old.items() if name not in own}
    if all(new.get(name) == own[name] for name in own.keys() - _REMADE):
        return new | older, None
    places = (f"{own_files.REPLACED}/{number}" for number in count(1))
    place = next(each for each in places if not (keep / each).exists())
    return new | older | {f"{place}/{name}": content for name, content in own.items()}, keep / place


def _replacing(runner: JobRunner, decision: Decision, keep: Path) -> Decision:
    """Return the decision with the sendings that the record in a folder knows of its releases.

    A decision with earlier releases seems to have the whole history. So it is refused if that
    record has a release that it lacks.
    """
    try:
        replaced = read_record(keep).releases
    except InputError:  # it is set aside all the same
        return decision
    graph, earlier = runner.graph, decision.recipe.earlier
    if not decision.recipe.given:
        decision = replace(decision, recipe=as_drawn_before(runner, decision.recipe, replaced))
    counted = [runner.trial(decision.recipe).release, *(each.release for each in earlier)]
    known = [*earlier, *decision.sent]
    for old in replaced:
        if any(is_same_release(graph, old.release, release) for release in counted):
            if not any(is_same_sending(graph, old, each) for each in known):
                known.append(old)
        elif earlier:
            raise InputError(
                f"{keep} is the record of a release that is not among the earlier ones. Give it as "
                "an earlier one too, or name another folder if it was never sent."
            )
    return replace(decision, sent=tuple(known[len(earlier) :]))


def set_aside_sentence(place: Path) -> str:
    """Return what became of a record that was replaced."""
    return (
        f"The record that was there is now in {place}. If its release was sent, it must count as "
        "an earlier one."
    )


def verdict_fields(verdict: Verdict) -> dict[str, Any]:
    """Return a release's settings and figures, and the limits that it fails."""
    return release_fields(verdict.release) | {
        "scored_guess": verdict.audit.findings.best_guess,
        "gain": verdict.figures.gain,
        "exposed_nodes": verdict.figures.exposed_nodes,
        "joint_crowd": verdict.joint.crowd,
        "earlier": len(verdict.joint.others),
        "broken": verdict.broken,
        "unmatched": list(verdict.circumstances.unmatched),
    }


def folder_fields(folder: Path, decision: Decision) -> dict[str, Any]:
    """Return where the files went, and their seed."""
    share, keep = str(folder / own_files.SHARE), str(folder / own_files.KEEP)
    return {"share": share, "keep": keep, "seed": decision.seed}
