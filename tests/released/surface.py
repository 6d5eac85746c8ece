"""What programs can rely on, read off the installed eprealize through its public interface.

`PYTHONPATH=CHECKOUT python tests/released/surface.py > tests/released/VERSION.json` pins a release.
0.1.0.json was made so from commit 51f03fb, 0.2.0.json from 628fddb and 0.3.0.json from 9067b59.
None is ever edited.
"""

import contextlib
import dataclasses
import hashlib
import inspect
import io
import json
import tempfile
from itertools import product
from pathlib import Path

import networkx as nx
import typer

import eprealize as ep
from eprealize.cli import commands, main

COMMAND_LINES = (
    "inspect karate",
    "inspect graph.csv",
    "release graph.csv -e 3 --keep triangles,components -o kept.json",
    "release graph.csv -e 3 --min-block 3 --kind quotient",
    "inspect release.json",
    "sample release.json -n 2 --seed 1",
    "sweep karate --epsilons 3 -n 1 --seed 1",
    "advise florentine --max-guess 0.9 --seed 1",
    "report graph.csv -e 4 -n 1 --seed 1",
    "reproduce --quick -n 1 --seed 1",
    "release made-up-ties -e 9 --keep communities,assortativity --attributes job -o groups.json",
    "attack made-up-ties groups.json",
    "release made-up-mail -e 30 --keep weights,reciprocity -o weighted/release.json",
    "attack made-up-mail weighted/release.json",
    "advise florentine --audience partner --seed 1",
    "report made-up-ties -e 30 -n 1 --seed 1 --audience partner --beyond-limits -o partner",
    "release graph.csv --budget 1 --public-nodes -o private/release.json",
    "report graph.csv --release private/release.json --public-nodes -n 1 -o private/report",
    "report graph.csv --kind crowds --crowd 6 -e 99 -n 1 --seed 1 --audience partner -o crowds",
    "inspect crowds/private-to-keep",
    "report graph.csv --decision crowds/private-to-keep -o crowds-again",
    "attack graph.csv release.json --node Valjean --earlier crowds/private-to-keep",
)
FILES = ("*.json", "*.key.csv", "samples/*", "report/to-share/*.json", "report/to-share/samples/*")


def signatures():
    """Each public name's parameters as (name, kind, default); None for a plain attribute."""

    def parameters(member):
        if not inspect.isroutine(member):
            return None
        listed = inspect.signature(member).parameters.values()
        return [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in listed
        ]

    found = {}
    for name in ep.__all__:
        found[name] = parameters(public := getattr(ep, name))
        if dataclasses.is_dataclass(public):
            members = {*dir(public), *(field.name for field in dataclasses.fields(public))}
            for member in sorted(m for m in members if not m.startswith("_")):
                found[f"{name}.{member}"] = parameters(getattr(public, member, None))
    return found


def flags():
    """The default of each flag of each command."""
    return {
        f"{name} {flag}": None if parameter.required else str(parameter.default)
        for name, command in typer.main.get_command(commands).commands.items()
        for parameter in command.params
        for flag in (*parameter.opts, *parameter.secondary_opts)
    }


def outputs():
    """The `--json` keys of each command, the columns of its tables, and its files' checksums."""
    keys = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        ep.write_graph(ep.load_dataset("les-miserables"), "graph.csv")
        for line in COMMAND_LINES:
            with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
                main([*line.split(), "--json"])
            keys[line] = sorted(_keys(json.loads(out.getvalue())))
        for path in sorted(Path("reproduction").glob("*.csv")):
            keys[path.as_posix()] = path.read_text("utf-8-sig").splitlines()[0].split(",")
        paths = sorted(path for pattern in FILES for path in Path().glob(pattern))
        files = {path.as_posix(): _digest(path.read_bytes()) for path in paths}
    keys["sweep()"] = list(ep.sweep(ep.load_dataset("karate"), epsilons=[3], count=1))
    return {"keys": keys, "files": files}


def releases_and_samples():
    """Checksums of release files, and of the unsteered graphs that a seed gives."""
    graphs = {name: ep.load_dataset(name) for name in ("karate", "davis", "les-miserables")}
    graphs["grid"] = ep.Graph.from_networkx(nx.grid_2d_graph(30, 40))
    pairs = [(i % 9000, (i * i + 7 * (i // 9000)) % 8999) for i in range(70_000)]
    graphs["large"] = ep.Graph.from_edges(pairs)
    found = {}
    for (name, graph), epsilon, least in product(graphs.items(), (0, 2, 10**4), (1, 4)):
        initial = [node % 2 for node in range(graph.n_nodes)] if epsilon == 2 == least / 2 else None
        partition = ep.find_partition(graph, epsilon, min_block=least, initial=initial)
        for kind in ("profile", "quotient"):
            plain = ep.make_release(graph, partition, kind)
            kept = ep.make_release(graph, partition, kind, keep=("components", "triangles"))
            drawn = [
                ep.realize(plain),
                *ep.sample(plain, 5, seed=7, burn_in=3, thinning=1),
                *ep.sample(plain, 1, seed=7, selector="canonical"),
                *ep.baseline(graph, "sbm", 1, partition=partition, seed=7),
            ]
            found[f"{name} {epsilon} {least} {kind}"] = [
                _digest(_saved(plain) + _saved(kept.pseudonymized()[0])),
                _digest(b"".join(sample.edges.astype("<i8").tobytes() for sample in drawn)),
            ]
    return found


def version_2_releases():
    """Checksums of release files with groups or directions, and of unsteered directed samples."""
    mail = ep.Graph.from_networkx(ep.load_dataset("made-up-mail").to_networkx(), directed=True)
    graphs = {"ties": ep.load_dataset("made-up-ties"), "mail": mail}
    keep, found = ("communities", "assortativity"), {}
    for name, epsilon, kind in product(graphs, (0, 4, 99), ("profile", "quotient")):
        graph = graphs[name]
        partition = ep.find_partition(graph, epsilon)
        plain = ep.make_release(graph, partition, kind)
        kept = ep.make_release(graph, partition, kind, keep=keep, attributes=("job", "team"))
        drawn = [*ep.sample(plain, 2, seed=7), *ep.baseline(graph, "nest", 1, seed=7)]
        found[f"{name} {epsilon} {kind}"] = [
            _digest(_saved(plain) + _saved(kept.pseudonymized()[0])),
            _digest(b"".join(sample.edges.astype("<i8").tobytes() for sample in drawn)),
        ]
    return found


def crowds_releases():
    """Checksums of release files with crowds, sides or times, and of unsteered samples."""
    kept = {"les-miserables": (), "davis-two-sided": (), "made-up-week": ("times",)}
    found = {}
    for (name, keep), epsilon, crowd in product(kept.items(), (4, 999), (3, 5)):
        graph = ep.load_dataset(name)
        partition = ep.find_partition(graph, epsilon)
        plain = ep.make_release(graph, partition, "crowds", crowd=crowd)
        steered = ep.make_release(
            graph, partition, "crowds", crowd=crowd, keep=("triangles", *keep)
        )
        drawn = ep.sample(plain, 2, seed=7)
        found[f"{name} {epsilon} {crowd}"] = [
            _digest(_saved(plain) + _saved(steered.pseudonymized()[0])),
            _digest(b"".join(sample.edges.astype("<i8").tobytes() for sample in drawn)),
        ]
    return found


def _saved(release):
    with tempfile.TemporaryDirectory() as folder:
        release.save(path := Path(folder, "release.json"))
        return path.read_bytes()


def _digest(content):
    return hashlib.sha256(content).hexdigest()[:16]


def _keys(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in _keys(item, prefix)}
    named = value.items() if isinstance(value, dict) else ()
    return {key for name, v in named for key in (prefix + name, *_keys(v, f"{prefix}{name}."))}


if __name__ == "__main__":
    parts = {
        "signatures": signatures(),
        "flags": flags(),
        **outputs(),
        "seeded": releases_and_samples(),
        "version 2": version_2_releases(),
        "crowds": crowds_releases(),
    }
    tables = (
        f'"{part}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in table.items()) + "\n}"
        for part, table in parts.items()
    )
    print("{\n" + ",\n".join(tables) + "\n}")
