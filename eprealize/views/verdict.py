"""The verdict in figures, its limits and its warnings. It may hold user text."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import pandas as pd

from eprealize.privacy.differences import difference_sentences
from eprealize.privacy.limits import ADJUSTABLE, AUDIENCES, LIMITS
from eprealize.release.model import exactness_of
from eprealize.trial.assessment import Verdict
from eprealize.trial.topics import is_useful, missed_topics, topics_in
from eprealize.views.attacks import attacker_name, heavy_sentences, joint_findings
from eprealize.views.words import percent
from eprealize.wording import counted, listed, people

Standing = Literal["error", "warning", "success"]
_NAMED = 10
_MANY_SURE = 0.05  # of the edges, beyond those from the degrees alone
_MUCH_GAIN, MUCH_SOLVED = 0.10, 0.15
_OPENINGS = {"Yes": "good for", "Roughly": "roughly right for", "No": "not for"}


def standing(verdict: Verdict) -> Standing:
    """Return how the verdict is to be shown. Within the limits is not always a success."""
    if verdict.broken:
        return failing(verdict)
    facts = verdict.circumstances
    is_proved = verdict.figures.certain_edges and "max_certain" not in verdict.limits
    has_doubt = is_proved or facts.is_named or facts.unmatched or facts.returned
    is_kept = is_useful(verdict.sampled) and not missed_topics(verdict.sampled, verdict.release)
    is_good = has_limits(verdict) and is_kept and not has_doubt
    return "success" if is_good else "warning"


def failing(verdict: Verdict) -> Standing:
    """Return how a limit that fails is shown: as an error if it holds the files back."""
    return "error" if verdict.circumstances.limits_bind else "warning"


def has_limits(verdict: Verdict) -> bool:
    """Tell whether any limit was set. Those that are always there are not enough."""
    return not verdict.limits.keys().isdisjoint(ADJUSTABLE)


def heading(verdict: Verdict) -> str:
    """Return in a few words whether the limits hold."""
    if verdict.broken and not verdict.circumstances.question:
        return "Beyond your limits"
    return opening(verdict)


def opening(verdict: Verdict) -> str:
    """Return whether the limits hold, and name those that fail."""
    if verdict.circumstances.question:
        return "An earlier release is not counted yet"
    if names := [LIMITS[name].term.name.lower() for name in verdict.broken]:
        return f"Beyond your {'limits' if names[1:] else 'limit'} on {listed(names)}"
    return "Within your limits" if has_limits(verdict) else "No limits were set"


def in_figures(verdict: Verdict) -> str:
    """Return the figures behind the answers, in one sentence."""
    release, scores, gain = verdict.release, verdict.audit.scores, verdict.figures.gain
    least, most = (percent(pick(score.found for score in scores)) for pick in (min, max))
    span = least if least == most else f"{least} to {most}"
    who = "attackers with all releases" if verdict.joint.others else "attackers"
    if release.households:
        who += " who know the households"
    blind = percent(scores[0].blind)
    risk = f"{opening(verdict)}: {who} find {span} of the real edges (a blind guess: {blind})"
    if not math.isnan(gain):
        amount = f"up to {LIMITS['max_gain'].text(gain)}" if gain > 0 else "no"
        known = "those and degrees" if release.households else "degrees"
        risk += f", {amount} more than from {known} alone"
    exactness, n_unique = exactness_of(release), verdict.joint.n_unique
    if not exactness.has_real_roles:
        return " ".join([f"{risk}.", *exactness.promises])
    if release.crowds is not None and verdict.joint.crowd > 1:
        crowds = f"every number describes {verdict.joint.crowd:,} nodes or more"
        return f"{risk}, and {crowds}."
    unique = (
        f"{n_unique:,} of {counted(release.n_nodes, 'node')} "
        f"{'is' if n_unique == 1 else 'are'} unique"
    )
    if has_limits(verdict) and n_unique and "max_unique" not in verdict.limits:
        unique += ", on which you set no limit"
    return f"{risk}, and {unique}."


def usefulness(row: Mapping[str, float]) -> tuple[str, str]:
    """Return what samples are good for, as an opening to stress and the rest."""
    parts = [
        f"{words} {listed(names)}"
        for verdict, words in _OPENINGS.items()
        if (names := topics_with(verdict, row))
    ]
    served, tested = topics_served(row)
    stressed = f"The samples serve {served} of {tested} topics"
    if not is_useful(row):
        stressed = f"The samples are of little use. They serve {served} of {tested} topics"
    return stressed, f": {'; '.join(parts)}."


def topics_served(row: Mapping[str, float]) -> tuple[int, int]:
    """Return how many topics get a yes or a roughly, and how many apply."""
    tested = len(topics_in(row))
    return tested - len(topics_with("No", row)), tested


def topic_lines(row: Mapping[str, float]) -> list[str]:
    """Return the topics by verdict, as in "Yes: clustering and distances"."""
    return [f"{each}: {listed(names)}" for each in _OPENINGS if (names := topics_with(each, row))]


def topics_with(verdict: str, row: Mapping[str, float]) -> list[str]:
    """Return the topics that get a verdict, for use in a sentence."""
    return [t.name.lower() for name, t in topics_in(row).items() if t.verdict(row[name]) == verdict]


def warnings(verdict: Verdict) -> list[str]:
    """Return what a low gain could hide, a paragraph for each matter."""
    audit, n_edges = verdict.audit, verdict.release.n_edges
    topics = difference_sentences(verdict.joint.differences), joint_findings(audit, verdict.joint)
    found = [" ".join(sentences) for sentences in topics if sentences] + cautions(verdict)
    if verdict.figures.certain_edges and "max_certain" not in verdict.limits:
        found.append(
            f"The release proves {verdict.figures.certain_edges:,.0f} of the "
            f"{counted(n_edges, 'link')}, and you set no limit on that."
        )
    sure = max((s for s in audit.scores if not s.known), key=lambda s: s.sure - s.control_sure)
    if sure.sure - sure.control_sure >= max(_MANY_SURE * n_edges, 1):
        found.append(
            "Your limits do not cover this, but weigh it: more guesses become nearly sure. With "
            f"the release, {attacker_name(sure, is_short=False)} can name "
            f"{counted(sure.sure, 'pair')} of which 90% are real links ({sure.control_sure:,} "
            "without it)."
        )
    if (informed := audit.informed).gain >= _MUCH_GAIN:
        found.append(
            f"Someone who knows {informed.known:.0%} of the links finds {percent(informed.found)} "
            f"of the rest, against {percent(informed.control)} without the release."
        )
    heavy = heavy_sentences(audit)
    if heavy[1:] or (audit.heavy and audit.heavy[1].found - audit.heavy[0].found >= _MUCH_GAIN):
        found.append(" ".join(heavy))
    if verdict.sampled.get("sides"):
        found.append(
            "The two sides are lost: samples link nodes of one kind. If the network has two kinds, "
            "such as people and events, say so on Load or with --two-sided."
        )
    for solved in audit.solved if audit.is_blurred else ():  # the answer says it of an exact one
        if solved.found - solved.control > MUCH_SOLVED:
            found.append(
                f"Someone who has the whole network and {solved.known:.0%} of the people's "
                f"“{solved.attribute}” guesses {percent(solved.found)} of the rest, against "
                f"{percent(solved.control)} without the release."
            )
    if audit.dominant:
        found.append(
            f"In {counted(audit.dominant, 'crowd')}, one person has over half of all links, so "
            "the total tells much about them."
        )
    if proved := audit.findings.proved:
        found.append(
            f"Someone who knows the kept attributes can prove "
            f"{counted(proved, 'more link')}, since all pairs of two values are linked."
        )
    for guess in (guess for guess in audit.findings.values if len(guess.exposed)):
        nodes = people(len(guess.exposed))
        found.append(f"The “{guess.attribute}” of {nodes} follows nearly surely from the release.")
    return found


def cautions(verdict: Verdict) -> list[str]:
    """Return what the owner may well have meant otherwise. No limit catches these."""
    found = name_doubts(verdict.circumstances.unmatched, verdict.circumstances.returned)
    wanted = AUDIENCES[verdict.audience].crowd if verdict.audience else 0
    is_unchecked = (
        "min_crowd" not in verdict.limits and exactness_of(verdict.release).has_real_roles
    )
    if is_unchecked and verdict.joint.crowd < wanted:
        found.append(
            f"Some numbers are about just {counted(verdict.joint.crowd, 'node')}. For this "
            f"audience we suggest crowds of {wanted} (--kind crowds --crowd {wanted})."
        )
    return found


def name_doubts(unmatched: Sequence[str], returned: Sequence[str]) -> list[str]:
    """Return why someone who withdrew may be in a release all the same."""
    found = []
    if unmatched:
        found.append(
            f"Nobody was left out for {_names(unmatched)}: no node has such a name. If that is a "
            "slip, whoever withdrew is still in."
        )
    if returned:
        found.append(f"Left out of an earlier release, and in this one: {_names(returned)}.")
    return found


def _names(names: Sequence[str]) -> str:
    more = [f"{len(names) - _NAMED:,} more"] if len(names) > _NAMED else []
    return listed([*(f"“{name}”" for name in names[:_NAMED]), *more])


def limits_table(verdict: Verdict) -> pd.DataFrame:
    """Return each limit: passed, failed, or why it does not apply."""
    rows = []
    bounds = {name: (most, "") for name, most in verdict.limits.items()} | dict(verdict.lifted)
    for name, (most, why_lifted) in bounds.items():
        limit, result = LIMITS[name], "✖ Failed" if name in verdict.broken else "✔ Passed"
        found = limit.text(limit.value(verdict.figures))
        allowed = f"{limit.bound_words} {limit.text(most)}"
        if why_lifted:
            result = "Does not apply"
        rows.append((limit.term.name, result, found, allowed, why_lifted or limit.term.meaning))
    return pd.DataFrame(rows, columns=["Limit", "Result", "Found", "Allowed", "Meaning"])
