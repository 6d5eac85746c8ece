"""The `release` and `sample` commands."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from eprealize.cli.choosing import Setting, decided, note_merging
from eprealize.cli.options import (
    AsJson,
    Force,
    GraphOptions,
    KeepLabels,
    KeyPath,
    RecipeFlags,
    Seed,
    Selector,
    recipe_flags,
)
from eprealize.cli.output import note, progress_bar, show, tracked, working
from eprealize.errors import InputError, one_of
from eprealize.files.places import check_free, key_beside
from eprealize.files.sets import FileSet, written_together

if TYPE_CHECKING:
    from eprealize.release.model import Release


def release(
    source: GraphOptions,
    setting: Setting,
    flags: Annotated[RecipeFlags, recipe_flags("selector", "roles_from")],
    output: Annotated[Path, Option("--output", "-o", help="The release file.")] = Path(
        "release.json"
    ),
    keep_labels: KeepLabels = False,
    key: KeyPath = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a graph's release, and show what it gives away.

    \b
    Examples:
      eprealize release contacts.csv --percentile 75 -o release.json
      eprealize release karate --epsilon 3 --keep triangles,components --keep-labels
      eprealize release contacts.csv --nodes staff.csv --budget 1
    """
    key_path = None if keep_labels else key or key_beside(output)
    check_free([output, key_path], force)

    from eprealize.decision.model import Choices
    from eprealize.release.model import exactness_of, is_steered
    from eprealize.trial.measures import measured_overlap
    from eprealize.trial.model import Trial
    from eprealize.views.summaries import release_fields, release_lines

    graph, decision = decided(source, setting, flags, Choices(keep_labels=keep_labels))
    trial = Trial(graph, decision.recipe)
    with working("Finding the roles"):
        made = trial.release
    note_merging(trial)
    with progress_bar():
        fields = release_fields(made) | {"scored_guess": trial.scored_guess}
        is_predicted = exactness_of(made).proves_edges and not is_steered(made)
        measured = None if is_predicted else measured_overlap(trial)
    save_release(made, output, key_path, force)
    if not decision.source.public:
        note("No limit was checked and no record kept; `report` does both.")
    fields |= {} if measured is None else {"measured_overlap": measured}
    show(
        release_lines(made, trial.scored_guess, measured),
        {**fields, "release": str(output), "key": _text(key_path)},
        as_json,
    )


def sample(
    release_file: Annotated[Path, Argument(help="A release file.")],
    output: Annotated[Path, Option("--output", "-o", help="The folder to fill.")] = Path("samples"),
    count: Annotated[int, Option("--count", "-n", min=1, max=10**6, help="How many graphs.")] = 50,
    seed: Seed = None,
    format: Annotated[str, Option(help="The file format of the graphs.")] = "csv",
    burn_in: Annotated[int, Option(help="Switch attempts per edge before the first graph.")] = 50,
    thinning: Annotated[int, Option(help="Switch attempts per edge between graphs.")] = 5,
    selector: Selector = "balanced",
    threads: Annotated[int | None, Option(help="By default one per core.")] = None,
    copies: Annotated[int, Option(min=1, help="Make the population so many times as large.")] = 1,
    keep_labels: KeepLabels = False,
    key: KeyPath = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write synthetic graphs, from a release file alone.

    \b
    Example:
      eprealize sample release.json --count 50 --seed 1 -o samples/
    """
    import eprealize as ep
    from eprealize.decision.key import key_bytes
    from eprealize.formats.writing import WRITABLE
    from eprealize.publishing.handover import (
        check_labels,
        sample_chunks,
        sample_name,
        sample_suffixes,
        times_dropped,
    )
    from eprealize.realization.lifting import ASSUMPTION
    from eprealize.release.model import deals_values
    from eprealize.release.pseudonyms import pseudonyms
    from eprealize.wording import counted

    one_of("--format", format, WRITABLE)
    with working("Reading the release"):
        loaded = ep.load_release(release_file)
    check_labels(loaded, keep_labels)
    suffixes = sample_suffixes([format], deals_values(loaded))
    paths = [output / sample_name(index, suffix) for index in range(count) for suffix in suffixes]
    needs_key = not keep_labels and loaded.labels != pseudonyms(loaded.n_nodes)
    key_path = (key or key_beside(output)) if needs_key else None
    check_free([*paths, key_path], force)
    if key_path:
        loaded, names = loaded.pseudonymized()
    older = _older_samples(output, paths, loaded, force)
    graphs = ep.sample(
        loaded,
        count,
        seed=seed,
        burn_in=burn_in,
        thinning=thinning,
        selector=selector,
        threads=threads,
        copies=copies,
    )
    if copies > 1:
        note(ASSUMPTION)
    if dropped := times_dropped(loaded, [format]):
        note(dropped)
    with written_together(check=partial(check_free, [*paths, key_path], force)) as files:
        files.make_folder(output)
        if key_path:
            files.write(key_path, key_bytes(names), private=True)
        old_key = key_beside(output)
        is_replacing = older or paths[0].exists()
        if is_replacing and old_key.resolve() != key_beside(release_file).resolve():
            _remove_old_key(files, old_key, key_path)
        for path in older:
            files.remove(path)
        for index, graph in enumerate(tracked(graphs, count, "Sampling")):
            for suffix in suffixes:
                with files.open(output / sample_name(index, suffix)) as stream:
                    stream.writelines(sample_chunks(graph, suffix))
            for sentence in graph.notes:
                note(f"{sample_name(index, format)}: {sentence}")
    if key_path:
        note(
            f"The release has real labels, so the samples get pseudonyms. Keep {key_path} private."
        )
    if older:
        note(f"Removed {counted(len(older), 'older sample')} from {output}.")
    samples, tables = (list(map(str, paths[at :: len(suffixes)])) for at in (0, 1))
    fields = {
        "samples": samples,
        "node_tables": tables if len(suffixes) > 1 else [],
        "key": _text(key_path),
    }
    show([f"Wrote {counted(count, 'synthetic graph')} to {output}."], fields, as_json)


def save_release(made: "Release", output: Path, key_path: Path | None, force: bool) -> None:
    """Write a release under pseudonyms, or with its labels if there is no place for a key."""
    from eprealize.decision.key import key_bytes
    from eprealize.release.model import release_bytes

    check = partial(check_free, [output, key_path], force)
    with working("Writing the release"), written_together(check=check) as files:
        if key_path:
            made, names = made.pseudonymized()
            files.write(key_path, key_bytes(names), private=True)
        if output.exists():
            _remove_old_key(files, key_beside(output), key_path)
        files.write(output, release_bytes(made))
    note(f"Wrote {output}" + (f". Keep {key_path} private." if key_path else ", with real labels."))


def _remove_old_key(files: FileSet, old: Path, new: Path | None) -> None:
    """Have a key go with the files that it opens: it would put wrong names on the new ones."""
    if old.is_file() and (new is None or old.resolve() != new.resolve()):
        files.remove(old)
        note(f"{old} belongs to the files that are replaced, and goes with them.")


def _older_samples(folder: Path, paths: list[Path], release: "Release", force: bool) -> list[Path]:
    """Return the other samples in a folder, but for those of this release in another format."""
    from eprealize.publishing.handover import is_sample_name, is_sample_of

    others = set(folder.iterdir()) - set(paths) if folder.exists() else ()
    older = [
        path
        for path in sorted(others)
        if is_sample_name(path.name)
        and (path.suffix == paths[0].suffix or not is_sample_of(release, path))
    ]
    if older and not force:
        raise InputError(f"{older[0]} is left from another run; add --force to remove it.")
    return older


def _text(path: Path | None) -> str | None:
    return str(path) if path else None
