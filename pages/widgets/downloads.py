"""The buttons that download samples, and the key to their pseudonyms."""

import math

import streamlit as st

from eprealize.decision.checking import DEALT_NEED_PSEUDONYMS
from eprealize.decision.key import key_bytes
from eprealize.errors import InputError
from eprealize.progress import steps
from eprealize.publishing.handover import formats_for, sample_files, times_dropped, zipped
from eprealize.realization.lifting import ASSUMPTION
from eprealize.realization.sampling import draw
from eprealize.release.model import Release, deals_values, release_bytes
from eprealize.release.pseudonyms import pseudonyms
from eprealize.release.work import check_memory
from pages.state.session import Session
from pages.widgets.mirroring import mirror
from pages.widgets.saving import download
from pages.widgets.verdict_box import ask_to_go_beyond

_MOST_PEOPLE = 2_000_000_000


def real_labels_box(session: Session) -> bool:
    """Ask whether to keep the real labels, unless that is ruled out."""
    reason = DEALT_NEED_PSEUDONYMS if deals_values(session.release) else None
    is_kept = session.choices.keep_labels and not reason
    shown = mirror("keep_labels", is_kept, lambda is_on: session.choose(keep_labels=is_on))
    label = "Keep the real labels" + (" (not beside made-up details)" if reason else "")
    return st.checkbox(label, disabled=bool(reason), help=reason, **shown)


def sample_downloads(session: Session, title: str, shown: int = 0) -> None:
    """Offer the samples, any one that is `shown`, and their release. They have pseudonyms."""
    release, chosen = session.release, session.choices
    st.subheader(title, anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.number_input("Number of samples", 1, 1000, chosen.samples, width=170)
        format = st.selectbox("Format", formats_for(release), width=170)
        wanted = st.number_input(
            "People in each",
            release.n_nodes,
            _MOST_PEOPLE,
            step=release.n_nodes,
            help="For a larger population, such as a town in place of one school.",
            width=190,
        )
        is_hidden = not session.has_original and release.labels == pseudonyms(release.n_nodes)
        keep_labels = is_hidden or real_labels_box(session)

    if dropped := times_dropped(release, [format]):
        st.warning(dropped)
    copies = math.ceil(wanted / release.n_nodes)
    if copies > 1 and not _can_lift(release, copies):
        return

    def outgoing() -> Release:
        return release if keep_labels else release.pseudonymized()[0]

    def samples() -> bytes:
        graphs = draw(outgoing(), count, chosen.seed, chosen.recipe.selector, copies=copies)
        return zipped(sample_files(steps(graphs, count, "Building samples"), [format]))

    def one_sample() -> bytes:
        *_, graph = draw(outgoing(), shown, chosen.seed, chosen.recipe.selector, copies=copies)
        return zipped(sample_files([graph], [format], shown - 1))

    if session.is_guarded:
        ask_to_go_beyond(session)
    with st.container(horizontal=True):
        download("Samples", samples, "samples.zip", is_release=True, type="primary")
        if shown:
            download(f"Just sample {shown}", one_sample, "sample.zip", is_release=True)
        download("Release", lambda: release_bytes(outgoing()), "release.json", is_release=True)
        if not keep_labels:
            key = "Pseudonym key (keep it private)"
            download(key, lambda: key_bytes(release.pseudonymized()[1]), "private-key.csv")
    if keep_labels and not is_hidden:
        st.warning("These files will name every node.")
    if session.has_original:
        st.caption("Sharing one sample is no safer than sharing the release: it has its counts.")


def _can_lift(release: Release, copies: int) -> bool:
    try:
        check_memory(release, copies)
    except InputError as error:
        st.error(f"That many people do not fit. {error}")
        return False
    size = f"{copies * release.n_nodes:,} people and {copies * release.n_edges:,} links"
    st.info(f"**{copies:,} copies: {size}.** {ASSUMPTION}")
    return True
