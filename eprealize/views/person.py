"""The page that an officer sends to one person, in their words."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from eprealize import __version__
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.exposure import look_alikes
from eprealize.privacy.person import FormerPerson, Person
from eprealize.privacy.scoring import Score
from eprealize.release.exactness import ONE_MORE
from eprealize.release.kept.times import Times
from eprealize.release.model import counts_of, exactness_of, part_of
from eprealize.views.document import table_html
from eprealize.views.templating import filled
from eprealize.wording import counted, listed

_HELD = {
    "node": "It holds your number of links to each role: a group of people who link alike.",
    "crowd": "You are in a crowd of people with about as many links as you, and it holds only what "
    "that crowd has in all.",
    "role": "You are in a role, a group of people who link alike, and it holds only that role's "
    "averages.",
}
_NAMES = {
    True: "Your name is in it.",
    False: "Your name is not in it: a number stands in its place.",
    None: "The record does not say whether your name is in it.",
}


def person_sections(
    person: Person | FormerPerson, sendings: Sequence[Earlier]
) -> dict[str, list[str]]:
    """Return the sentences under each heading. One of the `sendings` with no date is planned."""
    if isinstance(person, FormerPerson):
        return _former_sections(person)
    return {
        "Who gets it, and why": [_sending(each, "is meant to go") for each in sendings],
        "What the release holds about you": _held(person),
        "How many others look the same": [_alike(person)],
        "How well your links can be guessed": _links(person),
        "How well your other details can be guessed": _values(person),
        "What this does not cover": [
            "These figures come from the attacks that were tried, by someone who has worked out "
            "which entry is yours. A cleverer method, or more knowledge, may find more."
        ],
    }


def _former_sections(person: FormerPerson) -> dict[str, list[str]]:
    sections = {
        "You are no longer in it": [
            "The network is now released without you. What was sent before cannot be taken back, "
            "though its holders can be asked to delete it."
        ]
    }
    for number, (earlier, node) in enumerate(person.places, 1):
        then = Person(person.name, earlier.release, 0, int(look_alikes(earlier.release)[node]))
        sent = _sending(earlier, "was sent")
        sections[f"Release {number} with you in it"] = [sent, *_held(then), _alike(then)]
    return sections


def _sending(sent: Earlier, undated: str) -> str:
    when = f"was issued on {sent.date}" if sent.date else undated
    recipient, purpose = (
        sent.recipient or "a recipient who is not named",
        sent.purpose or "not stated",
    )
    return f"It {when} to {recipient}. Purpose: {purpose}. {_NAMES[sent.has_names]}"


def guesses_table(person: Person | FormerPerson) -> pd.DataFrame:
    """Return how many of 100 guesses at the person's links are right. It may be empty."""
    return pd.DataFrame(
        {
            "Who guesses": _who(score),
            "By pure chance": _in_100(score.blind),
            "Without the release": _in_100(score.control),
            "With it": _in_100(score.found),
        }
        for score in (person.scores if isinstance(person, Person) else ())
    )


def _who(score: Score) -> str:
    if score.also_knows:
        return f"Someone who also knows {score.also_knows}"
    return "Someone who knows nothing more"


def person_page(person: Person | FormerPerson, sendings: Sequence[Earlier], date: str) -> bytes:
    """Return one file, with no script in it."""
    table = "" if (guesses := guesses_table(person)).empty else table_html(guesses)
    facts = {"name": person.name, "date": date, "version": __version__}
    page = filled("person.html", sections=person_sections(person, sendings), table=table, **facts)
    return page.encode(errors="replace")


def person_lines(person: Person | FormerPerson, sendings: Sequence[Earlier]) -> list[str]:
    """Return the same as plain text."""
    lines = [f"About {person.name}"]
    for title, sentences in person_sections(person, sendings).items():
        lines += ["", title, *sentences]
        if "links" in title and not (guesses := guesses_table(person)).empty:
            lines.append(guesses.to_string(index=False))
    return lines


def person_fields(person: Person | FormerPerson) -> dict[str, Any]:
    """Return the figures, for JSON."""
    if isinstance(person, FormerPerson):
        sent = [{"date": each.date, "recipient": each.recipient} for each, _ in person.places]
        return {"node": person.name, "earlier": sent}
    return {
        "node": person.name,
        "look_alikes": person.look_alikes if exactness_of(person.release).has_real_roles else None,
        "edges": person.n_edges,
        "certain_edges": person.certain,
        "attackers": [score._asdict() | {"gain": score.gain} for score in person.scores],
        "attributes": [value._asdict() for value in person.values],
        "expected": person.expected and dict(zip(("blind", "found"), person.expected, strict=True)),
    }


def _held(person: Person) -> list[str]:
    release, counts = person.release, counts_of(person.release)
    if not (exactness := exactness_of(release)).has_real_roles:
        return ["It holds your number of links with random noise added.", *exactness.promises]
    held = [_HELD[counts.unit]]
    if release.blurred:
        held.append(f"Every number has a small random change. {ONE_MORE}")
    elif not counts.has_degrees:
        held.append(
            "Its numbers are exact, so comparing it with other data could still tell of you."
        )
    if release.weighted and counts.has_degrees:
        held.append("It also holds the rounded total weight of your links.")
    if part_of(release, Times):
        held.append("It holds how busy each time was, and nothing about when you met anyone.")
    if release.households:
        held.append("It tells how households look, and lists nobody's own.")
    if "initial" in release.origin:
        held.append("Roles follow given groups, so it shows who shares a group with you.")
    held.append("It has no list of who is linked to whom.")
    if person.n_earlier:
        held.append(f"The figures below also count {counted(person.n_earlier, 'earlier release')}.")
    return held


def _alike(person: Person) -> str:
    if not exactness_of(person.release).has_real_roles:
        return "Nobody's numbers are exact. Someone with very many links may still be recognised."
    if not person.look_alikes:
        return "Nobody else is described just as you are, so you may be recognised."
    others = (
        "1 other person is" if person.look_alikes == 1 else f"{person.look_alikes:,} others are"
    )
    return f"{others} described in just the same way as you."


def _links(person: Person) -> list[str]:
    if person.expected:
        blind, found = map(_in_100, person.expected)
        return [
            f"If the noisy numbers were exact, {found} guesses would be right, against {blind} by "
            "pure chance. Your real links were not used for this page."
        ]
    if not person.n_edges:
        return ["You have no link in this network."]
    proved = (
        f"{person.certain:,} can be proved" if person.certain else "None was found to be provable"
    )
    homes = " and who lives with whom" if person.release.households else ""
    return [
        f"You have {counted(person.n_edges, 'link')}. {proved} from the release.",
        f"Each guesser below knows everyone's number of links{homes}, and names as many of yours "
        "as there are to find. The table shows how many of those guesses are right. For one person "
        "luck plays a part, so knowing more does not always help.",
    ]


def _values(person: Person) -> list[str]:
    if not person.values:
        return ["The release keeps no other detail about anyone."]
    kept = listed([f"“{value.attribute}”" for value in person.values])
    return [
        f"It tells how many people have each value of {kept}, and lists nobody's own.",
        *(
            f"A guess at your “{value.attribute}” has a chance of {_in_100(value.found)}, against "
            f"{_in_100(value.control)} from how common each value is."
            for value in person.values
        ),
        "Someone who has the whole network, and knows nearly everyone else's, can guess yours "
        "better than that.",
    ]


def _in_100(share: float) -> str:
    return f"{100 * share:.0f} in 100"
