"""The `report` command."""

import itertools
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Context, Exit, Option

from eprealize.cli.choosing import Setting, Stored, StoredKey, decided, note_merging
from eprealize.cli.options import (
    AsJson,
    EarlierRecords,
    Force,
    GraphOptions,
    KeepLabels,
    LimitOptions,
    RecipeFlags,
    Seed,
    recipe_flags,
)
from eprealize.cli.output import note, progress_bar, show
from eprealize.cli.reopening import filed_decision, flags_beside_decision
from eprealize.files.places import check_free, key_beside
from eprealize.files.sets import written_together
from eprealize.trial.recipe import comma_separated

if TYPE_CHECKING:
    from eprealize.release.model import Release


def report(
    context: Context,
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
    node_is: Annotated[str, Option(help="For the data sheet: what a node is.")] = "",
    edge_is: Annotated[str, Option(help="For the data sheet: what an edge is.")] = "",
    weight_is: Annotated[str, Option(help="For the data sheet: what a unit of weight is.")] = "",
    period: Annotated[str, Option(help="For the data sheet: when the data are from.")] = "",
    release: Annotated[
        Path | None, Option(help="A stored private release, so as not to draw again.")
    ] = None,
    key: StoredKey = None,
    decision: Annotated[
        Path | None, Option(help="A private record, whose reading, setting and limits are used.")
    ] = None,
    earlier: EarlierRecords = None,
    keep_labels: KeepLabels = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the files to share, and a record to keep.

    One folder gets the release, samples and a data sheet. The other gets the decision, the key, a
    report and a script. If a limit fails, nothing is written and the exit code is 1.

    \b
    Examples:
      eprealize report contacts.csv --epsilon 8 --min-block 20 --keep triangles -o handover
      eprealize report contacts.csv --nodes staff.csv --budget 1 -o handover
      eprealize report contacts.csv --decision handover/private-to-keep -o again
      eprealize report contacts.csv --decision handover/private-to-keep --without left.txt -o new
    """
    from eprealize.decision.model import Approval, Choices, Description
    from eprealize.publishing import folders
    from eprealize.publishing.door import BeyondLimitsError
    from eprealize.publishing.publication import shared_names
    from eprealize.trial.jobs import JobRunner
    from eprealize.trial.model import chosen_seed
    from eprealize.views.answers import verdict_lines
    from eprealize.views.guarantee import on_limits
    from eprealize.views.summaries import release_lines

    choices = Choices(
        audience=limits.audience,
        limits=limits.own(max_certain),
        count=count,
        seed=chosen_seed(seed),
        formats=tuple(comma_separated(formats)),
        keep_labels=keep_labels,
        approval=Approval(recipient, purpose, approver, beyond_limits=beyond_limits),
        description=Description(node_is, edge_is, weight_is, period),
    )
    if decision:
        runner, made = filed_decision(source, decision, choices, flags_beside_decision(context))
    else:
        # Before the work, and before a draw that would be spent in vain.
        n_attributes = len(comma_separated(*flags.given.get("attributes", ())))
        n_attributes += "households" in flags.given
        folders.check_folder(output, shared_names(count, choices.formats, n_attributes), force)
        graph, made = decided(source, setting, flags, choices, earlier or (), Stored(release, key))
        runner = JobRunner(graph)
        note_merging(runner.trial(made.recipe))
    if sentence := on_limits(made):
        note(sentence)
    try:
        with progress_bar():
            verdict, set_aside = folders.write_publication(runner, made, output, force)
    except BeyondLimitsError as error:
        refusal = "Nothing was written. Change the setting, or add --beyond-limits."
        if setting.budget:  # or it would have to be drawn again
            refusal = _keep_draw(error.verdict.release, output)
        lines = [*verdict_lines(error.verdict), refusal]
        show(lines, folders.verdict_fields(error.verdict), as_json)
        raise Exit(1) from None
    if set_aside:
        note(folders.set_aside_sentence(set_aside))
    places = folders.folder_fields(output, made)
    guess, overlap = verdict.audit.findings.best_guess, verdict.sampled["overlap"]
    lines = [
        *verdict_lines(verdict),
        *release_lines(verdict.release, guess, overlap),
        f"Share only {places['share']}. Keep {places['keep']} private.",
    ]
    show(lines, folders.verdict_fields(verdict) | places, as_json)


def _keep_draw(draw: "Release", output: Path) -> str:
    """Store a private release under a free name beside the folder, and say how to go on."""
    from eprealize.release.model import release_bytes

    beside = (key_beside(output).with_name(f"private-draw-{n}.json") for n in itertools.count(1))
    kept = next(path for path in beside if not path.exists())
    with written_together(check=partial(check_free, [kept], False)) as files:
        files.write(kept, release_bytes(draw), private=True)
    return (
        f"Only the draw was written. To publish it, give --release {kept} and --beyond-limits in "
        "place of --budget."
    )
