"""The `report` command."""

import itertools
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Exit, Option

from eprealize.cli.choosing import Setting, StoredKey, note_merging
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
from eprealize.errors import one_of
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
    """
    from eprealize.formats.writing import WRITABLE
    from eprealize.privacy.limits import limits_for
    from eprealize.publishing import folders
    from eprealize.publishing.door import BeyondLimitsError
    from eprealize.publishing.publication import shared_names
    from eprealize.trial.jobs import JobRunner
    from eprealize.trial.model import chosen_seed
    from eprealize.views.answers import verdict_lines
    from eprealize.views.guarantee import on_limits
    from eprealize.views.summaries import release_lines
    from eprealize.views.verdict import small_crowds

    chosen = (one_of("--formats", name, WRITABLE) for name in comma_separated(formats))
    changes: dict[str, Any] = {
        "count": count,
        "seed": seed,
        "formats": tuple(dict.fromkeys(chosen)),
    }
    if decision:
        given_flags = flags_beside_decision(context)
        changes = {name: value for name, value in changes.items() if name in given_flags}
        runner, decided = filed_decision(source, decision)
    else:
        # Before the work, and before a draw that would be spent in vain.
        n_attributes = len(comma_separated(*vars(flags)["attributes"] or ()))
        shared = shared_names(count, changes["formats"], n_attributes)
        folders.check_folder(output, shared, force)
        graph, decided = setting.chosen(source, flags, release, key, limits.crowd, earlier or ())
        runner, own = JobRunner(graph), limits.own(max_certain)
        note_merging(runner.trial(decided.recipe))
        bounds = limits_for(graph, limits.audience, own, with_crowd=False)
        changes |= {"audience": limits.audience, "limits": bounds}
        changes |= {"seed": chosen_seed(seed), "keep_labels": keep_labels}
    said: dict[str, Any] = {"recipient": recipient, "purpose": purpose, "approver": approver}
    said["beyond_limits"] = beyond_limits
    changes["approval"] = replace(decided.approval, **{n: v for n, v in said.items() if v})
    told = {"node_is": node_is, "edge_is": edge_is, "weight_is": weight_is, "period": period}
    changes["description"] = replace(decided.description, **{n: v for n, v in told.items() if v})
    decided = replace(decided, **changes)
    if sentence := on_limits(decided):
        note(sentence)
    try:
        with progress_bar():
            verdict = folders.write_publication(runner, decided, output, force)
    except BeyondLimitsError as error:
        refusal = "Nothing was written. Change the setting, or add --beyond-limits."
        if setting.budget:  # or it would have to be drawn again
            refusal = _keep_draw(error.verdict.release, output)
        lines = [*verdict_lines(error.verdict), refusal]
        show(lines, folders.verdict_fields(error.verdict), as_json)
        raise Exit(1) from None
    places = folders.folder_fields(output, decided)
    lines = [
        *verdict_lines(verdict),
        *small_crowds(verdict, decided.audience),
        *release_lines(verdict.release, verdict.row["scored_guess"], verdict.row["overlap"]),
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
