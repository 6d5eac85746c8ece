"""The `sweep` command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Option

from eprealize.cli.options import (
    AsJson,
    Force,
    GraphOptions,
    RecipeFlags,
    Scheduler,
    Seed,
    numbers,
    recipe_flags,
)
from eprealize.cli.output import note, tracked
from eprealize.files import written_whole
from eprealize.files.locks import held_alone
from eprealize.files.places import check_free
from eprealize.trial.recipe import comma_separated


def sweep(
    source: GraphOptions,
    flags: Annotated[RecipeFlags, recipe_flags("kind", "blur", "households", "roles_from")],
    epsilons: Annotated[str | None, Option(help="Tolerances, as in 0,2,5.")] = None,
    percentiles: Annotated[
        str | None, Option(help="Degree percentiles. By default 0,25,50,75,100.")
    ] = None,
    methods: Annotated[
        str,
        Option(
            help="Any of profile, crowds, quotient, each of these with -steered, sbm, "
            "configuration (degrees only), havel-hakimi and nest."
        ),
    ] = "profile,quotient",
    count: Annotated[int, Option("--count", "-n", min=1, help="Samples per setting.")] = 10,
    seed: Seed = None,
    scheduler: Scheduler = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A CSV file for all rows.")
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Measure risk and utility over several tolerances.

    With --output, finished rows are kept in OUTPUT.partial as they come. After an interruption,
    the same command goes on from them.

    \b
    Example:
      eprealize sweep contacts.csv --epsilons 0,2,5,10 --seed 1 -o sweep.csv
    """
    check_free([output], force)
    tolerances = numbers("--epsilons", epsilons), numbers("--percentiles", percentiles)

    import pandas as pd

    from eprealize.decision.checking import check_recipe
    from eprealize.experiments.journal import Journal
    from eprealize.experiments.sweeping import plan, run
    from eprealize.formats.spreadsheet import table_bytes
    from eprealize.trial.model import chosen_seed
    from eprealize.views.tradeoff import summarized, summary_table

    graph = source.load()
    check_recipe(recipe := flags.recipe(graph), graph)
    points = plan(graph, *tolerances, comma_separated(methods), recipe)
    with ExitStack() as held:
        journal = None
        if output:
            output.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(held_alone(output))
            check_free([output], force)  # another run may have finished meanwhile
            journal = Journal(
                output.with_name(f"{output.name}.partial"), graph, points, count, seed, force
            )
        done = journal.done if journal else {}
        if done:
            note(f"Going on from {len(done)} of {len(points)} finished settings.")
        left = [point for point in points if point not in done]
        results = run(graph, left, count, journal.seed if journal else chosen_seed(seed), scheduler)
        for point, rows in tracked(results, len(left), "Sweeping"):
            done[point] = rows
            if journal:
                journal.add(point, rows)
        table = pd.DataFrame([row for point in points for row in done[point]])
        if output and journal:
            with written_whole(output) as stream:
                stream.write(table_bytes(table))
            journal.path.unlink()
            note(f"Wrote {len(table):,} rows to {output}.")
    if as_json:
        print(table.to_json(orient="records", double_precision=15))
    else:
        print(summary_table(summarized(table)).to_string(index=False))
