"""What the attacks find, in charts, tables and sentences. They may hold user text."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from eprealize.privacy.attackers import ATTACKERS
from eprealize.privacy.audit import Audit
from eprealize.privacy.joint import Joint
from eprealize.privacy.leaving import N_HUBS
from eprealize.privacy.linking import ROUGHLY
from eprealize.privacy.scoring import Score
from eprealize.privacy.strengths import HEAVY
from eprealize.release.model import Release
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import GUIDE, OTHER_METHOD, RELEASED
from eprealize.views.words import percent, points
from eprealize.wording import counted, listed

READING = (
    "Each attacker knows who each node is, and names as many pairs as there are edges to find. "
    "Such a person knows the degrees already, so the gain is what the release adds to those. An "
    "attacker who does not know the degrees learns them from per-node counts."
)
_OF_NOISY = "A private release is attacked without the degrees, so its gain can be negative."
_OF_BLURRED = (
    "These attackers get the numbers without their blur, so the figures err on the high side."
)
_OF_HOMES = "All know who lives with whom, so links at home count as found in any case."
ABOUT_PEOPLE = (
    "“With and without” has this release and one like it that lacks someone, and knows what "
    "difference each would make. A guess is sure if its chance reaches 90%. “Solving” has the "
    "whole network and most people's values, and solves the table of mixing for the others'."
)
ESTIMATE = "On a graph of this size, the figures of colleague and insider are estimates."
FIRST_GUESSES = 3
_STAGES = "Blind guess", "From degrees alone", "With the release"


def reading(audit: Audit) -> list[str]:
    """Return how to read the scores."""
    sentences = [READING, *[_OF_NOISY] * audit.is_noisy, *[_OF_BLURRED] * audit.is_blurred]
    return [*sentences, *[_OF_HOMES] * audit.has_homes, *[ESTIMATE] * audit.is_estimate]


def attacker_name(score: Score, is_short: bool = True) -> str:
    """Return who an attacker is, as a label or for use in a sentence."""
    name, knows = ATTACKERS[score.attacker].term
    knows = knows.format(used=score.used, known=score.known)
    if is_short:
        return f"{name}: {knows}"
    who = f"{'an' if name[0] in 'AEIOU' else 'a'} {name.lower()}"
    return f"{who} who {knows}" if score.used or score.known else who


def adding_up(score: Score, digits: int = 1) -> tuple[float, float]:
    """Return the shares without and with the release, so that as percentages their gap is the gain.

    What is found and the gain are the risk, so each is rounded truly, and the control gives way.
    """
    found, gain = (round(100 * share, digits) for share in (score.found, score.gain))
    return max(round(found - gain, digits), 0) / 100, found / 100


def scores_table(scores: Sequence[Score]) -> pd.DataFrame:
    """Return a row for each attacker."""
    return pd.DataFrame(
        {
            "Attacker": attacker_name(score),
            **dict(zip(_STAGES, map(percent, (score.blind, *adding_up(score))), strict=True)),
            "Gain": points(score.gain),
            "Guesses 90% right": f"{score.control_sure:,} → {score.sure:,}",
        }
        for score in scores
    )


def people_table(audit: Audit) -> pd.DataFrame:
    """Return what two more attackers find out about single people, each beside its control."""
    rows = []
    if leaving := audit.leaving:
        who = "With and without one person"
        for name, control, found, sure, of_hubs in leaving.values:
            remark = f"Sure: {percent(sure)}. Of the {N_HUBS} busiest: {percent(of_hubs)}"
            rows.append((who, f"Their “{name}”", percent(control), percent(found), remark))
        errors = f"off by {leaving.control_error:.1f}", f"off by {leaving.error:.1f}"
        remark = f"The {N_HUBS} busiest: {leaving.hub_control_error:.1f} → {leaving.hub_error:.1f}"
        rows.append((who, "Their number of links", *errors, remark))
        for question, control, found, sure in leaving.traits:
            figures = percent(control), percent(found), f"Sure: {percent(sure)}"
            rows.append(("With and without one household", question, *figures))
    for name, known, control, found in audit.solved:
        figures = percent(control), percent(found), f"Knows {known:.0%} of the values"
        rows.append(("Solving for values", f"The others' “{name}”", *figures))
    columns = ["Attacker", "Guesses", "Without the release", "With the release", "Remarks"]
    return pd.DataFrame(rows, columns=columns)


def scores_chart(scores: Sequence[Score]) -> Figure:
    """Draw each attacker as blind guess → control → found."""
    figure = chart("Share of the edges that is found", "", 120 + 48 * len(scores))
    looks: list[dict[str, Any]] = [
        {"color": GUIDE, "symbol": "line-ns-open", "line": {"width": 3}},
        {"color": OTHER_METHOD, "symbol": "x"},
        {"color": RELEASED, "symbol": "circle", "opacity": 0.85},
    ]
    for row, score in enumerate(scores):
        blind, control, found = _stages(score)
        for ends, colour, width in (
            ((blind, control), GUIDE, 1.5),
            ((control, found), RELEASED, 6),
        ):
            line = {"color": colour, "width": width}
            figure.add_scatter(
                x=ends, y=[row, row], mode="lines", line=line, showlegend=False, hoverinfo="skip"
            )
        text = f"<b>{percent(found)}</b> ({points(score.gain)})".replace("-", "−")
        place = {"xanchor": "right" if found > 0.6 else "left", "yshift": 17}
        figure.add_annotation(x=found, y=row, text=text, showarrow=False, **place)
    for name, look, shares in zip(
        _STAGES, looks, zip(*map(_stages, scores), strict=True), strict=True
    ):
        figure.add_scatter(
            x=shares,
            y=list(range(len(scores))),
            name=name,
            mode="markers",
            marker={"size": 13, **look},
            hovertemplate="%{x:.1%}",
            cliponaxis=False,
        )
    names = [html.escape(attacker_name(s), quote=False).replace(": ", ":<br>", 1) for s in scores]
    figure.update_xaxes(range=[0, 1.02], tickformat=".0%", showgrid=True)
    return figure.update_yaxes(
        tickvals=list(range(len(scores))),
        ticktext=names,
        range=[len(scores) - 0.6, -0.7],
        showgrid=False,
    )


def curve_chart(release: Release, audit: Audit) -> Figure:
    """Chart the outsider's share of right guesses as their number grows."""
    figure = chart("Number of guesses, likeliest first", "Guesses that are right", 380)
    lines = [
        (_STAGES[2], RELEASED, "solid"),
        (_STAGES[1], OTHER_METHOD, "dash"),
    ]
    for (name, colour, dash), attack in zip(lines, audit.curves, strict=True):
        guesses, line = attack.guesses[1:], {"color": colour, "dash": dash, "width": 2.5}
        figure.add_scatter(
            x=guesses, y=attack.precision(guesses), name=name, mode="lines", line=line
        )
    m = max(release.n_edges, 1)
    figure.add_vline(m, line_color=GUIDE, line_width=1)
    figure.add_annotation(
        x=np.log10(m),
        y=1,
        text="As many as there are edges ",
        xanchor="right",
        yanchor="bottom",
        showarrow=False,
    )
    figure.update_xaxes(type="log", dtick=1, tickformat=",")
    return figure.update_yaxes(tickformat=".0%", range=[0, 1.1])


def linking_sentence(audit: Audit) -> str:
    """Return how many pseudonyms can be matched to people."""
    noisy = " That takes the noisy degrees as exact, so fewer are matched in truth."
    return (
        f"Someone who knows each node's name, degree, total weight and any attribute matches "
        f"{percent(audit.linked[0])} of the pseudonyms rightly, or "
        f"{percent(audit.linked[ROUGHLY])} if the degrees are known only to within {ROUGHLY:.0%}."
    ) + (noisy if audit.is_noisy else "")


def further_findings(audit: Audit) -> list[str]:
    """Return how well each kept attribute, and the heaviest edges, can be guessed."""
    values = [
        f"“{guess.attribute}” is guessed rightly for {percent(guess.found)} of the nodes, against "
        f"{percent(guess.commonest)} by naming the commonest value. It follows nearly surely for "
        f"{counted(len(guess.exposed), 'node')} (exposed nodes)."
        for guess in audit.findings.values
    ]
    return values + heavy_sentences(audit)


def joint_findings(audit: Audit, joint: Joint) -> list[str]:
    """Return what earlier releases add, if there are any."""
    if not joint.others:
        return []
    found = [
        f"The attackers also have {counted(len(joint.others), 'earlier release')}. Together the "
        f"smallest crowd has {counted(joint.crowd, 'node')}, and {joint.n_unique:,} are unique."
    ]
    if proved := audit.findings.proved_jointly:
        found.append(f"With those, {counted(proved, 'more edge')} can be proved.")
    if untried := audit.findings.untried:
        names = listed([f"“{name}”" for name in untried])
        found.append(
            f"The gain is not measured: an earlier release keeps {names}, which this graph lacks. "
            "Load the node table that has it."
        )
    return found


def heavy_sentences(audit: Audit) -> list[str]:
    """Return what is found of the heaviest edges, and name the very heaviest if it stands out."""
    if not audit.heavy:
        return []
    control, heavy = audit.heavy
    found = (
        f"Asked which are the heaviest {HEAVY:.0%} of the edges, an outsider names "
        f"{percent(heavy.found)} of them, against {percent(control.found)} from degrees alone."
    )
    if heavy.place > FIRST_GUESSES:
        return [found]
    named = "The heaviest of all, between the nodes {} and {}, is their guess number {}."
    return [found, named.format(*heavy.heaviest, heavy.place)]


def _stages(score: Score) -> tuple[float, float, float]:
    return score.blind, score.control, score.found
