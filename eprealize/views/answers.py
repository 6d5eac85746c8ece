"""The verdict as an officer's three questions, in everyday words. It may hold user text."""

import math
from typing import Literal, NamedTuple

from eprealize.partition.crowding import CROWD
from eprealize.privacy.limits import LIMITS
from eprealize.privacy.scoring import Score
from eprealize.release.model import times_of
from eprealize.trial.assessment import Verdict
from eprealize.trial.topics import is_useful
from eprealize.views.verdict import in_figures, topic_lines, warnings
from eprealize.wording import counted, people

Standing = Literal["error", "warning", "success"]
MARKS: dict[Standing, str] = {"success": "✓", "warning": "!", "error": "✖"}
_SHARES = {
    "max_guess": "An outsider guesses {} of the links",
    "max_overlap": "A synthetic network has {} of the real links",
}
_ABOUT_PEOPLE = {"min_crowd", "max_unique", "max_exposed", "max_differences"}
_LITTLE, _MUCH = 0.05, 0.15  # of the links, beyond what is guessed without the release


class Answer(NamedTuple):
    """`short` answers the question in a word or two, and `reason` says why."""

    question: str
    standing: Standing
    short: str
    reason: str


def answers(verdict: Verdict) -> list[Answer]:
    """Return the three answers. One that has to do with a failed limit is marked so."""
    failed = set(verdict.broken)
    worst: Standing = "warning" if verdict.release.budget else "error"
    picked = Answer("Can anyone be picked out?", *_picking_out(verdict))
    met = Answer("Does it reveal who met whom?", *_revealing(verdict))
    return [
        picked._replace(standing=worst) if failed & _ABOUT_PEOPLE else picked,
        _beyond(met, worst, verdict) if failed - _ABOUT_PEOPLE else met,
        Answer("What can the recipient study?", *_studying(verdict)),
    ]


def verdict_lines(verdict: Verdict) -> list[str]:
    """Return the figures, the answers and the warnings as plain text."""
    told = [" ".join(filter(None, [a.question, a.short, a.reason])) for a in answers(verdict)]
    return [in_figures(verdict), *told, *warnings(verdict)]


def _beyond(answer: Answer, standing: Standing, verdict: Verdict) -> Answer:
    short = "More than you allow." if answer.short in ("Hardly.", "Somewhat.") else answer.short
    causes = [
        f"{words.format(limit.text(limit.value(verdict.figures)))}, and you allow "
        f"{limit.text(verdict.limits[name])}."
        for name, words in _SHARES.items()
        if name in verdict.broken and (limit := LIMITS[name])
    ]
    return Answer(answer.question, standing, short, " ".join([*causes, answer.reason]))


def _picking_out(verdict: Verdict) -> tuple[Standing, str, str]:
    row, crowd = verdict.row, verdict.joint.crowd
    together = "With the earlier releases, " if verdict.joint.others else ""
    if verdict.joint.differences:
        return "warning", "Yes.", "Subtracting an earlier release describes just a few people."
    if exposed := row["exposed_nodes"]:
        return "warning", "Yes.", f"A shared detail about {people(exposed)} follows nearly surely."
    if verdict.release.budget:
        return "warning", "Perhaps.", "Noise hides each link, but not how many someone roughly has."
    if unique := row["unique_nodes"]:
        some = f"{unique:,} of {people(verdict.release.n_nodes)} {'has' if unique == 1 else 'have'}"
        return "warning", "Yes.", f"{together}{some} numbers that nobody else has."
    if crowd >= max(verdict.limits.get("min_crowd", 0), CROWD):
        return (
            "success",
            "No.",
            f"{together}every number describes {people(crowd)} or more.".capitalize(),
        )
    return (
        "warning",
        "Perhaps.",
        f"{together}some numbers describe just {people(crowd)}.".capitalize(),
    )


def _revealing(verdict: Verdict) -> tuple[Standing, str, str]:
    gain, release = verdict.row["gain"], verdict.release
    if certain := verdict.figures.certain_edges:
        return (
            "warning",
            "Yes.",
            f"{certain:,.0f} of {counted(release.n_edges, 'link')} can be proved.",
        )
    if math.isnan(gain):
        return "warning", "Not known.", "An earlier release has a detail that this file lacks."
    helped = max(verdict.audit.scores, key=lambda score: score.gain)
    given = "all releases" if verdict.joint.others else "this release"
    control, found = (round(100 * share) for share in (helped.control, helped.found))
    reason = (
        f"Someone who knows {_knowledge(helped)} can already guess {control} in 100 of the "
        f"{'other ' if helped.known else ''}links. With {given}: {found}."
    )
    if (allowed := verdict.limits.get("max_gain")) is not None and found > control:
        reason += f" You allow a rise of {100 * allowed:g}."
    if (most := round(100 * max(score.found for score in verdict.audit.scores))) > found:
        reason += f" The best of our attackers: {most}."
    if times_of(release):
        reason += " No attacker here uses the times."
    if gain <= _LITTLE:
        return "success", "Hardly.", reason
    return "warning", "Somewhat." if gain <= _MUCH else "Yes.", reason


def _knowledge(score: Score) -> str:
    if score.known:
        return "half of the links and everyone's number of contacts"
    return "everyone's number of contacts" + (f" and “{score.used}”" if score.used else "")


def _studying(verdict: Verdict) -> tuple[Standing, str, str]:
    lines = " ".join(f"{line}." for line in topic_lines(verdict.row))
    return ("success", "", lines) if is_useful(verdict.row) else ("warning", "Little.", lines)
