"""The `sweep` command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from eprealize.cli.options import AsJson, Force, Seed, Selector, Shaping, Source, listed, numbers
from eprealize.cli.output import check_free, note, tracked, write


def sweep(
    source: Source,
    shaping: Shaping,
    epsilons: Annotated[str | None, Option(help="Tolerances, as in 0,2,5.")] = None,
    percentiles: Annotated[
        str | None, Option(help="Degree percentiles. By default 0,25,50,75,100.")
    ] = None,
    methods: Annotated[
        str,
        Option(
            help="Any of profile, quotient, profile-steered, quotient-steered, sbm, "
            "configuration and havel-hakimi."
        ),
    ] = "profile,quotient",
    count: Annotated[int, Option("--count", "-n", min=1, help="Samples per setting.")] = 10,
    seed: Seed = None,
    selector: Selector = "balanced",
    output: Annotated[
        Path | None, Option("--output", "-o", help="A CSV file for all rows.")
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Measure risk and utility over several tolerances.

    \b
    Example:
      eprealize sweep contacts.csv --epsilons 0,2,5,10 --seed 1 -o sweep.csv
    """
    check_free(filter(None, [output]), force)
    tolerances = numbers("--epsilons", epsilons), numbers("--percentiles", percentiles)

    import pandas as pd

    from eprealize.formats.spreadsheet import table_bytes
    from eprealize.study.sweeping import chosen_seed, plan, run
    from eprealize.views.tradeoff import summarized, summary_table

    graph = source.load()
    points = plan(
        graph, *tolerances, listed(methods), replace(shaping.base(graph), selector=selector)
    )
    done = dict(tracked(run(graph, points, count, chosen_seed(seed)), len(points), "Sweeping"))
    table = pd.DataFrame([row for point in points for row in done[point]])
    if output:
        write(output, table_bytes(table))
        note(f"Wrote {len(table):,} rows to {output}.")
    if as_json:
        print(table.to_json(orient="records", double_precision=15))
    else:
        print(summary_table(summarized(table)).to_string(index=False))
