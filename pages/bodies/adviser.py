"""The adviser: who gets the release, what it must keep, and then our advice."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from eprealize.advice.advising import Advice, Advising, candidate_recipe, origin_of
from eprealize.advice.remedies import Remedy
from eprealize.advice.spec import SearchSpec
from eprealize.release.kept import SUMMARIES, less, summaries_for, usable, usual_summaries
from eprealize.trial.recipe import Recipe
from eprealize.views import advice as words
from eprealize.views.summaries import merging_sentences
from eprealize.views.words import TERMS
from pages.bodies.earlier_form import ask_about_earlier
from pages.bodies.merging_form import ask_for_merging
from pages.state.graphs import households_on
from pages.state.session import Session
from pages.widgets.elements import literal, show_table
from pages.widgets.households_form import ask_for_households
from pages.widgets.limits_form import ask_for_audience, ask_for_limits
from pages.widgets.live import is_done
from pages.widgets.mirroring import mirror
from pages.widgets.sidebar import ask_for_attributes, ask_for_blur
from pages.widgets.verdict_box import show_verdict

_RUNNERS_UP = 2


def adviser(session: Session) -> None:
    """Ask the questions, search in the background, and offer to apply the result."""
    left, right = st.columns(2, gap="medium")
    with left:
        ask_for_audience(session)
        if session.limits.get("min_crowd", 1) > 1:
            ask_for_blur(session, "advice_blur")
        ask_about_earlier(session)
    with right:
        _ask_what_to_keep(session)
    with st.expander("The limits in numbers", key="limits_in_numbers"):
        ask_for_limits(session)
    source, spec = session.source, _spec(session)
    session.run.leads_on = bool(session.recipe.budget)  # or once the advice is taken
    is_asked = source.advising is not None and source.advising.search.spec == spec
    is_pressed = st.button(
        "Find the best setting", "find", type="secondary" if is_asked else "primary"
    )
    if (is_pressed and not is_asked) or st.session_state.pop("search_again", False):
        source.advising, is_asked = Advising(session.runner, spec), True
    with st.container(key="advice"):
        if source.advising and not is_asked:
            st.info("What you ask for has changed since the last search.")
        elif source.advising and (advice := _awaited(session, source.advising)):
            _show_advice(session, advice)


def _ask_what_to_keep(session: Session) -> None:
    st.markdown("**What must it keep?**")
    now = session.setting
    for name in _to_tick(session):

        def ticked(is_on: bool, name: str = name) -> None:
            session.choose(keep=(*now.keep, name) if is_on else less(now.keep, name))

        shown = mirror(f"must_keep_{name}", name in now.keep, ticked)
        st.checkbox(SUMMARIES[name].words.capitalize(), **shown)
    if session.graph.attributes:
        ask_for_attributes(session, "Who mixes with whom, by these details", "must_keep_attributes")
        ask_for_merging(session)
    ask_for_households(session, "advice_households")
    st.caption("The network's shape is kept as far as your limits allow.")


def _blurs(session: Session) -> bool:
    is_wished = session.choices.recipe.blur and session.limits.get("min_crowd", 1) > 1
    return is_wished or bool(households_on(session.graph, session.choices))


def _to_tick(session: Session) -> list[str]:
    """Return what an officer can ask to keep. With blur, the adviser sees to the groups itself."""
    n_attributes = 0 if _blurs(session) else len(session.setting.attributes)
    offered = usable(summaries_for(session.graph), n_attributes, is_blurred=False)
    return [name for name in offered if SUMMARIES[name].words]


def _spec(session: Session) -> SearchSpec:
    now, chosen = session.setting, session.choices
    needed = tuple(name for name in now.keep if name in _to_tick(session))
    shape = [name for name in usual_summaries(session.graph) if not SUMMARIES[name].words]
    base = Recipe(
        keep=(*shape, *needed),
        attributes=now.attributes,
        groups=now.groups,
        selector=now.selector,
        blur=_blurs(session),
        households=households_on(session.graph, chosen),
        earlier=now.earlier,
    )
    limits = dict(session.limits)
    if base.households and limits.get("min_crowd", 1) == 1:  # households need crowds
        limits["min_crowd"] = session.crowd
    return SearchSpec(limits, base, chosen.seed, audience=chosen.audience, needed=needed)


def _awaited(session: Session, advising: Advising) -> Advice | None:
    """Return the advice, or show the search with its first candidate."""
    if advising.advice:
        return advising.advice
    session.want([advising.job])
    if is_done(session, [advising.job]):
        return advising.advice
    leader = literal(words.plain_setting(advising.search.leader))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(f"**A first candidate, not checked yet:** {leader}", icon=":material/hourglass:")
        st.button("Cancel", on_click=_cancel, args=[session])
    return None


def _cancel(session: Session) -> None:
    session.source.advising = None
    session.notices.append("The search was cancelled. Your setting has not changed.")


def _show_advice(session: Session, advice: Advice) -> None:
    recipe, remedy = origin_of(advice).recipe, origin_of(advice).remedy
    if recipe == session.recipe:
        session.approve(rationale=advice.reason)
    remark = "" if recipe == session.recipe else " (not in use yet)"
    st.subheader(words.advice_opening(advice) + remark, anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(literal(words.plain_setting(recipe)), width="stretch")
        label = "Use this setting" if advice.fits else "Use it all the same"
        _offer(session, recipe, label, advice.reason, is_best=advice.fits and advice.is_useful)
    for sentence in merging_sentences(session.runner.trial(recipe)):
        st.caption(literal(sentence))
    if advice.missed and advice.fits:
        st.warning(literal(advice.reason))
    if remedy:
        label = f"{literal(remedy.words)}, and search again"
        st.button(
            label, "remedy", on_click=_take, args=[session, remedy], icon=":material/lightbulb:"
        )
    rows = advice.candidates.to_dict("records")
    others = [row for row in rows if not (row["chosen"] or row["broken"])][:_RUNNERS_UP]
    is_other = session.recipe in [candidate_recipe(row, recipe) for row in others]
    session.run.leads_on |= is_other or session.recipe == recipe
    if is_other:
        st.markdown("**You chose a runner-up. This is its verdict:**")
    show_verdict(session, session.recipe if is_other else recipe)
    with st.expander("Why this setting, and others", not advice.fits, key="why_this_setting"):
        st.markdown(literal(f"{words.setting_sentence(recipe)} {advice.reason}"))
        terms = (TERMS[name] for name in ("blocks", "gain", "utility", "behaviour"))
        st.caption(" ".join(f"**{term.name}:** {term.meaning}" for term in terms))
        for row in others:
            _runner_up(session, candidate_recipe(row, recipe), row)
        show_table(words.candidates_table(advice), "candidates")


def _runner_up(session: Session, recipe: Recipe, row: Mapping[Any, Any]) -> None:
    title = "Also fits" if row["confirmed"] else "A runner-up, not checked yet"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{title}.** {literal(words.setting_sentence(recipe))}", width="stretch")
        _offer(session, recipe, "Check and use it")


def _offer(
    session: Session, recipe: Recipe, label: str, reason: str = "", is_best: bool = False
) -> None:
    if recipe == session.recipe:
        st.markdown(":material/check: This is now your setting.", width="content")
    else:
        look: Any = "primary" if is_best else "secondary"
        st.button(
            label, f"use_{hash(recipe)}", type=look, on_click=session.adopt, args=[recipe, reason]
        )


def _take(session: Session, remedy: Remedy) -> None:
    spec, now = remedy.spec, session.limits
    changed = {name: bound for name, bound in spec.limits.items() if bound != now.get(name)}
    session.choose(
        limits={**session.choices.limits, **changed},
        keep=tuple(name for name in session.setting.keep if name in spec.base.keep),
        attributes=spec.base.attributes,
        groups=spec.base.groups,
        households=spec.base.households,
        blur=spec.base.blur or session.choices.recipe.blur,
    )
    st.session_state["search_again"] = True
