"""The adviser: limits in, the few best settings out."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from eprealize.advice.advising import advice_for, advised_recipe, candidate_recipe, remedy_of
from eprealize.advice.remedies import Remedy
from eprealize.advice.spec import THOROUGH, SearchSpec
from eprealize.privacy.limits import ADJUSTABLE
from eprealize.progress import reporting_to
from eprealize.release.kept import usual_summaries
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import is_useful
from eprealize.views import advice as words
from eprealize.views.verdict import topic_lines
from pages.bodies.earlier_form import ask_about_earlier
from pages.bodies.frame import link
from pages.state.session import LastAdvice, Session
from pages.widgets.elements import literal, show_table
from pages.widgets.limits_form import ask_for_limits


def adviser(session: Session) -> None:
    """Ask for limits, search, and offer to apply the result."""
    ask_for_limits(session)
    ask_about_earlier(session)
    source, now = session.source, session.setting
    base = Recipe(
        keep=(*usual_summaries(session.graph), *now.keep),
        attributes=now.attributes,
        groups=now.groups,
        selector=now.selector,
        earlier=now.earlier,
    )
    spec = SearchSpec(session.limits, base, session.choices.seed, audience=session.choices.audience)
    is_pressed = st.button("Find the best setting", type="primary")
    if is_pressed or st.session_state.pop("search_again", False):
        bar = st.progress(0.0, "Starting")
        with reporting_to(bar.progress):
            found = advice_for(session.graph, spec)
        source.last_advice = LastAdvice(spec, found)
        source.rationales[advised_recipe(found, base), tuple(spec.limits.items())] = found.reason
        bar.empty()
    if source.last_advice is None:
        return
    if source.last_advice.spec != spec:
        st.info("What you ask for has changed since the last search.")
        return
    advice = source.last_advice.advice
    recipe = advised_recipe(advice, base)
    say = st.success if advice.fits and advice.is_useful else st.warning
    say(f"**{words.advice_opening(advice)}:** {literal(words.setting_sentence(recipe))}")
    st.caption(literal(advice.reason))
    if remedy := remedy_of(advice):
        label = f"{literal(remedy.words)}, and search again"
        st.button(
            label, "remedy", on_click=_take, args=[session, remedy], icon=":material/lightbulb:"
        )
    rows = advice.candidates.query("chosen or fits").sort_values(
        "chosen", ascending=False, kind="stable"
    )
    for column, row in zip(st.columns(THOROUGH.choices), rows.to_dict("records"), strict=False):
        with column.container(border=True, height="stretch"):
            _choice(session, candidate_recipe(row, recipe), row)
    with st.expander("All settings that were sampled"):
        table = words.candidates_table(advice)
        show_table(table, "candidates")


def _take(session: Session, remedy: Remedy) -> None:
    spec, now = remedy.spec, session.limits
    changed = {name: bound for name, bound in spec.limits.items() if bound != now.get(name)}
    own = dict(session.choices.limits) | changed
    limits = tuple((name, own[name]) for name in ADJUSTABLE if name in own)
    session.choose(limits=limits, attributes=spec.base.attributes, groups=spec.base.groups)
    st.session_state["search_again"] = True


def _choice(session: Session, recipe: Recipe, row: Mapping[Any, Any]) -> None:
    title = "The nearest" if not row["fits"] else "The best" if row["chosen"] else "Also fits"
    remark = "" if is_useful(row) else ", but of little use"
    st.markdown(f"**{title}{remark}.** {literal(words.setting_sentence(recipe))}")
    if recipe == session.recipe:
        st.markdown(":material/check: This is now the setting in the sidebar.")
        with st.container(horizontal=True):
            link(session, "Risk", "See the risk")
            link(session, "Publish", "Publish")
    else:
        st.button(
            "Use this setting" if row["fits"] else "Use it all the same",
            key=f"use_{hash(recipe)}",
            type="primary" if row["chosen"] and row["fits"] and not remark else "secondary",
            on_click=session.adopt,
            args=(recipe,),
        )
    st.markdown("  \n".join(f"**{line.replace(':', ':**', 1)}" for line in topic_lines(row)))
    figures = words.candidate_figures(row).items()
    st.caption("  \n".join(f"{name}: **{text}**" for name, text in figures))
