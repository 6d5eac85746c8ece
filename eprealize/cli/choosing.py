"""From the flags of `release` and `report` to a graph, a recipe and what has left before.

There are three ways to a release: a tolerance, a budget to draw with, or a draw that was stored.
Only clashes between flags are refused here. Whether a choice makes sense is for `decide` to say.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from eprealize.cli.options import GraphOptions, RecipeFlags, Tolerance
from eprealize.cli.output import note, progress_bar
from eprealize.errors import InputError
from eprealize.files.own_files import DECISION, STORED
from eprealize.files.places import key_beside
from eprealize.trial.recipe import Recipe

if TYPE_CHECKING:
    from eprealize.decision.ledger import History, Ledger
    from eprealize.decision.model import Choices, Decision
    from eprealize.graph.labels import Key
    from eprealize.graph.model import Graph
    from eprealize.release.model import Release
    from eprealize.trial.model import Trial

StoredKey = Annotated[
    Path | None, Option(help="The pseudonym key. By default NAME.key.csv, beside the release.")
]
_READ_THE_EDGES = (
    "epsilon",
    "percentile",
    "kind",
    "households",
    "min_block",
    "keep",
    "crowd",
    "blur",
    "roles_from",
)


@dataclass
class Setting(Tolerance):
    """A tolerance, or in its place a budget and what goes with that."""

    budget: Annotated[
        float | None,
        Option(help="Draw a release with edge differential privacy. Each draw spends this."),
    ] = None
    spent: Annotated[float, Option(help="The budget that was spent on this graph before.")] = 0
    public_nodes: Annotated[
        bool, Option("--public-nodes", help="Declare that the list of nodes is public.")
    ] = False


class Stored(NamedTuple):
    """The file of a private release that was drawn before, and that of its key."""

    path: Path | None = None
    key: Path | None = None


def decided(
    source: GraphOptions,
    setting: Setting,
    flags: RecipeFlags,
    choices: "Choices",
    earlier: Sequence[Path] = (),
    stored: Stored | None = None,
) -> "tuple[Graph, Decision]":
    """Read the graph, and return it with the decision: `choices`, and the release of the flags."""
    from eprealize.decision.building import decide
    from eprealize.decision.history import history_of

    stored = stored or Stored()
    is_private = setting.budget is not None or stored.path is not None
    if is_private:
        _check_private_flags(setting, flags, stored)
    elif stored.key:
        raise InputError("--key goes with --release.")
    graph = source.load()
    history = history_of(graph, earlier)
    if is_private:
        recipe, history = _private(graph, setting.budget, flags.recipe(graph), stored, history)
    else:
        recipe = _ordinary(graph, setting, flags)
    approval = replace(choices.approval, nodes_declared_public=setting.public_nodes)
    choices = replace(choices, recipe=recipe, approval=approval, spent=setting.spent)
    decision = decide(graph, choices, history, limits_bind_private=True)
    if is_private:
        _note_guarantee(decision)
    return graph, decision


def _ordinary(graph: "Graph", setting: Setting, flags: RecipeFlags) -> Recipe:
    has_tolerance = setting.epsilon is not None or setting.percentile is not None
    takes_roles = "roles_from" in flags.given and not has_tolerance
    recipe = flags.recipe(graph, 0 if takes_roles else setting.on(graph))
    for name in ("crowd", "blur", "households"):
        if getattr(recipe, name) and not recipe.has_crowds:
            raise InputError(f"--{name} goes with --kind crowds.")
    return recipe


def _check_private_flags(setting: Setting, flags: RecipeFlags, stored: Stored) -> None:
    from eprealize.decision.draws import NO_ATTRIBUTES
    from eprealize.release.spending import checked_budget

    if stored.path is None:
        checked_budget(setting.budget, "--budget")
    elif setting.budget is not None or "groups" in flags.given:
        raise InputError("--release has been drawn already, so leave out --budget and --initial.")
    if "attributes" in flags.given:
        raise InputError(NO_ATTRIBUTES)
    for name in _READ_THE_EDGES:
        if name in flags.given or getattr(setting, name, None) is not None:
            raise InputError(
                f"A private release cannot take --{name.replace('_', '-')}: that would read the "
                "edges without noise."
            )


def _private(
    graph: "Graph", budget: float | None, asked: Recipe, stored: Stored, history: "History"
) -> "tuple[Recipe, History]":
    """Draw a release or open the stored one. Return its recipe, and the history that counts it."""
    from eprealize.decision.draws import new_draw

    if stored.path:
        release, known = _stored_draw(graph, stored.path, stored.key)
        ledger = history.ledger.merged(known)
    else:
        with progress_bar():
            release = new_draw(graph, budget or 0, asked.groups)
        ledger = history.ledger.after_drawing(release)
    recipe = Recipe(groups=asked.groups, selector=asked.selector, given=release)
    return recipe, replace(history, ledger=ledger)


def _stored_draw(graph: "Graph", path: Path, key: Path | None) -> "tuple[Release, Ledger]":
    """A draw that lies in its record comes with all that the record knows to have been spent."""
    from eprealize.decision.draws import stored_draw
    from eprealize.decision.ledger import Ledger
    from eprealize.decision.record import draw_in, read_record

    if path.name == STORED and path.with_name(DECISION).is_file():
        return draw_in(read_record(path.parent), graph)
    return stored_draw(graph, *stored_release(graph, path, key)), Ledger()


def _note_guarantee(decision: "Decision") -> None:
    from eprealize.decision.draws import node_list
    from eprealize.release.spending import NOT_COVERED
    from eprealize.views.guarantee import spent_sentence

    note(node_list(decision.source, decision.approval.nodes_declared_public))
    for sentence in (spent_sentence(decision.ledger), *NOT_COVERED):
        note(sentence)


def note_merging(trial: "Trial") -> None:
    """Say which values of each kept attribute are shared, and which merged."""
    from eprealize.views.summaries import merging_sentences

    for sentence in merging_sentences(trial):
        note(sentence)


def stored_release(graph: "Graph", path: Path, key: Path | None) -> tuple["Release", "Key | None"]:
    """Return the release in a file, and its key if it needs one to go with the graph."""
    from eprealize.decision.key import needs_key, read_key
    from eprealize.release.loading import load_release

    release = load_release(path)
    if release.directed != graph.directed:
        way = "has directions: add" if release.directed else "has no directions: leave out"
        raise InputError(f"The release {way} --directed.")
    return release, read_key(key or key_beside(path)) if key or needs_key(release, graph) else None
