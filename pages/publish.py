"""Publish: what do I hand over, and what do I file?"""

from dataclasses import replace

import streamlit as st

from eprealize.decision.checking import NO_FORMAT
from eprealize.decision.judging import verdict_on
from eprealize.decision.model import MOST_SHARED
from eprealize.files.own_files import KEEP, SHARE, SUMMARY
from eprealize.formats.writing import WRITABLE
from eprealize.publishing.door import today
from eprealize.publishing.handover import formats_for, times_dropped, zipped
from eprealize.publishing.publication import Publication, unpublished_files
from eprealize.release.spending import VOIDED
from eprealize.trial.assessment import Verdict
from eprealize.views.board import board_page
from eprealize.views.decision import DESCRIBED, TYPED, downloads_table, leaving_words, what_leaves
from eprealize.views.guarantee import spent_sentence
from eprealize.views.record import record_jobs
from eprealize.views.risk_words import not_covered, pseudonym_promise
from eprealize.views.summaries import extras
from eprealize.views.words import released
from pages.bodies.earlier_form import ask_about_earlier, ask_about_names
from pages.bodies.frame import link, page
from pages.state.archives import (
    note_recorded,
    note_shared,
    record_refusal,
    record_remark,
    to_record,
    to_share,
)
from pages.state.session import Session
from pages.widgets.downloads import real_labels_box
from pages.widgets.elements import literal
from pages.widgets.live import is_done
from pages.widgets.mirroring import mirror, mirror_text
from pages.widgets.saving import download, held_back
from pages.widgets.verdict_box import ask_to_go_beyond, show_verdict

_EXAMPLES = {
    "node_is": "A pupil or a teacher",
    "edge_is": "A meeting face to face",
    "weight_is": "20 seconds",
    "period": "Two school days",
}


def ask_for_details(session: Session) -> None:
    """Ask what the record is to say, and what samples go with the release."""
    decision = session.decision
    for column, (name, title) in zip(st.columns(len(TYPED)), TYPED.items(), strict=True):

        def typed(text: str, name: str = name) -> None:
            session.approve(**{name: text})

        shown = mirror_text(name, getattr(decision.approval, name), typed)
        column.text_input(title, placeholder="For the record only", live=True, **shown)

    with st.expander("Tell the recipient what this is"):
        names = [name for name in DESCRIBED if name != "weight_is" or session.release.weighted]
        for column, name in zip(st.columns(len(names)), names, strict=True):

            def told(text: str, name: str = name) -> None:
                session.choose(description=replace(session.choices.description, **{name: text}))

            shown = mirror_text(name, getattr(decision.description, name), told)
            column.text_input(DESCRIBED[name], placeholder=_EXAMPLES[name], live=True, **shown)

    def picked(formats: list[str]) -> None:
        session.choose(formats=tuple(name for name in WRITABLE if name in formats))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        shown = mirror("shared_samples", decision.count, lambda n: session.choose(count=n))
        st.number_input("Samples", 1, MOST_SHARED, width=130, **shown)
        shown = mirror("formats", list(decision.formats), picked)
        offered = [f for f in WRITABLE if f in (*formats_for(session.release), *decision.formats)]
        st.pills("Their formats", offered, selection_mode="multi", **shown)
        real_labels_box(session)
    with st.container():
        if not decision.formats:
            st.warning(NO_FORMAT)
        elif dropped := times_dropped(session.release, decision.formats):
            st.caption(dropped)


def archives(session: Session, verdict: Verdict | None) -> None:
    """Offer the files to share, and those to keep."""
    decision, made = session.decision, list[Publication]()
    refusal = held_back(session) if decision.formats else NO_FORMAT

    def shared() -> bytes:
        made.append(to_share(session))
        return zipped(made[0].shared_files())

    def record() -> bytes:
        made.append(to_record(session))
        return zipped(made[0].private_files(), private=True)

    left, right = st.columns(2)
    with left, st.container(border=True, height="stretch", key="to_share"):
        st.subheader(":material/send: To share", anchor=False)
        look = "secondary" if verdict and verdict.broken else "primary"
        label = "Download what to share"
        download(
            label,
            shared,
            f"{SHARE}.zip",
            is_release=True,
            refusal=refusal,
            done=lambda: note_shared(session, made[0]),
            type=look,
        )
        with st.container():
            if refusal:
                st.caption(f":material/lock: {literal(refusal)}")
        st.markdown("The release, some synthetic networks (samples) and a short data sheet.")
        if decision.keep_labels:
            st.warning("These files will name every node.")
        else:
            st.caption(pseudonym_promise(session.release))
        if words := leaving_words(decision, session.release):
            lines = "".join(f"\n- {literal(line)}" for line in words)
            st.markdown(f"**These words of yours will leave, and no others:**{lines}")
        else:
            st.markdown("**No word of yours will leave.**")
    with right, st.container(border=True, height="stretch", key="to_keep"):
        st.subheader(":material/lock: To keep: never send this", anchor=False)
        left_as = session.trail.shared  # its record is due, whatever has changed since
        download(
            "Download the private record",
            record,
            f"{KEEP}.zip",
            is_checked=not left_as,
            refusal="" if left_as else refusal or record_refusal(session),
            made_from=left_as.decision if left_as else None,
            done=lambda: note_recorded(session, made[0]),
        )
        with st.container():
            if remark := record_refusal(session) or record_remark(session):
                st.warning(remark)
        key = "" if decision.keep_labels else "the pseudonym key, "
        st.markdown(
            f"A printable report, {key}the release that is sent, and your decision. With your "
            "data files, it restores everything on Load."
        )
        download(
            "Save the decision, and publish later",
            lambda: zipped(unpublished_files(session.decision), private=True),
            "private-decision.zip",
            is_checked=False,
            type="tertiary",
        )


def for_the_board(session: Session, verdict: Verdict | None) -> None:
    """Offer the summary. A board decides before anything leaves, so no limit holds it back."""

    def summary() -> bytes:
        found = verdict_on(session.runner, session.decision)
        return board_page(session.decision, found, session.graph, today()).encode()

    with st.container(horizontal=True, vertical_alignment="center", border=True):
        download(
            "Download a summary for an ethics board",
            summary,
            SUMMARY,
            is_checked=False,
            refusal="" if verdict else "It follows when the attacks have run.",
        )
        st.markdown(
            "One page to print and sign. It names nobody in the network, so you can pass it on.",
            width="stretch",
        )


def _could_be_safer(verdict: Verdict) -> bool:
    """No setting mends a difference from an earlier release, or counts one that is missing."""
    return verdict.circumstances.limits_bind and bool(set(verdict.broken) - {"max_differences"})


QUESTION = "What do I hand over, and what do I file?"
with page("Publish", QUESTION, has_verdict=True) as session:
    verdict, recipe = show_verdict(session), session.recipe
    session.want(jobs := record_jobs(recipe, session.runner, session.choices.seed))
    st.markdown(f"**What leaves:** {literal(what_leaves(session.decision))}")
    if recipe.budget:
        st.markdown(f"**The budget:** {spent_sentence(session.ledger)} {VOIDED}")
    with st.container():
        if verdict and _could_be_safer(verdict):
            link(session, "Advice", "Get advice on a safer setting")
    ask_about_earlier(session)
    ask_about_names(session)
    ask_to_go_beyond(session)
    ask_for_details(session)
    archives(session, verdict)
    for_the_board(session, verdict)
    is_done(session, jobs, bar=verdict is not None)
    if session.ledger.downloads:
        with st.expander("What has left so far"):
            st.dataframe(downloads_table(session.ledger), hide_index=True)
    with st.expander("What the release holds, and what the figures do not cover"):
        told = [released(session.release).meaning, *extras(session.release)]
        st.markdown("\n".join(f"- {literal(s)}" for s in [*told, *not_covered(session.release)]))
