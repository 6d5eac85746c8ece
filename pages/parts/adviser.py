"""The adviser: limits in, one setting out."""

import streamlit as st

from eprealize.privacy.risk import assess_risk
from eprealize.study.advising import advised_setting, search
from eprealize.study.screening import Limits
from eprealize.study.trial import DEGREES_ONLY
from eprealize.views import advice as words
from eprealize.views.words import TERMS, percent
from pages.parts.frame import link
from pages.parts.headline import figure_row, warn_of_insiders
from pages.parts.visit import Counsel, Visit
from pages.parts.widgets import show_chart, show_table


def adviser(visit: Visit) -> None:
    """Ask for limits, search, and offer to apply the result."""
    visit.bench.want([])
    source = visit.source
    if limits := _limits_asked(visit):
        bar = st.progress(0.0, "Starting")
        found = search(visit.graph, limits, visit.setting, visit.choices.seed, bar.progress)
        source.counsel = Counsel(limits, found, advised_setting(found, visit.setting))
        bar.empty()
    if source.counsel is None:
        return
    limits, advice, setting = source.counsel
    if advice.fits:
        caveat = "  \nIt stays within your limits under our attack. A cleverer one may not."
        st.success(
            f"**Advice:** {words.setting_sentence(setting)}" + caveat * advice.risk.is_lower_bound
        )
    else:
        st.warning(f"**Nothing fits these limits.** The nearest: {words.setting_sentence(setting)}")
    with st.container(horizontal=True, vertical_alignment="center"):
        if setting == visit.setting:
            st.markdown(":material/check: This is now the setting in the sidebar.")
            link(visit, "Risk", "See who is exposed")
            link(visit, "Publish", "Publish")
        else:
            label = "Use this setting" if advice.fits else "Use it all the same"
            st.button(label, type="primary", on_click=visit.adopt, args=(setting,))
    beside = {
        "best_guess": "No limit"
        if limits.guess is None
        else f"Your limit: {percent(limits.guess)}",
        "certain_edges": "No limit"
        if limits.certain is None
        else f"Your limit: {limits.certain:,}",
        "unique_nodes": f"Of {visit.graph.n_nodes:,}. No limit",
        "measured_overlap": "On fresh samples",
        "utility": f"Lowest tried: {advice.candidates['utility'].min():.3f}",
    }
    figure_row({name: (text, beside[name]) for name, text in words.advice_figures(advice).items()})
    warn_of_insiders(visit, visit.bench.trial(setting).release)
    st.markdown(advice.reason)
    st.caption(
        "Unique nodes may be recognised in spite of pseudonyms; role averages leave far fewer. "
        "Utility does not cover communities: see Utility, Outside the score."
    )
    show_chart(words.candidates_chart(advice, limits), "candidates")
    st.caption(
        "The settings that were sampled. The top right is best, and hollow marks broke a limit."
    )
    show_table(words.candidates_table(advice), "candidates", advice.candidates)


def _limits_asked(visit: Visit) -> Limits | None:
    floor = assess_risk(visit.bench.trial(DEGREES_ONLY).release).best_guess
    last = visit.source.counsel.limits if visit.source.counsel else Limits(guess=0.15)

    def share(label: str, name: str, value: float | None) -> float | None:
        shown = None if value is None else round(100 * value, 1)
        given = st.number_input(
            label, 0.0, 100.0, shown, 1.0, "%.1f", help=TERMS[name].meaning, placeholder="No limit"
        )
        return None if given is None else given / 100

    with st.form("limits"):
        columns = st.columns(4, vertical_alignment="bottom")
        with columns[0]:
            guess = share("Best guess, at most (%)", "best_guess", last.guess)
        certain = columns[1].number_input(
            "Certain edges, at most", 0, None, last.certain, help=TERMS["certain_edges"].meaning
        )
        with columns[2]:
            overlap = share("Edge overlap, at most (%)", "overlap", last.overlap)
        asked = columns[3].form_submit_button(
            "Find the best setting", type="primary", width="stretch"
        )
        st.caption(
            f"Best guess is the share of the real edges that an attacker can find. Releasing "
            f"degrees only would already give {percent(floor)} on this graph. "
            "The limits above are only a starting point: what is acceptable is your decision."
        )
    return Limits(overlap, guess, certain) if asked else None
