"""The `attack` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from eprealize.cli.choosing import StoredKey, stored_release
from eprealize.cli.options import AsJson, GraphOptions
from eprealize.cli.output import progress_bar, show


def attack(
    release_file: Annotated[Path, Argument(help="A release that was made from the graph.")],
    source: GraphOptions,
    known: Annotated[float, Option(help="The share of the edges that the insider has.")] = 0.5,
    key: StoredKey = None,
    seed: Annotated[int | None, Option(help="By default 0, as in the dashboard.")] = None,
    as_json: AsJson = False,
) -> None:
    """Score all attacks on a release against its original.

    \b
    Example:
      eprealize attack contacts.csv release.json --nodes staff.csv
    """
    from eprealize.privacy.audit import audit
    from eprealize.privacy.linking import ROUGHLY
    from eprealize.privacy.scoring import attack_input_of, best_outsider
    from eprealize.views import attacks
    from eprealize.views.risk_words import findings
    from eprealize.wording import counted

    graph = source.load()
    release, names = stored_release(graph, release_file, key)
    with progress_bar():
        found = audit(attack_input_of(graph, release, known, names, seed))
    scores = list(dict.fromkeys([*found.scores, found.informed]))
    said = findings(release, best_outsider(found.scores).found)
    lines = [
        attacks.scores_table(scores).to_string(index=False),
        *attacks.reading(found),
        said["unique_nodes"],
        attacks.linking_sentence(found),
        said["certain_edges"],
    ]
    if found.proved:
        lines.append(f"A full cell of a mixing table proves {counted(found.proved, 'more edge')}.")
    lines += attacks.further_findings(found)
    fields = {
        "attackers": [score._asdict() | {"gain": score.gain} for score in scores],
        "is_estimate": found.is_estimate,
        "linked": found.linked[0],
        "linked_roughly": found.linked[ROUGHLY],
        "heavy_ties": found.heavy and found.heavy[1]._asdict() | {"control": found.heavy[0].found},
        "proved_by_mixing": found.proved,
        "attributes": [
            guess._asdict() | {"exposed": [str(graph.labels[node]) for node in guess.exposed]}
            for guess in found.values
        ],
    }
    show(lines, fields, as_json)
