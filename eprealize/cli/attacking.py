"""The `attack` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from eprealize.cli.choosing import StoredKey, stored_release
from eprealize.cli.options import AsJson, EarlierRecords, Force, GraphOptions
from eprealize.cli.output import note, progress_bar, show
from eprealize.errors import InputError
from eprealize.files import written_whole
from eprealize.files.places import check_free

if TYPE_CHECKING:
    from eprealize.privacy.earlier import Earlier
    from eprealize.privacy.person import FormerPerson, Person


def attack(
    release_file: Annotated[Path, Argument(help="A release that was made from the graph.")],
    source: GraphOptions,
    known: Annotated[float, Option(help="The share of the edges that the insider has.")] = 0.5,
    key: StoredKey = None,
    seed: Annotated[int | None, Option(help="By default 0, as in the dashboard.")] = None,
    earlier: EarlierRecords = None,
    node: Annotated[str | None, Option(help="Say only what is told about this node.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="With --node, write a page to send here.")
    ] = None,
    recipient: Annotated[str, Option(help="For that page: who gets the release.")] = "",
    purpose: Annotated[str, Option(help="For that page: what it is for.")] = "",
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Score all attacks on a release against its original.

    \b
    Examples:
      eprealize attack contacts.csv release.json --nodes staff.csv
      eprealize attack contacts.csv release.json --node "Ada Brun" -o ada.html
    """
    if output and node is None:
        raise InputError("--output goes with --node.")
    check_free([output], force)

    from eprealize.decision.history import history_of
    from eprealize.privacy.audit import audit
    from eprealize.privacy.differences import difference_sentences
    from eprealize.privacy.earlier import Earlier
    from eprealize.privacy.joint import joint_of
    from eprealize.privacy.linking import ROUGHLY
    from eprealize.privacy.person import former_person, node_named, person_of
    from eprealize.privacy.scoring import attack_input_of
    from eprealize.release.pseudonyms import pseudonyms
    from eprealize.views import attacks
    from eprealize.views.risk_words import findings
    from eprealize.wording import counted

    graph = source.load()
    release, names = stored_release(graph, release_file, key)
    before = history_of(graph, earlier or ()).releases
    if node is not None and (former := former_person(graph, node, before)):
        _about(former, [], output, as_json)
        return
    position = None if node is None else node_named(graph, node)
    with progress_bar():
        inputs = attack_input_of(graph, release, known, names, seed, before)
        joint = joint_of(graph, inputs.told, before)
        if position is not None:
            has_names = release.labels != pseudonyms(release.n_nodes)
            planned = Earlier(release, recipient=recipient, purpose=purpose, has_names=has_names)
            _about(person_of(inputs, joint, position), [planned], output, as_json)
            return
        found = audit(inputs)
    scores = list(dict.fromkeys([*found.scores, found.informed]))
    said = findings(release, found.findings.best_guess)
    lines = [
        attacks.scores_table(scores).to_string(index=False),
        *attacks.reading(found),
        said["unique_nodes"],
        attacks.linking_sentence(found),
        said["certain_edges"],
    ]
    if proved := found.findings.proved:
        lines.append(f"A full cell of a mixing table proves {counted(proved, 'more edge')}.")
    lines += attacks.further_findings(found)
    if found.leaving:
        lines += [attacks.people_table(found).to_string(index=False), attacks.ABOUT_PEOPLE]
    lines += [*attacks.joint_findings(found, joint), *difference_sentences(joint.differences)]
    fields = {
        "attackers": [score._asdict() | {"gain": score.gain} for score in scores],
        "is_estimate": found.is_estimate,
        "linked": found.linked[0],
        "linked_roughly": found.linked[ROUGHLY],
        "heavy_ties": found.heavy and found.heavy[1]._asdict() | {"control": found.heavy[0].found},
        "proved_by_mixing": found.findings.proved,
        "best_guess": found.findings.best_guess,
        "joint_crowd": joint.crowd,
        "proved_jointly": found.findings.proved_jointly,
        "small_differences": [each.kind for each in joint.differences],
        "leaving": found.leaving
        and found.leaving._asdict() | {"values": [v._asdict() for v in found.leaving.values]},
        "solved": [each._asdict() for each in found.solved],
        "attributes": [
            {name: getattr(guess, name) for name in ("attribute", "commonest", "found")}
            | {"exposed": [str(graph.labels[node]) for node in guess.exposed]}
            for guess in found.findings.values
        ],
    }
    show(lines, fields, as_json)


def _about(
    person: "Person | FormerPerson", sendings: "list[Earlier]", output: Path | None, as_json: bool
) -> None:
    from eprealize.publishing.door import today
    from eprealize.views.person import person_fields, person_lines, person_page

    if output:
        with written_whole(output) as stream:
            stream.write(person_page(person, sendings, today()))
        note(f"Wrote {output}. File a copy with the record: this command keeps none.")
    show(person_lines(person, sendings), person_fields(person), as_json)
