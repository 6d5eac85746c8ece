"""One page for an ethics board. It is passed on, so it names nobody and has no fine figure.

Where even rounded shares could tell of single links, or would void a guarantee, they are left out.
"""

import hashlib

from eprealize import __version__
from eprealize.decision.model import Decision
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, is_same_release
from eprealize.release.kept.columns import value_name
from eprealize.release.kept.households import SIZE_IS_TOLD
from eprealize.release.kept.times import Times
from eprealize.release.model import exactness_of, groupings_of, part_of, release_bytes
from eprealize.trial.assessment import Verdict
from eprealize.trial.methods import DEGREES_ONLY
from eprealize.trial.model import Trial
from eprealize.trial.topics import topics_in
from eprealize.views.answers import MARKS, UNCOUNTED, Answer, answers
from eprealize.views.datasheet import FEWEST_JUDGED
from eprealize.views.decision import audience_name
from eprealize.views.templating import filled
from eprealize.views.verdict import MUCH_SOLVED, heading, standing
from eprealize.views.words import TOPIC_MEANINGS
from eprealize.wording import counted, listed, people

_LIMITS = {  # each of `LIMITS`, given its bound in several spellings
    "min_crowd": "every number describes {bound:,.0f} people or more",
    "max_gain": "the release adds at most {hundredths} right guesses in 100 at the links",
    "max_guess": "an outsider guesses at most {hundredths} in 100 links",
    "max_overlap": "a made-up network has at most {hundredths} in 100 real links",
    "max_certain": "{few} links can be proved",
    "max_unique": "at most {hundredths} in 100 people have numbers of their own",
    "max_exposed": "{few} people's details follow nearly surely",
    "max_differences": "subtracting numbers sets nobody apart",
}
_OPENINGS = {"Yes": "Good for", "Roughly": "Roughly right for", "No": "Wrong for"}
_MAIN_TOPICS = "mixing", "housemates", "spreading"
_LINKING = "Can an entry be matched to a person?"
_DETAILS = "Can a person's details be worked out?"
_UNTOLD = "Figures are left out here, since they would tell of single links."
_FOR_GOOD = "What has been sent cannot be taken back, not even for someone who withdraws."
_NOTABLE = 0.05  # a share of real links that calls for a reason
_MOST_LISTED, _LONGEST = 3, 90  # entries of a list, and letters of a text: it must stay one page


def board_page(decision: Decision, verdict: Verdict, graph: Graph, date: str) -> str:
    """Return one file, with no script in it."""
    has_guarantee = exactness_of(verdict.release).has_guarantee
    *risks, study = _promised(verdict) if has_guarantee else _measured(verdict, graph)
    release = verdict.release if decision.keep_labels else verdict.release.pseudonymized()[0]
    facts = {
        "Whose data": _whose(decision, verdict),
        "What leaves": _what(decision, verdict),
        "To whom": _to_whom(decision, verdict, graph),
        "Earlier releases": _earlier(decision, verdict),
    }
    if verdict.limits and not has_guarantee:
        facts["The owner's limits"] = _limits(verdict)
    return filled(
        "board.html",
        date=date,
        version=__version__,
        checksum=hashlib.sha256(release_bytes(release)).hexdigest()[:12],
        outcome=_outcome(verdict, [*risks, study]),
        facts=facts,
        risks=zip(("Singling out", "Linking", "Inference", "Inference"), risks, strict=False),
        study=study,
        marks=MARKS,
        unprotected=_unprotected(verdict),
    )


def _short(text: str, longest: int = _LONGEST) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _of_the_owner(text: str) -> str:
    """The dashboard speaks to the owner, and this page of them."""
    text = text.replace("You allow", "The owner allows").replace("you allow", "the owner allows")
    return text.replace("you asked for", "was asked for").replace("your", "the owner's")


def _outcome(verdict: Verdict, found: list[Answer]) -> str:
    if exactness_of(verdict.release).has_guarantee:
        return f"{MARKS['success']} It has a mathematical guarantee for each link."
    outcome = _of_the_owner(heading(verdict))
    if not verdict.broken and any(answer.standing != "success" for answer in found):
        return f"{MARKS['warning']} {outcome}, but weigh the answers with this mark."
    return f"{MARKS[standing(verdict)]} {outcome}."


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
    details = [
        _short(f"“{each.attribute}” ({', '.join(map(value_name, each.values))})")
        for each in groupings_of(release)
        if each.attribute is not None
    ]
    if details[_MOST_LISTED:]:
        details[_MOST_LISTED:] = [f"{len(details) - _MOST_LISTED} more"]
    kept += [f"how people mix by {listed(details)}"] if details else []
    kept += ["how much people meet"] if release.weighted else []
    kept += ["how busy each time was, without dates"] if part_of(release, Times) else []
    kept += ["how households look"] if release.households else []
    names = "No name leaves: entries are numbered."
    if decision.keep_labels:
        names = "Every name leaves."
    elif verdict.circumstances.names_left:
        names = "These entries are numbered, but every name has left before."
    return (
        f"{counts}, and {counted(decision.count, 'made-up network')} built from them. "
        f"They tell {'; '.join(kept)}. The list of real links does not leave. {names}"
    )


def _sendings(sent: list[Earlier]) -> str:
    latest = "the latest: " if sent[_MOST_LISTED:] else ""
    return latest + "; ".join(
        f"{each.date or 'undated'}, for {_short(each.recipient, 30) or 'an unnamed recipient'}"
        for each in sent[-_MOST_LISTED:]
    )


def _to_whom(decision: Decision, verdict: Verdict, graph: Graph) -> str:
    said = decision.approval
    text = (
        f"{_short(said.recipient) or 'The recipient is not stated'}. Kind of recipient: "
        f"{audience_name(decision).lower()}. Purpose: {_short(said.purpose) or 'not stated'}."
    )
    if said.approver:
        text += f" Approved for the owner by {_short(said.approver)}."
    if left := [s for s in decision.sent if is_same_release(graph, s.release, verdict.release)]:
        text += f" The files have been issued already ({_sendings(left)})."
    return text


def _earlier(decision: Decision, verdict: Verdict) -> str:
    sentences = []
    if earlier := list(decision.recipe.earlier):
        sentences.append(f"{len(earlier)}, which the answers count too ({_sendings(earlier)}).")
    if verdict.circumstances.lacks_earlier:
        sentences.append("There is one that the answers leave out.")
    return " ".join(sentences) or "None was declared."


def _limits(verdict: Verdict) -> str:
    rules = []
    for name, bound in verdict.limits.items():
        few = f"at most {bound:,.0f}" if bound else "no"
        rule = _LIMITS[name].format(bound=bound, few=few, hundredths=round(100 * bound))
        rules.append(rule + (f" ({MARKS['error']} not met)" if name in verdict.broken else ""))
    return f"{'; '.join(rules)}.".capitalize()


def _promised(verdict: Verdict) -> list[Answer]:
    """Nothing that was measured on the real links may go with a guarantee."""
    picked, met, study = answers(verdict)
    rough = "Someone with very many links may be recognised by their number."
    is_named = verdict.circumstances.is_named
    promise = " ".join(exactness_of(verdict.release).promises)
    return [
        Answer(picked.question, "warning", "Yes." if is_named else "Perhaps.", rough),
        _linking(verdict) if is_named else Answer(_LINKING, "warning", "Perhaps.", rough),
        Answer(met.question, "success", "Within a proven bound.", promise),
        Answer(study.question, "warning", "Not told.", "Saying so would void the guarantee."),
    ]


def _measured(verdict: Verdict, graph: Graph) -> list[Answer]:
    picked, met, study = answers(verdict)
    why = picked.reason.partition(" To prevent that")[0]  # the rest is for the owner to do
    found = [
        picked._replace(reason=UNCOUNTED if why == verdict.circumstances.question else why),
        _linking(verdict),
        met._replace(reason=f"{_of_the_owner(met.reason)} {_explained(verdict, met, graph)}"),
        *_details(verdict),
        study._replace(reason=_studies(verdict)),
    ]
    found = [answer._replace(short=_of_the_owner(answer.short)) for answer in found]
    if graph.n_nodes < FEWEST_JUDGED:
        return [answer._replace(reason=_UNTOLD) for answer in found]
    return found


def _linking(verdict: Verdict) -> Answer:
    facts, crowd = verdict.circumstances, verdict.joint.crowd
    if facts.is_named:
        where = "these files" if facts.has_names else "files that have left before"
        return Answer(
            _LINKING, "warning", "Yes.", f"In {where}, every entry has the person's name."
        )
    if facts.lacks_earlier:
        return Answer(_LINKING, "warning", "Not known.", UNCOUNTED)
    if verdict.release.crowds is not None and crowd > 1:
        reason = (
            "Someone who knows how many contacts a person has can find their crowd, of "
            f"{people(crowd)} or more. All entries of a crowd say the same."
        )
        return Answer(_LINKING, "success", "Only to a crowd.", reason)
    reason = (
        "Someone who knows each person's number of contacts and their details matches "
        f"{verdict.audit.linked[0] * 100:.0f} in 100 entries rightly."
    )
    return Answer(_LINKING, "warning", "Yes." if verdict.joint.n_unique else "Perhaps.", reason)


def _explained(verdict: Verdict, met: Answer, graph: Graph) -> str:
    """Say why high figures can stand beside a mild answer."""
    overlap, by_chance = verdict.sampled["overlap"], Trial(graph, DEGREES_ONLY).risk.overlap
    sentences = []
    if met.short in ("Hardly.", "Somewhat."):
        sentences.append(
            f"“{met.short[:-1]}” is about what the release adds, and not about what can be guessed "
            "without it."
        )
    sentences.append(
        f"A made-up network has {overlap * 100:.0f} in 100 of the real links, and does not mark "
        "which."
    )
    if overlap >= _NOTABLE:
        sentences.append(
            f"Chance alone gives {by_chance * 100:.0f}, if each person keeps their number of "
            "links: busy people tend to meet each other."
        )
    return " ".join(sentences)


def _details(verdict: Verdict) -> list[Answer]:
    """Return the answer on the kept attribute that is solved best, if any is kept."""
    if not verdict.audit.solved:
        return []
    solved = max(verdict.audit.solved, key=lambda each: each.found - each.control)
    reason = (
        f"Someone who has the real network, and knows “{_short(solved.attribute)}” for "
        f"{solved.known * 100:.0f} in 100 people, guesses it for {solved.found * 100:.0f} in 100 "
        f"of the others. Without the release: {solved.control * 100:.0f}."
    )
    if verdict.figures.exposed_nodes:
        return [Answer(_DETAILS, "warning", "Yes.", reason)]
    if solved.found - solved.control > MUCH_SOLVED:
        return [Answer(_DETAILS, "warning", "In part.", reason)]
    return [Answer(_DETAILS, "success", "Not much better than before.", reason)]


def _studies(verdict: Verdict) -> str:
    row, sentences = verdict.sampled, []
    for wanted, opening in _OPENINGS.items():
        names = [n for n, topic in topics_in(row).items() if topic.verdict(row[n]) == wanted]
        if names:
            names.sort(key=lambda name: name not in _MAIN_TOPICS)
            examples = "; ".join(TOPIC_MEANINGS[name].lower() for name in names[:2])
            such = ", such as" if names[2:] else ""
            sentences.append(f"{opening} {counted(len(names), 'topic')}{such}: {examples}.")
    return " ".join(sentences)


def _unprotected(verdict: Verdict) -> list[str]:
    release, found = verdict.release, ["That someone took part, if everyone else who did is known."]
    if verdict.circumstances.is_named:
        found = ["That someone took part: everyone is named."]
    if exactness_of(release).has_guarantee:
        return [*found, "A person's links taken together, such as having very many.", _FOR_GOOD]
    found.append("What holds for a whole group, such as having many contacts.")
    found += [SIZE_IS_TOLD] if release.households else []
    found.append("Better attacks than those that were tried. There is no mathematical guarantee.")
    return [*found, _FOR_GOOD]
