"""Publish: what do I hand over, and what do I file?"""

from functools import partial

import streamlit as st

from eprealize.formats.writing import WRITABLE
from eprealize.publishing.handover import zipped
from eprealize.publishing.publication import FORMATS, KEEP, SHARE, Publication, checksums_of
from eprealize.trial.assessment import Verdict
from eprealize.views.advice import setting_sentence
from eprealize.views.guarantee import VOIDED, node_list, spent_sentence
from eprealize.views.record import TYPED, Approval, record_jobs
from eprealize.views.risk_words import not_covered
from eprealize.views.summaries import extras
from eprealize.views.words import released
from pages.bodies.frame import link, page
from pages.state.choices import MAX_SAMPLES
from pages.state.session import Session
from pages.widgets.elements import download, literal, real_labels_box
from pages.widgets.live import is_done
from pages.widgets.sidebar import bound, mirror
from pages.widgets.verdict_box import show_limits, show_verdict


def may_publish(session: Session, verdict: Verdict) -> bool:
    """Show the limits. If one fails, ask for an explicit decision on this very setting."""
    show_limits(verdict)
    if not verdict.broken:
        return True
    if not session.recipe.budget:
        link(session, "Trade-off", "Get advice on a safer setting", view="Advice")
    decided = hash((id(session.graph), session.recipe, *verdict.limits.items()))
    return st.checkbox(
        "Publish beyond my limits. The record will note it.", key=f"beyond_{decided}"
    )


def archives(session: Session, publication: Publication, is_allowed: bool) -> None:
    """Offer the files to share, and those to keep."""

    def to_keep() -> bytes:
        checksums = checksums_of(publication.shared_files())
        return zipped(publication.private_files(checksums), private=True)

    left, right = st.columns(2)
    with left, st.container(border=True, height="stretch", key="to_share"):
        st.subheader(":material/send: To share", anchor=False)
        download(
            "Download what to share",
            session.record_download(lambda: zipped(publication.shared_files())),
            f"{SHARE}.zip",
            type="secondary" if publication.verdict.broken else "primary",
            disabled=not is_allowed,
        )
        st.markdown("The release, the samples and a short data sheet.")
        if publication.keep_labels:
            st.warning("These files will name every node.")
        else:
            st.caption(
                "Nodes carry pseudonyms. No label, file name or order of yours is in it, and no "
                "attribute but those that you chose to keep or to group by. "
                "That is not anonymity: a unique node may be recognised."
            )
    with right, st.container(border=True, height="stretch", key="to_keep"):
        st.subheader(":material/lock: To keep: never send this", anchor=False)
        download("Download the private record", to_keep, f"{KEEP}.zip", disabled=not is_allowed)
        key = "" if publication.keep_labels else "the pseudonym key, "
        key += "the stored draw, " if publication.recipe.budget else ""
        st.markdown(f"A printable report, {key}and a script that makes the same files again.")


with page("Publish", "What do I hand over, and what do I file?", needs_original=True) as session:
    verdict = show_verdict(session)
    chosen, source, recipe = session.choices, session.source, session.recipe
    jobs = record_jobs(recipe, session.runner, chosen.samples, chosen.seed)
    session.want(jobs)
    holds = released(session.release).meaning
    st.markdown(f"**The setting:** {literal(setting_sentence(recipe))} **Released:** {holds}")
    if recipe.budget:
        st.markdown(f"**The budget:** {spent_sentence(session.ledger)} {VOIDED}")
    with st.container():
        is_allowed = verdict is not None and may_publish(session, verdict)

    for column, (name, title) in zip(st.columns(len(TYPED)), TYPED.items(), strict=True):
        typed = mirror(
            name, source.approval.get(name, ""), partial(source.approval.__setitem__, name)
        )
        column.text_input(title, placeholder="For the record only", live=True, **typed)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Samples", 1, MAX_SAMPLES, width=130, **bound(session, "samples", "shared_samples")
        )
        formats = st.pills("Their formats", WRITABLE, selection_mode="multi", default=FORMATS)
        keep_labels = real_labels_box(session.release)
    # The buttons come last, since a click is lost if the page runs again at that moment.
    with st.container():
        if verdict and is_done(session, jobs):
            approval = Approval(rationale=source.rationale(recipe, session.limits))._replace(
                **source.approval
            )
            if recipe.budget:
                by_what = node_list(source.report, True)  # no draw is in use without one
                approval = approval._replace(ledger=session.ledger, node_list=by_what)
            publication = Publication(
                session.runner,
                recipe,
                verdict,
                source.arguments,
                chosen.samples,
                chosen.seed,
                tuple(name for name in WRITABLE if name in formats),
                keep_labels,
                approval,
            )
            archives(session, publication, is_allowed)
    st.caption(literal(" ".join([*extras(session.release), *not_covered(session.release)])))
