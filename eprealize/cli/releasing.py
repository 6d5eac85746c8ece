"""The `release` and `sample` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from eprealize.cli.options import (
    AsJson,
    Force,
    KeepLabels,
    KeyPath,
    Seed,
    Selector,
    Source,
    Tuning,
)
from eprealize.cli.output import check_free, make_folder, note, show, tracked, working, write
from eprealize.errors import one_of

if TYPE_CHECKING:
    from eprealize.release.model import Release


def release(
    source: Source,
    tuning: Tuning,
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
    """
    key_path = None if keep_labels else key or key_beside(output)
    check_free(filter(None, [output, key_path]), force)

    from eprealize.study.measures import measured_overlap
    from eprealize.study.trial import Trial

    graph = source.load()
    with working("Finding the roles"):
        trial = Trial(graph, tuning.setting(graph))
        made = trial.release
    from eprealize.views.summaries import release_fields, release_lines

    with working("Assessing the risk"):
        fields = release_fields(made)
        measured = measured_overlap(trial) if made.kept else None
    save_release(made, output, key_path)
    fields |= {} if measured is None else {"measured_overlap": measured}
    show(
        release_lines(made, measured),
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
    from eprealize.formats.writing import WRITABLE
    from eprealize.graph import counted
    from eprealize.release.pseudonyms import pseudonyms
    from eprealize.views.sharing.handover import key_bytes, sample_name

    one_of("--format", format, WRITABLE)
    paths = [output / sample_name(index, format) for index in range(count)]
    with working("Reading the release"):
        loaded = ep.load_release(release_file)
    needs_key = not keep_labels and loaded.labels != pseudonyms(loaded.n_nodes)
    key_path = (key or key_beside(output)) if needs_key else None
    check_free(filter(None, [*paths, key_path]), force)
    if key_path:
        loaded, names = loaded.pseudonymized()
    graphs = ep.sample(
        loaded,
        count,
        seed=seed,
        burn_in=burn_in,
        thinning=thinning,
        selector=selector,
        threads=threads,
    )
    make_folder(output)
    if key_path:
        write(key_path, key_bytes(names), private=True)
        note(
            f"The release has real labels, so the samples get pseudonyms. Keep {key_path} private."
        )
    for path, graph in tracked(zip(paths, graphs, strict=True), count, "Sampling"):
        ep.write_graph(graph, path)
        for sentence in graph.notes:
            note(f"{path.name}: {sentence}")
    if older := set(output.glob(f"sample-*.{format}")) - set(paths):
        note(
            f"{output} also holds {counted(len(older), 'older sample')}. Never share two releases."
        )
    fields = {"samples": list(map(str, paths)), "key": _text(key_path)}
    show([f"Wrote {counted(count, 'synthetic graph')} to {output}."], fields, as_json)


def key_beside(output: Path) -> Path:
    """Return the default place of the key: next to the output, never inside it."""
    output = output if output.stem not in ("", "..") else output.resolve()
    return output.parent / f"{output.stem}.key.csv"


def save_release(made: "Release", output: Path, key_path: Path | None) -> None:
    """Write a release under pseudonyms, or with its labels if there is no place for a key."""
    from eprealize.release.file import release_bytes
    from eprealize.views.sharing.handover import key_bytes

    with working("Writing the release"):
        if key_path:
            made, names = made.pseudonymized()
            write(key_path, key_bytes(names), private=True)
        write(output, release_bytes(made))
    note(f"Wrote {output}" + (f". Keep {key_path} private." if key_path else ", with real labels."))


def _text(path: Path | None) -> str | None:
    return str(path) if path else None
