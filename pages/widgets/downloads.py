"""The buttons that download samples, and the key to their pseudonyms."""

import streamlit as st

from eprealize.formats.writing import WRITABLE
from eprealize.publishing.handover import key_bytes, sample_files, zipped
from eprealize.realization.sampling import draw
from eprealize.release.model import Release, release_bytes
from eprealize.release.pseudonyms import pseudonyms
from pages.state.session import Session
from pages.widgets.elements import download, real_labels_box


def sample_downloads(session: Session) -> None:
    """Offer the samples and their release, under pseudonyms unless the user says otherwise."""
    release, chosen = session.release, session.choices
    st.subheader("Download", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.number_input("Number of samples", 1, 1000, chosen.samples, width=170)
        format = st.selectbox("Format", WRITABLE, width=170)
        is_hidden = not session.has_original and release.labels == pseudonyms(release.n_nodes)
        keep_labels = is_hidden or real_labels_box(release)

    def outgoing() -> Release:
        return release if keep_labels else release.pseudonymized()[0]

    def samples() -> bytes:
        graphs = draw(outgoing(), count, chosen.seed, chosen.recipe.selector)
        return zipped(sample_files(graphs, [format]))

    with st.container(horizontal=True):
        download("Samples", session.record_download(samples), "samples.zip", type="primary")
        download(
            "Release", session.record_download(lambda: release_bytes(outgoing())), "release.json"
        )
        if not keep_labels:
            key = "Pseudonym key (keep it private)"
            download(key, lambda: key_bytes(release.pseudonymized()[1]), "private-key.csv")
    if keep_labels and not is_hidden:
        st.warning("These files will name every node.")
    st.caption(
        "Sharing one sample is no safer than sharing the release: it reveals the same counts."
    )
