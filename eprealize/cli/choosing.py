"""The options that say what `release` and `report` make: a tolerance, or a budget."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from eprealize.cli.options import GraphOptions, RecipeFlags, Tolerance
from eprealize.cli.output import note, progress_bar
from eprealize.errors import InputError, number_between
from eprealize.files.places import key_beside
from eprealize.trial.recipe import OPTIONS, Recipe, flag_of

if TYPE_CHECKING:
    from eprealize.decision.model import Decision
    from eprealize.graph.labels import Key
    from eprealize.graph.model import Graph
    from eprealize.release.model import Release
    from eprealize.trial.model import Trial

StoredKey = Annotated[
    Path | None, Option(help="The pseudonym key. By default NAME.key.csv, beside the release.")
]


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

    def chosen(
        self,
        source: GraphOptions,
        flags: RecipeFlags,
        stored: Path | None = None,
        key: Path | None = None,
        crowd: int = 0,
        earlier: Sequence[Path] = (),
    ) -> "tuple[Graph, Decision]":
        """Read the graph, and draw the private release or open the `stored` one, if asked to."""
        from eprealize.decision.history import history_of
        from eprealize.decision.ledger import Ledger, new_draw, stored_draw
        from eprealize.decision.model import Approval, Decision
        from eprealize.differential.making import check_plain
        from eprealize.formats.source import source_of
        from eprealize.views import guarantee

        if self.budget is None and stored is None:
            if self.spent or self.public_nodes or key:
                raise InputError("--spent, --public-nodes and --key go with a private release.")
            graph = source.load()
            has_roles = vars(flags).get("roles_from") and self.epsilon is self.percentile is None
            recipe = flags.recipe(graph, 0 if has_roles else self.on(graph))
            recipe = _with_crowds(graph, recipe, crowd)
            return graph, Decision.on(graph, recipe).after(history_of(graph, earlier))

        self._check(flags, stored)
        graph = source.load()
        check_plain(graph)
        if not (node_list := guarantee.node_list(source_of(graph), self.public_nodes)):
            raise InputError(
                f"{guarantee.WHY_NODES} Give a table of all nodes, under the header id, with "
                "--nodes, or declare the list public with --public-nodes."
            )
        recipe, ledger = flags.recipe(graph), Ledger(number_between("--spent", self.spent, 0))
        history = history_of(graph, earlier)  # before a draw that would be spent in vain
        with progress_bar():
            if stored:
                made = stored_draw(graph, *stored_release(graph, stored, key))
            else:
                made = new_draw(graph, self.budget or 0, recipe.groups)
        ledger = ledger.merged(history.ledger)
        ledger = ledger.after_opening(made) if stored else ledger.after_drawing(made)
        for sentence in (node_list, guarantee.spent_sentence(ledger), *guarantee.NOT_COVERED):
            note(sentence)
        recipe = Recipe(groups=recipe.groups, selector=recipe.selector, given=made)
        approval = Approval(nodes_declared_public=self.public_nodes)
        return graph, replace(Decision.on(graph, recipe), approval=approval, ledger=ledger).after(
            history
        )

    def _check(self, flags: RecipeFlags, stored: Path | None) -> None:
        from eprealize.decision.ledger import NO_ATTRIBUTES
        from eprealize.release.spending import checked_budget

        if stored is None:
            checked_budget(self.budget, "--budget")
        elif self.budget is not None or vars(flags)["initial"]:
            raise InputError(
                "--release has been drawn already, so leave out --budget and --initial."
            )
        if vars(flags)["attributes"]:
            raise InputError(NO_ATTRIBUTES)
        exact = {"epsilon": self.epsilon, "percentile": self.percentile} | {
            name: given
            for name in ("kind", "min_block", "keep", "crowd", "roles_from")
            if (given := vars(flags).get(flag_of(name))) not in (None, OPTIONS[name].default)
        }
        if name := next((name for name, given in exact.items() if given is not None), None):
            raise InputError(
                f"A private release cannot take --{name.replace('_', '-')}: that would read the "
                "edges without noise."
            )


def _with_crowds(graph: "Graph", recipe: Recipe, crowd: int) -> Recipe:
    from eprealize.partition.crowding import CROWD

    if recipe.crowd and not recipe.has_crowds:
        raise InputError("--crowd goes with --kind crowds.")
    recipe = recipe.with_crowd(crowd or CROWD)
    if recipe.crowd > graph.n_nodes:
        raise InputError(
            f"A crowd of {recipe.crowd:,} needs more than these {graph.n_nodes:,} nodes."
        )
    return recipe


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
