"""The verdict as an officer's three questions, in everyday words. It may hold user text."""

import math
from typing import NamedTuple

from eprealize.partition.crowding import CROWD
from eprealize.privacy.leaving import MOST_SURE
from eprealize.privacy.limits import LIMITS
from eprealize.privacy.scoring import Score
from eprealize.release.exactness import ONE_MORE, WITH_BLUR
from eprealize.release.kept.households import SIZE_IS_TOLD
from eprealize.release.model import exactness_of, parts_of
from eprealize.trial.assessment import Verdict
from eprealize.trial.topics import TOPICS, is_useful, missed_topics
from eprealize.views.attacks import adding_up
from eprealize.views.verdict import (
    Standing,
    failing,
    in_figures,
    topic_lines,
    topics_served,
    warnings,
)
from eprealize.wording import counted, listed, people

MARKS: dict[Standing, str] = {"success": "✓", "warning": "!", "error": "✖"}
_SHARES = {
    "max_guess": "An outsider guesses {} of the links",
    "max_overlap": "A synthetic network has {} of the real links",
}
_ABOUT_PEOPLE = {"min_crowd", "max_unique", "max_exposed", "max_differences"}
UNCOUNTED = "The figures leave out an earlier release."
_MILD = "Hardly.", "Somewhat.", "In part."
_LITTLE, _MUCH = 0.05, 0.15  # of the links, beyond what is guessed without the release


class Answer(NamedTuple):
    """`short` answers the question in a word or two, and `reason` says why."""

    question: str
    standing: Standing
    short: str
    reason: str


def answers(verdict: Verdict) -> list[Answer]:
    """Return the three answers. One that has to do with a failed limit is marked so."""
    failed, worst = set(verdict.broken), failing(verdict)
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
    short = "More than you allow." if answer.short in _MILD else answer.short
    causes = [
        f"{words.format(limit.text(limit.value(verdict.figures)))}, and you allow "
        f"{limit.text(verdict.limits[name])}."
        for name, words in _SHARES.items()
        if name in verdict.broken and (limit := LIMITS[name])
    ]
    return Answer(answer.question, standing, short, " ".join([*causes, answer.reason]))


def _picking_out(verdict: Verdict) -> tuple[Standing, str, str]:
    facts, joint, crowd = verdict.circumstances, verdict.joint, verdict.joint.crowd
    together = "With the earlier releases, " if joint.others else ""
    if facts.has_names:
        return "warning", "Yes.", "The files name everyone: they keep the real labels."
    if facts.names_left:
        return "warning", "Yes.", "Files that have left already name everyone."
    if joint.differences:
        return "warning", "Yes.", "Subtracting some of the numbers describes just a few people."
    if exposed := int(verdict.figures.exposed_nodes):
        return "warning", "Yes.", f"A shared detail about {people(exposed)} follows nearly surely."
    if facts.lacks_earlier:
        return "warning", "Not known.", facts.question or UNCOUNTED
    if not exactness_of(verdict.release).has_real_roles:
        return "warning", "Perhaps.", "Noise hides each link, but not how many someone roughly has."
    if unique := joint.n_unique:
        some = f"{unique:,} of {people(verdict.release.n_nodes)} {'has' if unique == 1 else 'have'}"
        return "warning", "Yes.", f"{together}{some} numbers that nobody else has."
    if crowd >= max(verdict.limits.get("min_crowd", 0), CROWD):
        return _among_many(verdict, f"{together}every number describes {people(crowd)} or more")
    reason = f"{together}some numbers describe just {people(crowd)}."
    return "warning", "Perhaps.", reason.capitalize()


def _among_many(verdict: Verdict, reason: str) -> tuple[Standing, str, str]:
    """Crowds alone are not enough: exact totals can be subtracted and solved."""
    release, leaving = verdict.release, verdict.audit.leaving
    if not release.blurred:
        return (
            "warning",
            "Perhaps.",
            f"{reason.capitalize()}, but is exact. Subtracting a second release, or knowing most "
            "people's details, can then tell of one person. To prevent that, release blurred "
            f"crowds {WITH_BLUR}.",
        )
    reason = f"{reason.capitalize()}, and is blurred."
    of_homes = f" {SIZE_IS_TOLD}" if release.households else ""
    values, traits = (leaving.values, leaving.traits) if leaving else ([], [])
    told = [f"a leaver's “{each.attribute}”" for each in values if each.sure > MOST_SURE]
    if any(each.sure > MOST_SURE for each in traits):
        told.append("something about a household that left")
    if told:
        reason += f" But a later one could show {listed(told)}."
        return "warning", "Perhaps.", reason + of_homes
    return "success", "No.", f"{reason} {ONE_MORE}{of_homes}"


def _revealing(verdict: Verdict) -> tuple[Standing, str, str]:
    gain, release = verdict.figures.gain, verdict.release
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
    allowed = verdict.limits.get("max_gain")
    is_near = allowed is not None and abs(helped.gain - allowed) < 0.01 and helped.gain > 0
    is_skewed = round(100 * adding_up(helped, 0)[0]) != round(100 * helped.control)
    shares = adding_up(helped, int(is_near or is_skewed))
    control, found = (round(100 * share, 1) for share in shares)
    known = _knowledge(helped, bool(release.households))
    reason = (
        f"Someone who knows {known} can already guess {control:g} in 100 of the "
        f"{'other ' if helped.known else ''}links. With {given}: {found:g}."
    )
    if allowed is not None and found > control:
        reason += f" You allow a rise of {100 * allowed:g}."
    best = max(verdict.audit.scores, key=lambda score: score.found)
    if round(100 * best.found) > round(found):
        without, most = adding_up(best, 0)
        knows = best.also_knows or "only the numbers of contacts"
        reason += f" One who knows {knows} goes from {100 * without:.0f} to {100 * most:.0f}."
    if unused := [part.name for part in parts_of(release) if not part.is_attacked]:
        reason += f" No attacker here uses the {listed(unused)}."
    if verdict.circumstances.lacks_earlier:
        return "warning", "Not known." if gain <= _MUCH else "Yes.", f"{UNCOUNTED} {reason}"
    if verdict.circumstances.is_named and gain <= _MUCH:  # the recipient need know nothing
        real = f"{100 * verdict.sampled['overlap']:.0f} in 100"
        return "warning", "In part.", f"Of the named pairs in a sample, {real} are real. {reason}"
    if gain <= _LITTLE:
        return "success", "Hardly.", reason
    return "warning", "Somewhat." if gain <= _MUCH else "Yes.", reason


def _knowledge(score: Score, has_homes: bool) -> str:
    homes = "who lives with whom" if has_homes else ""
    return listed(list(filter(None, [homes, "everyone's number of contacts", score.also_knows])))


def _studying(verdict: Verdict) -> tuple[Standing, str, str]:
    lines = " ".join(f"{line}." for line in topic_lines(verdict.sampled))
    if missed := missed_topics(verdict.sampled, verdict.release):
        names = listed([TOPICS[name].name.lower() for name in missed])
        return "warning", "Not all that you asked for.", f"It does not keep {names}. {lines}"
    if not is_useful(verdict.sampled):
        return "warning", "Little.", lines
    served, tested = topics_served(verdict.sampled)
    return ("success", "", lines) if 2 * served >= tested else ("warning", "A few things.", lines)
