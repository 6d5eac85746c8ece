"""The `advise` command."""

import json
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from eprealize.cli.options import (
    AsJson,
    EarlierRecords,
    Force,
    GraphOptions,
    KeepLabels,
    KeyPath,
    LimitOptions,
    Scheduler,
    Seed,
)
from eprealize.cli.output import progress_bar, show
from eprealize.cli.releasing import save_release
from eprealize.errors import InputError
from eprealize.files.places import check_free, key_beside
from eprealize.trial.recipe import OPTIONS, comma_separated


def advise(
    source: GraphOptions,
    limits: LimitOptions,
    max_certain: Annotated[int, Option(help="Most certain edges.")] = 0,
    keep: Annotated[
        list[str] | None, Option(help="The summaries that it may keep. By default all.")
    ] = None,
    attributes: Annotated[
        list[str] | None, Option(help=OPTIONS["attributes"].metadata["help"])
    ] = None,
    blur: Annotated[bool, Option("--blur", help=OPTIONS["blur"].metadata["help"])] = False,
    households: Annotated[str | None, Option(help=OPTIONS["households"].metadata["help"])] = None,
    earlier: EarlierRecords = None,
    seed: Seed = None,
    scheduler: Scheduler = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the advised release here.")
    ] = None,
    keep_labels: KeepLabels = False,
    key: KeyPath = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the best setting within limits on risk.

    It is the most useful among those tried. If none fits, the exit code is 1.

    \b
    Example:
      eprealize advise contacts.csv --audience partner --blur --seed 1 -o release.json
    """
    key_path = None if keep_labels or not output else key or key_beside(output)
    check_free([output, key_path], force)

    import eprealize as ep
    from eprealize.advice.advising import candidate_recipe, origin_of
    from eprealize.decision.checking import DEALT_NEED_PSEUDONYMS
    from eprealize.views.advice import advice_opening, candidate_figures, setting_sentence
    from eprealize.views.commands import command_line, options, recipe_options
    from eprealize.views.summaries import merging_sentences
    from eprealize.views.verdict import topic_lines

    chosen = comma_separated(*attributes or ())
    if (chosen or households) and keep_labels:
        raise InputError(DEALT_NEED_PSEUDONYMS)
    graph = source.load()
    allowed = None if keep is None else comma_separated(*keep)
    with progress_bar():
        advice = ep.advise(
            graph,
            seed=seed,
            attributes=chosen,
            keep=allowed,
            audience=limits.audience,
            earlier=earlier or (),
            scheduler=scheduler,
            blur=blur,
            households=households,
            **limits.own(max_certain),
        )
        recipe = origin_of(advice).recipe
        # Through JSON, in which what was not measured is null.
        candidates = json.loads(advice.candidates.to_json(orient="records", double_precision=15))
        best = next(row for row in candidates if row["chosen"])
        if "gain" not in best:  # no limit needed the vote, but the figure that is shown does
            best["scored_guess"] = origin_of(advice).runner.trial(recipe).scored_guess
            best["highest_guess"] = max(best["highest_guess"], best["scored_guess"])
    if output and advice.release:
        save_release(advice.release, output, key_path, force)
    others = [row for row in candidates if not row["broken"] and row is not best][:2]
    crowd = origin_of(advice).spec.limits.get("min_crowd")
    as_options = recipe_options(recipe, ["selector"]) + options(min_crowd=crowd)
    as_options += [word for path in earlier or () for word in options(earlier=path)]
    lines = [
        f"{advice_opening(advice)}: {setting_sentence(recipe)}",
        *(f"{name}: {text}" for name, text in candidate_figures(best).items()),
        *topic_lines(next(row for row in advice.candidates.to_dict("records") if row["chosen"])),
        *merging_sentences(origin_of(advice).runner.trial(recipe)),
        advice.reason,
        f"As options: {command_line(as_options)}",
        *(
            f"Runner-up, not checked in full: {setting_sentence(candidate_recipe(row, recipe))}"
            for row in others
        ),
    ]
    names = ("fits", "epsilon", "min_block", "kind", "keep", "overlap", "utility", "reason")
    fields = {
        name: getattr(advice, name)
        for name in (
            *names,
            "attributes",
            "is_useful",
            "missed",
            "crowd",
            "blur",
            "households",
            "roles_from",
        )
    } | {
        **{name: best.get(name) for name in ("behaviour", "gain", "scored_guess")},
        "best_guess": advice.risk.best_guess,
        "certain_edges": len(advice.risk.certain_edges),
        "is_lower_bound": advice.risk.is_lower_bound,
        "candidates": candidates,
    }
    show(lines, fields, as_json)
    if not advice.fits:
        raise Exit(1)
