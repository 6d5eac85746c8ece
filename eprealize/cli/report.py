"""The `report` command."""

import itertools
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from eprealize.cli.choosing import Setting, StoredKey
from eprealize.cli.options import (
    AsJson,
    Force,
    GraphOptions,
    KeepLabels,
    LimitOptions,
    RecipeFlags,
    Seed,
    recipe_flags,
)
from eprealize.cli.output import progress_bar, show, tracked
from eprealize.errors import one_of
from eprealize.files.places import check_only, key_beside
from eprealize.files.sets import written_together
from eprealize.trial.recipe import comma_separated


def report(
    source: GraphOptions,
    setting: Setting,
    flags: Annotated[RecipeFlags, recipe_flags()],
    limits: LimitOptions,
    output: Annotated[Path, Option("--output", "-o", help="The folder to fill.")] = Path("report"),
    count: Annotated[int, Option("--count", "-n", min=1, max=10**4, help="How many samples.")] = 5,
    seed: Seed = None,
    formats: Annotated[str, Option(help="The file formats of the samples.")] = "csv,graphml,gexf",
    max_certain: Annotated[int | None, Option(help="Most certain edges.")] = None,
    beyond_limits: Annotated[
        bool, Option("--beyond-limits", help="Publish even if a limit fails. The record notes it.")
    ] = False,
    recipient: Annotated[str, Option(help="For the record: who gets the release.")] = "",
    purpose: Annotated[str, Option(help="For the record: what it is for.")] = "",
    approver: Annotated[str, Option(help="For the record: who approved it.")] = "",
    release: Annotated[
        Path | None, Option(help="A stored private release, so as not to draw again.")
    ] = None,
    key: StoredKey = None,
    keep_labels: KeepLabels = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the files to share, and a record to keep.

    One folder gets the release, samples and a data sheet. The other gets the key, a report and
    a script. If a limit fails, nothing is written and the exit code is 1.

    \b
    Examples:
      eprealize report contacts.csv --epsilon 8 --min-block 20 --keep triangles -o handover
      eprealize report contacts.csv --nodes staff.csv --budget 1 -o handover
    """
    from eprealize.formats.writing import WRITABLE
    from eprealize.privacy.limits import risk_limits
    from eprealize.publishing.handover import check_labels, sample_suffixes
    from eprealize.publishing.publication import (
        KEEP,
        PRIVATE_NAMES,
        SHARE,
        Publication,
        checksums_of,
        shared_names,
    )
    from eprealize.release.model import release_bytes
    from eprealize.trial.assessment import verdict_jobs, verdict_of
    from eprealize.trial.jobs import JobRunner
    from eprealize.trial.model import chosen_seed
    from eprealize.views.commands import reading_arguments
    from eprealize.views.record import Approval
    from eprealize.views.summaries import release_fields, release_lines
    from eprealize.views.verdict import verdict_lines

    chosen = tuple(
        dict.fromkeys(one_of("--formats", name, WRITABLE) for name in comma_separated(formats))
    )
    share, keep = output / SHARE, output / KEEP
    names = shared_names(count, sample_suffixes(chosen, bool(vars(flags)["attributes"])))
    check_only(share, names, force)
    check_only(keep, PRIVATE_NAMES, force)
    graph, recipe, ledger, node_list = setting.chosen(source, flags, release, key)
    runner = JobRunner(graph)
    given, seed = limits.on(graph, max_certain), chosen_seed(seed)
    with progress_bar():
        check_labels(runner.trial(recipe).release, keep_labels)
        jobs = verdict_jobs(recipe, seed, count)
        verdict = verdict_of(runner, jobs, risk_limits(**given) if given else {})
    measured = {name: verdict.row[name] for name in ("scored_guess", "gain", "exposed_nodes")}
    fields = release_fields(verdict.release) | measured | {"broken": verdict.broken}
    if verdict.broken and not beyond_limits:
        refusal = "Nothing was written. Change the setting, or add --beyond-limits."
        if recipe.budget and not release:  # or it would have to be drawn again
            with written_together() as files:
                files.write(kept := _unused(output), release_bytes(verdict.release), private=True)
            refusal = f"Only the draw was written. To publish it, give --release {kept} and "
            refusal += "--beyond-limits in place of --budget."
        show([*verdict_lines(verdict), refusal], fields, as_json)
        raise Exit(1)
    arguments = reading_arguments(source.graph, source.options, source.nodes)
    approval = Approval(recipient, purpose, approver, "", ledger, node_list)
    publication = Publication(
        runner, recipe, verdict, arguments, count, seed, chosen, keep_labels, approval
    )
    checksums: dict[str, str] = {}
    with written_together([share, keep]) as files:
        shared = tracked(publication.shared_files(), len(names), "Writing what is shared")
        for name, content in shared:
            files.write(share / name, content)
            checksums |= checksums_of([(name, content)])
        with progress_bar():
            for name, content in publication.private_files(checksums):
                files.write(keep / name, content, private=True)
    lines = [
        *verdict_lines(verdict),
        *release_lines(verdict.release, verdict.row["scored_guess"], verdict.row["overlap"]),
        f"Share only {share}. Keep {keep} private.",
    ]
    show(lines, fields | {"share": str(share), "keep": str(keep), "seed": seed}, as_json)


def _unused(output: Path) -> Path:
    """Return a free name for a private draw, beside a folder."""
    beside = (key_beside(output).with_name(f"private-draw-{n}.json") for n in itertools.count(1))
    return next(path for path in beside if not path.exists())
