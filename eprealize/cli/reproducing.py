"""The `reproduce` command."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from eprealize.cli.options import AsJson, Force, GraphOptions, Scheduler, Seed
from eprealize.cli.output import show, tracked, working
from eprealize.errors import InputError
from eprealize.files.places import check_free
from eprealize.files.sets import written_together
from eprealize.trial.recipe import comma_separated

if TYPE_CHECKING:
    from pandas import DataFrame

    from eprealize.graph.model import Graph

TABLES = (
    "originals", "partitions", "scalars", "ranks", "samples",
    "distributions", "diffusion", "scaling", "scaling_fits",
)  # fmt: skip
PAGE = "index.html"


@dataclass
class OwnGraph(GraphOptions):
    """A source that may be left out."""

    graph: Annotated[
        str, Argument(help="A graph to use in place of the paper's data sets.", show_default=False)
    ] = ""


def reproduce(
    source: OwnGraph,
    datasets: Annotated[
        str | None, Option(help="Data sets. By default karate,cora,citeseer,pubmed.")
    ] = None,
    quick: Annotated[
        bool, Option("--quick", help="By default karate alone and 10 samples; smaller timings.")
    ] = False,
    count: Annotated[
        int | None, Option("--count", "-n", min=1, help="Samples per setting. By default 50.")
    ] = None,
    seed: Seed = None,
    scheduler: Scheduler = None,
    output: Annotated[
        Path, Option("--output", "-o", help="The folder for the tables and the page.")
    ] = Path("reproduction"),
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run the paper's experiments.

    Writes CSV tables and one page of figures that works offline, with our values beside the
    published ones.

    \b
    Examples:
      eprealize reproduce --quick
      eprealize reproduce --datasets karate,cora --seed 1 -o results
      eprealize reproduce contacts.csv --count 20 -o contacts-study
    """
    paths = {name: output / f"{name}.csv" for name in TABLES}
    check = partial(check_free, [*paths.values(), output / PAGE], force)
    check()
    if source.directed or source.weight or source.weighted:
        raise InputError("The paper's experiments are for graphs without directions and weights.")

    from eprealize.experiments.paper.agreement import PUBLISHED_SAMPLES
    from eprealize.experiments.paper.scaling import SIZES
    from eprealize.formats.spreadsheet import table_bytes
    from eprealize.trial.model import chosen_seed
    from eprealize.views.paper.reproduction import reproduction_page

    seed, count = chosen_seed(seed), count or (10 if quick else PUBLISHED_SAMPLES)
    graphs = _graphs(source, datasets, quick)
    with written_together(check=check) as files:
        files.make_folder(output)
        tables = _measured(graphs, count, seed, SIZES[:2] if quick else SIZES, scheduler)
        for name, path in paths.items():
            files.write(path, table_bytes(tables[name]))
        with working("Drawing the figures"):
            page = reproduction_page(tables, count, seed)
        files.write(output / PAGE, page.encode(errors="replace"))

    verdicts = tables["scalars"].dropna(subset="agrees").groupby("method", sort=False)["agrees"]
    agreement = {str(m): {"agree": int(v.sum()), "compared": len(v)} for m, v in verdicts}
    fits = tables["scaling_fits"].dropna().set_index("percentile")["r_squared"]
    pooled = tables["scaling_fits"].query("graphs != 'all'").itertuples()
    lines = [
        *(
            f"{method}: {tally['agree']} of {tally['compared']} scalars agree with the paper."
            for method, tally in agreement.items()
        ),
        *(f"Time against edges, {fit.graphs} graphs: R² {fit.r_squared:.3f}." for fit in pooled),
        f"Wrote {len(paths)} tables and {output / PAGE}, with seed {seed}.",
    ]
    fields = {
        "datasets": list(graphs),
        "count": count,
        "seed": seed,
        "agreement": agreement,
        "r_squared": {f"{percentile:.0f}": value for percentile, value in fits.items()},
        "tables": {name: str(path) for name, path in paths.items()},
        "page": str(output / PAGE),
    }
    show(lines, fields, as_json)


def _graphs(source: GraphOptions, datasets: str | None, quick: bool) -> dict[str, "Graph"]:
    from eprealize.datasets.bundled import DATASETS, load_dataset
    from eprealize.experiments.paper.agreement import published

    if datasets is not None:
        names = comma_separated(datasets.lower())
    else:
        papers = published("partitions")["dataset"].unique().tolist()
        names = [] if source.graph else papers[: 1 if quick else None]
    with working("Loading the data sets"):
        graphs = {name: load_dataset(name) for name in names}
    if source.graph:
        path = Path(source.graph)
        name = path.name if path.is_file() else source.graph.lower()
        # A file that is named like a data set must not be held against that set's figures.
        graphs[f"{name} (file)" if name in DATASETS and path.is_file() else name] = source.load()
    if not graphs:
        raise InputError("--datasets must list at least one data set.")
    return graphs


def _measured(
    graphs: dict[str, "Graph"], count: int, seed: int, sizes: tuple[int, ...], scheduler: str | None
) -> dict[str, "DataFrame"]:
    import pandas as pd

    from eprealize.datasets.families import FAMILIES
    from eprealize.experiments.paper.agreement import partition_table, rank_table, scalar_table
    from eprealize.experiments.paper.reproduction import gathered, graph_rows, run_tasks, tasks_for
    from eprealize.experiments.paper.scaling import linear_fits, timings

    parts = {}
    for number, (name, graph) in enumerate(graphs.items(), 1):
        tasks = tasks_for(graph, count, seed)
        # The bar would read brackets in a file's name as markup.
        title = f"Graph {number} of {len(graphs)}, {graph.n_nodes:,} nodes"
        done = dict(tracked(run_tasks(graph, tasks, scheduler), len(tasks), title))
        parts[name] = [graph_rows(graph), *(done[task] for task in tasks)]
    tables = gathered(parts)
    total = len(graphs) + len(FAMILIES) * len(sizes)
    timed = tracked(timings(graphs, sizes, seed), total, "Timing")
    scaling = pd.DataFrame([row for rows in timed for row in rows])
    return {
        **tables,
        "partitions": partition_table(tables["partitions"]),
        "scalars": scalar_table(tables["originals"], tables["samples"]),
        "ranks": rank_table(tables["samples"]),
        "scaling": scaling,
        "scaling_fits": linear_fits(scaling),
    }
