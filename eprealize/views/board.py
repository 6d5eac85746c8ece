"""One page for an ethics board. It is passed on, so it names nobody and has no fine figure.

Shares are whole percentages. Where even those could tell of single links, or would void a
guarantee, they are left out.
"""

from eprealize import __version__
from eprealize.decision.model import Decision
from eprealize.graph.model import Graph
from eprealize.release.kept.households import SIZE_IS_TOLD
from eprealize.release.kept.times import Times
from eprealize.release.model import exactness_of, part_of
from eprealize.trial.assessment import Verdict
from eprealize.trial.methods import DEGREES_ONLY
from eprealize.trial.model import Trial
from eprealize.trial.topics import topics_in
from eprealize.views.answers import MARKS, Answer, answers
from eprealize.views.datasheet import FEWEST_JUDGED
from eprealize.views.decision import audience_name
from eprealize.views.templating import filled
from eprealize.views.verdict import heading, standing, topics_served
from eprealize.wording import counted, listed, people

_STUDIES = {  # the topics that need no explaining
    "degrees": "how many contacts people have",
    "communities": "close-knit groups",
    "mixing": "which kinds of people meet",
    "housemates": "who lives with whom",
    "spreading": "how an infection spreads",
    "vaccination": "vaccinating the busiest",
    "rhythm": "when people meet",
}
_OPENINGS = {"Yes": "Good for", "Roughly": "Roughly right for", "No": "Not for"}
_LINKING = "Can an entry be matched to a person?"
_UNTOLD = "Figures are left out here, since they would tell of single links."
_FOR_GOOD = "What has been sent cannot be taken back, not even for someone who withdraws."
_MOST_LISTED, _LONGEST = 3, 90  # earlier releases, and letters of a text: it must stay one page


def board_page(decision: Decision, verdict: Verdict, graph: Graph, date: str) -> str:
    """Return one file, with no script in it."""
    has_guarantee = exactness_of(verdict.release).has_guarantee
    *risks, study = _promised(verdict) if has_guarantee else _measured(verdict, graph)
    outcome = heading(verdict).replace("your", "the owner's")
    return filled(
        "board.html",
        date=date,
        version=__version__,
        standing="success" if has_guarantee else standing(verdict),
        outcome="It has a mathematical guarantee for each link" if has_guarantee else outcome,
        facts={
            "Whose data": _whose(decision, verdict),
            "What leaves": _what(decision, verdict),
            "To whom": _to_whom(decision),
            "Earlier releases": _earlier(decision, verdict),
        },
        risks=dict(zip(("Singling out", "Linking", "Inference"), risks, strict=True)),
        study=study,
        marks=MARKS,
        unprotected=_unprotected(verdict),
        approver=_short(decision.approval.approver),
    )


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _whose(decision: Decision, verdict: Verdict) -> str:
    said = decision.description
    words = {"Each is": said.node_is, "A link is": said.edge_is, "The period": said.period}
    told = "".join(f" {title}: {_short(text)}." for title, text in words.items() if text.strip())
    return f"{people(verdict.release.n_nodes)}, and who is linked to whom.{told}"


def _what(decision: Decision, verdict: Verdict) -> str:
    release, kept = verdict.release, ["how many links people have"]
    counts = "Exact counts"
    if not exactness_of(release).proves_edges:
        counts = "Counts with small random changes"
    if release.attributes:
        kept.append(f"how people mix by {_short(listed([f'“{n}”' for n in release.attributes]))}")
    kept += ["how much people meet"] if release.weighted else []
    kept += ["how busy each time was, without dates"] if part_of(release, Times) else []
    kept += ["how households look"] if release.households else []
    names = (
        "Every name leaves." if decision.keep_labels else "No name leaves: entries are numbered."
    )
    return (
        f"{counts}, and {counted(decision.count, 'made-up network')} built from them. "
        f"They tell {listed(kept)}. The list of real links does not leave. {names}"
    )


def _to_whom(decision: Decision) -> str:
    recipient, purpose = map(_short, (decision.approval.recipient, decision.approval.purpose))
    return (
        f"{recipient or 'The recipient is not stated'}. Kind of recipient: "
        f"{audience_name(decision).lower()}. Purpose: {purpose or 'not stated'}."
    )


def _earlier(decision: Decision, verdict: Verdict) -> str:
    sentences = []
    if earlier := decision.recipe.earlier:
        sent = [
            f"{each.date or 'undated'} to {_short(each.recipient) or 'an unnamed recipient'}"
            for each in earlier[-_MOST_LISTED:]
        ]
        latest = "the latest: " if len(earlier) > _MOST_LISTED else ""
        sentences.append(
            f"{len(earlier)}, which the answers count too ({latest}{'; '.join(sent)})."
        )
    if verdict.circumstances.lacks_earlier:
        sentences.append("There is one that the answers leave out.")
    return " ".join(sentences) or "None was declared."


def _promised(verdict: Verdict) -> list[Answer]:
    """Nothing that was measured on the real links may go with a guarantee."""
    picked, met, study = answers(verdict)
    rough = "Someone with very many links may be recognised by their number."
    has_names = verdict.circumstances.has_names
    promise = " ".join(exactness_of(verdict.release).promises)
    return [
        Answer(picked.question, "warning", "Yes." if has_names else "Perhaps.", rough),
        _by_name() if has_names else Answer(_LINKING, "warning", "Perhaps.", rough),
        Answer(met.question, "success", "Within a proven bound.", promise),
        Answer(study.question, "warning", "Not told.", "Saying so would void the guarantee."),
    ]


def _measured(verdict: Verdict, graph: Graph) -> list[Answer]:
    picked, met, study = answers(verdict)
    found = [
        picked._replace(reason=picked.reason.partition(" To prevent that")[0]),
        _linking(verdict),
        met._replace(reason=f"{met.reason} {_explained(verdict, met, graph)}"),
        study._replace(reason=_studies(verdict)),
    ]
    if graph.n_nodes < FEWEST_JUDGED:
        return [answer._replace(reason=_UNTOLD) for answer in found]
    return found


def _by_name() -> Answer:
    return Answer(_LINKING, "warning", "Yes.", "Every entry carries the person's name.")


def _linking(verdict: Verdict) -> Answer:
    if verdict.circumstances.has_names:
        return _by_name()
    reason = (
        "Someone who knows each person's number of contacts and their details matches "
        f"{verdict.audit.linked[0] * 100:.0f} in 100 entries rightly."
    )
    if verdict.release.crowds is not None and verdict.joint.crowd > 1:
        luck = "That is luck within a crowd, whose entries all say the same."
        return Answer(_LINKING, "success", "Only to a crowd.", f"{reason} {luck}")
    return Answer(_LINKING, "warning", "Yes." if verdict.joint.n_unique else "Perhaps.", reason)


def _explained(verdict: Verdict, met: Answer, graph: Graph) -> str:
    """Say why high figures can stand beside a mild answer."""
    overlap, by_chance = verdict.sampled["overlap"], Trial(graph, DEGREES_ONLY).risk.overlap
    sentences = []
    if met.short in ("Hardly.", "Somewhat."):
        sentences.append(
            f"“{met.short[:-1]}” is about what the release adds: the rest can be guessed without "
            "it, since busy people mostly meet each other."
        )
    sentences.append(
        f"A made-up network has {overlap * 100:.0f} in 100 of the real links, and does not mark "
        "which. Links that are drawn at random, given only how many each person has, hit "
        f"{by_chance * 100:.0f}."
    )
    return " ".join(sentences)


def _studies(verdict: Verdict) -> str:
    row, sentences = verdict.sampled, []
    found = {n: topic.verdict(row[n]) for n, topic in topics_in(row).items() if n in _STUDIES}
    for wanted, opening in _OPENINGS.items():
        if names := [_STUDIES[name] for name in found if found[name] == wanted]:
            sentences.append(f"{opening}: {'; '.join(names)}.")
    served, tested = topics_served(row)
    return f"The made-up networks serve {served} of {tested} tested topics. {' '.join(sentences)}"


def _unprotected(verdict: Verdict) -> list[str]:
    release, audit = verdict.release, verdict.audit
    found = ["That someone took part, if everyone else who did is known."]
    if exactness_of(release).has_guarantee:
        return [*found, "A person's links taken together, such as having very many.", _FOR_GOOD]
    found.append("What holds for a whole group, such as having many contacts.")
    if release.attributes:
        solved = max(audit.solved, key=lambda each: each.found - each.control, default=None)
        figures = ""
        if solved and release.n_nodes >= FEWEST_JUDGED:
            figures = (
                f" In our test, “{_short(solved.attribute)}” was guessed for "
                f"{solved.found * 100:.0f} in 100, against {solved.control * 100:.0f} without it."
            )
        found.append(
            f"A person's details, from someone who has the real network and most others'.{figures}"
        )
    found += [SIZE_IS_TOLD] if release.households else []
    found.append("Better attacks than those that were tried. There is no mathematical guarantee.")
    return [*found, _FOR_GOOD]
