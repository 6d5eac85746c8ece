"""Options that several commands share."""

import inspect
import shlex
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass, make_dataclass, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from eprealize.errors import InputError, quoted
from eprealize.trial.recipe import OPTIONS, Recipe, comma_separated, flag_of
from eprealize.wording import noted

if TYPE_CHECKING:
    from eprealize.formats.report import ImportReport, ReadOptions
    from eprealize.graph.model import Graph

_NONE = "none"
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
EarlierRecords = Annotated[
    list[Path] | None,
    Option(help="The private record of an earlier release about these people. The latest will do."),
]
Force = Annotated[bool, Option("--force", help="Replace files that exist.")]
KeepLabels = Annotated[
    bool, Option("--keep-labels", help="Write the real labels in place of pseudonyms.")
]
KeyPath = Annotated[
    Path | None,
    Option(
        "--key", help="Where the pseudonym key goes. By default NAME.key.csv, beside the output."
    ),
]
Scheduler = Annotated[
    str | None, Option(help="The address of a Dask scheduler. Its workers receive the graph.")
]
Seed = Annotated[int | None, Option(help="The same seed gives the same result.")]
Selector = Annotated[str, Option(help=OPTIONS["selector"].metadata["help"])]


@dataclass
class GraphOptions:
    """A graph file with the guesses to override, or the name of a data set."""

    graph: Annotated[
        str, Argument(help="A graph file, a data set such as karate, or FAMILY:NODES:SEED.")
    ]
    input_format: Annotated[str | None, Option(help="Read the file as this format.")] = None
    encoding: Annotated[str | None, Option(help="The file's encoding, such as cp1252.")] = None
    delimiter: Annotated[str | None, Option(help="One character, or tab, or blank.")] = None
    header: Annotated[bool | None, Option(help="Whether the first row names columns.")] = None
    columns: Annotated[
        str | None,
        Option(help="The node columns, by name or from 0: from,to or 0,2 or h1+m1,h2+m2."),
    ] = None
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None
    nodes: Annotated[Path | None, Option(help="A table of nodes and their attributes.")] = None
    directed: Annotated[bool, Option("--directed", help="Keep the directions of edges.")] = False
    weight: Annotated[
        str | None, Option(help="Read weights from this column or edge attribute.")
    ] = None
    weighted: Annotated[
        bool, Option("--weighted", help="Read the file's own weights, or count repeated rows.")
    ] = False
    time: Annotated[
        str | None, Option(help="Read times from this column, or from several, as in start,end.")
    ] = None
    timed: Annotated[bool, Option("--timed", help="Find the times, and read them.")] = False
    day_first: Annotated[
        bool | None, Option("--day-first/--month-first", help="How 03/04/2024 is meant.")
    ] = None
    time_format: Annotated[str | None, Option(help="As for strptime, such as %d.%m.%y.")] = None
    time_unit: Annotated[str | None, Option(help="Of plain numbers: ms, s, min, h or d.")] = None
    time_zone: Annotated[
        str | None, Option(help="The local clock for Unix times, such as Europe/Paris.")
    ] = None
    time_step: Annotated[int | None, Option(help="The seconds that a row stands for.")] = None
    decimal: Annotated[str | None, Option(help="The decimal mark in weights: . or ,")] = None
    direction: Annotated[
        str | None, Option(help="The column that calls some rows incoming, or none.")
    ] = None
    nobody: Annotated[
        str | None, Option(help="Codes that stand for no node, as in -1,unknown; or none.")
    ] = None
    source_attributes: Annotated[
        str | None, Option(help="Columns of the edges that describe the first node.")
    ] = None
    target_attributes: Annotated[str | None, Option(help="Likewise, for the second.")] = None
    node_key: Annotated[str | None, Option(help="The node table's column of ids.")] = None
    node_ignore: Annotated[str | None, Option(help="Its columns to leave out.")] = None
    respell: Annotated[
        bool, Option(help="Match its ids that differ just in case, zeros or format.")
    ] = True
    two_sided: Annotated[
        bool, Option("--two-sided", help="The two columns hold two kinds of node.")
    ] = False
    without: Annotated[
        Path | None, Option(help="A text file of nodes to leave out, one name a line.")
    ] = None

    def read(self, filed: "ReadOptions | None" = None) -> tuple["Graph", "ImportReport | None"]:
        """Return the graph, and the import report of a file. `filed` replaces the overrides."""
        from eprealize.datasets.bundled import DATASETS, as_asked, load_dataset
        from eprealize.datasets.families import FAMILIES, random_graph
        from eprealize.files import read_bytes
        from eprealize.formats.doubt import DoubtError
        from eprealize.graph.model import has_log

        family, *counts = self.graph.split(":")
        is_dataset = self.graph.lower() in DATASETS and not Path(self.graph).is_file()
        if is_dataset or (
            family in FAMILIES and len(counts) == 2 and all(map(str.isdecimal, counts))
        ):
            graph = (
                load_dataset(self.graph) if is_dataset else random_graph(family, *map(int, counts))
            )
            if self.directed and not graph.directed:
                raise InputError(f"{self.graph} has no directions.")
            if self.options.is_weighted and graph.weights is None:
                raise InputError(f"{self.graph} has no weights.")
            if self.options.is_timed and not has_log(graph):
                raise InputError(f"{self.graph} has no times.")
            return as_asked(graph, filed or self.options), None
        if self.graph.isalpha() and not Path(self.graph).exists():
            raise InputError(
                f"There is no file {quoted(self.graph)}; the data sets are {', '.join(DATASETS)}."
            )
        from eprealize.formats.reading import import_graph

        table = (read_bytes(self.nodes), str(self.nodes)) if self.nodes else None
        try:
            return import_graph(read_bytes(self.graph), self.graph, filed or self.options, table)
        except DoubtError as doubt:
            raise InputError(doubt.worded(_as_flag)) from None

    @property
    def options(self) -> "ReadOptions":
        """The overrides, as the reader takes them."""
        from eprealize.files import read_bytes
        from eprealize.formats.leaving_out import names_in_file
        from eprealize.formats.report import ReadOptions

        columns, time = _columns(self.columns, True), _columns(self.time)
        time = time[0] if time and len(time) == 1 else time or self.timed or None
        delimiter = " " if self.delimiter == "blank" else self.delimiter
        names = names_in_file(read_bytes(self.without), self.encoding) if self.without else ()
        return ReadOptions(
            *(self.input_format, self.encoding, delimiter, self.header, columns, self.sheet),
            directed=self.directed,
            weight=self.weight or self.weighted or None,
            without=names,
            two_sided=self.two_sided,
            time=time,
            day_first=self.day_first,
            time_format=self.time_format,
            time_unit=self.time_unit,
            time_zone=self.time_zone,
            time_step=self.time_step,
            decimal=self.decimal,
            direction=self.direction != _NONE and (_columns(self.direction) or [None])[0],
            nobody=()
            if self.nobody == _NONE
            else (self.nobody and tuple(comma_separated(self.nobody))) or None,
            source_attributes=_columns(self.source_attributes) or (),
            target_attributes=_columns(self.target_attributes) or (),
            node_key=(_columns(self.node_key, True) or [None])[0],
            node_ignore=_columns(self.node_ignore) or (),
            respell=self.respell,
        )

    def load(self, filed: "ReadOptions | None" = None) -> "Graph":
        """Return the graph, and tell the user what reading it assumed and changed."""
        from eprealize.cli.output import note, working

        with working("Reading the graph"):
            graph, report = self.read(filed)
        own = [*noted(graph.notes, "left out"), *noted(graph.notes, "unmatched")]
        for sentence in [*report.assumptions, *with_flags(report).changes] if report else own:
            note(sentence)
        return graph


def _columns(text: str | None, has_parts: bool = False) -> Any:
    def column(name: str) -> Any:
        if has_parts and "+" in name.strip("+"):
            return tuple(map(column, name.split("+")))
        return int(name) if name.isdecimal() else name

    return text and tuple(map(column, comma_separated(text)))


def _as_flag(name: str, value: str) -> str:
    if name == "day_first":
        return "--day-first" if value == "True" else "--month-first"
    joint = "=" if value.startswith("-") else " "  # or it would be taken for an option
    flag = "input-format" if name == "format" else name.replace("_", "-")
    return f"--{flag}{joint}{shlex.quote(value)}"


def with_flags(report: "ImportReport") -> "ImportReport":
    """Return an import report that offers directions and weights by their flags."""
    from eprealize.formats.parsed import offer

    flags = {"directed": "--directed", "weight": "--weighted"}
    offers: dict[str, str] = {
        note: offer({flags[option]: effect for option, effect in note.values.items()})
        for note in noted(report.changes, "offer")
    }
    return replace(report, changes=[offers.get(change, change) for change in report.changes])


def recipe_flags(*but: str) -> Any:
    """Return a group with a flag for each option of a recipe. The tolerance has its own."""
    flags = []
    for name, option in OPTIONS.items():
        if name not in ("epsilon", *but):
            given = list[str] if option.default == () else type(option.default)
            typed = Annotated[given, Option(help=option.metadata["help"])]  # type: ignore[valid-type]
            flags.append((flag_of(name), typed, option.default or None))
    return make_dataclass("Flags", flags, bases=(RecipeFlags,))


class RecipeFlags:
    """What was given for the flags of `recipe_flags`."""

    @property
    def given(self) -> dict[str, Any]:
        """The options of the recipe for which something other than the default was given."""
        values = {name: getattr(self, flag_of(name), None) for name in OPTIONS}
        return {n: v for n, v in values.items() if v not in (None, [], OPTIONS[n].default)}

    def recipe(self, graph: "Graph", epsilon: int = 0) -> Recipe:
        """Return the recipe, and say what of the graph it leaves out."""
        from eprealize.cli.output import note
        from eprealize.graph.model import has_log
        from eprealize.trial.groups import grouping_named

        texts = {n: ",".join(v) if isinstance(v, list) else str(v) for n, v in self.given.items()}
        recipe = Recipe(epsilon=epsilon).with_texts(texts)
        if graph.weights is not None and "weights" not in recipe.keep:
            note("Samples will have no weights; add --keep weights to give them some.")
        if has_log(graph) and "times" not in recipe.keep:
            note("Samples will have no times; add --keep times to give them some.")
        return replace(recipe, groups=recipe.groups and grouping_named(graph, recipe.groups))


@dataclass
class Tolerance:
    """The tolerance, in one of its two forms."""

    epsilon: Annotated[float | None, Option("--epsilon", "-e", help="The tolerance.")] = None
    percentile: Annotated[
        float | None, Option("--percentile", "-p", help="The tolerance as a degree percentile.")
    ] = None

    def on(self, graph: "Graph") -> int:
        """Return ε."""
        from eprealize.partition.finding import epsilon_at, whole_tolerance

        if self.epsilon is not None and self.percentile is None:
            return whole_tolerance(self.epsilon)
        if self.percentile is not None and self.epsilon is None:
            return epsilon_at(graph, self.percentile)
        raise InputError("Give the tolerance with either --epsilon or --percentile.")


@dataclass
class LimitOptions:
    """Limits on risk, but for that on certain edges, whose default differs by command."""

    audience: Annotated[
        str | None, Option(help="Start from our suggested limits: partner or public.")
    ] = None
    max_gain: Annotated[
        float | None, Option(help="Most that any attacker may gain: 0.05 for 5 points.")
    ] = None
    max_guess: Annotated[float | None, Option(help="Highest best guess: 0.15 for 15%.")] = None
    max_overlap: Annotated[float | None, Option(help="Highest edge overlap: 0.05 for 5%.")] = None
    max_unique: Annotated[float | None, Option(help="Highest share of unique nodes.")] = None

    min_crowd: Annotated[int | None, Option(help="Fewest nodes that any number may be about.")] = (
        None
    )

    def own(self, max_certain: int | None) -> dict[str, Any]:
        """Return the limits that were given, as arguments of `advise`."""
        given = vars(self) | {"max_certain": max_certain, "audience": None}
        return {name: bound for name, bound in given.items() if bound is not None}


def numbers(option: str, text: str | None) -> list[float] | None:
    """Return the numbers of a comma-separated list."""
    try:
        return None if text is None else [float(item) for item in comma_separated(text)]
    except ValueError:
        raise InputError(f"{option} must list numbers, as in 0,2,5, not {quoted(text)}.") from None


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each parameter that is annotated with a dataclass, in its place."""
    own = inspect.signature(command).parameters
    marks = {n: getattr(p.annotation, "__metadata__", [p.annotation])[0] for n, p in own.items()}
    groups: dict[str, Any] = {name: mark for name, mark in marks.items() if is_dataclass(mark)}
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def call(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in fields[name]})
        command(**given)

    flat = [p for name, p in own.items() if name not in groups]
    flat += [p for group in reversed(fields.values()) for p in group.values()]
    flat.sort(key=lambda p: p.name != "graph")  # the first argument, where there are two
    call.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])  # type: ignore[attr-defined]
    call.__annotations__ = {p.name: p.annotation for p in flat}
    return call
