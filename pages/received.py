"""Received: what was I sent, and what can I do with it?"""

from collections.abc import Mapping

import streamlit as st

from eprealize.release.kept.households import Households
from eprealize.release.kept.times import Times
from eprealize.release.model import Release, exactness_of, part_of
from eprealize.views import received
from eprealize.views.charts import Figure
from eprealize.views.summaries import also_held
from eprealize.views.topic_charts import VERDICT_MARKS
from eprealize.wording import counted
from pages.bodies.frame import page
from pages.bodies.upload import release_form
from pages.state.session import Session
from pages.widgets.downloads import sample_downloads
from pages.widgets.elements import literal, show_chart, show_text_table

HEADINGS = {"Yes": "Good for", "Roughly": "Roughly right for", "No": "Not for"}


def introduction(release: Release, sheet: str) -> None:
    """Say what a release is, in our words and in the sender's."""
    about = "" if exactness_of(release).proves_edges else "about "
    size = f"{counted(release.n_nodes, 'node')} and {about}{counted(release.n_edges, 'link')}"
    if release.directed:
        size += ", each with a direction"
    st.markdown(
        f"**This is a release:** counts about a private network of {size}. Made-up networks "
        "(samples) are built from them. Some of their links are real, so read none as a fact about "
        "anyone."
    )
    if promises := exactness_of(release).promises:
        st.markdown(
            "Its numbers are noisy, and can be far off. In return it has a guarantee, called edge "
            f"differential privacy. {' '.join(promises)}"
        )
    if words := received.owners_words(sheet):
        st.caption("  \n".join(map(literal, words)))


def uses(release: Release, sheet: str) -> None:
    """Show what the sender found the samples to be good for."""
    st.subheader("What the samples are good for", anchor=False)
    topics = received.topics_in_sheet(sheet)
    if topics.empty:
        st.info(why_no_verdicts(release, sheet))
        return
    for column, (verdict, heading) in zip(st.columns(3), HEADINGS.items(), strict=True):
        names = topics.loc[topics["Can it be studied?"] == verdict, "Topic"]
        with column.container(border=True, height="stretch"):
            items = "".join(f"\n- {literal(name)}" for name in names) or "  \nNothing"
            st.markdown(f"**{VERDICT_MARKS[verdict][0]} {heading}**{items}")
    st.caption("The sender compared samples with the private network. The data sheet says how.")
    with st.expander("What each topic means"):
        show_text_table(topics, "topics")


def why_no_verdicts(release: Release, sheet: str) -> str:
    """Return why the sender's verdicts are not there."""
    if exactness_of(release).has_guarantee:
        return "This is not told: comparing with the private network would void the guarantee."
    if not sheet:
        return "That is in the sender's data sheet. Give it with the release, or give to-share.zip."
    return "The data sheet gives no verdicts. On a small network, they would tell of its links."


def charts(title: str, figures: Mapping[str, Figure], caption: str) -> None:
    """Show some charts under a heading, if there are any."""
    if not figures:
        return
    st.subheader(title, anchor=False)
    columns = st.columns(min(len(figures), 2))
    for at, (name, figure) in enumerate(figures.items()):
        with columns[at % 2]:
            st.markdown(f"**{literal(name)}**")
            show_chart(figure, f"{title}_{at}")
    st.caption(caption)


def show_release(session: Session) -> None:
    """Show what the release holds. Every number is its own, and none is read off a sample."""
    release, sheet = session.release, session.source.data_sheet
    introduction(release, sheet)
    uses(release, sheet)
    blur = " The numbers are blurred." if release.blurred else ""
    times = part_of(release, Times)
    key = "In brackets is each group's size. Each pair counts once, on the diagonal too."
    if release.weighted:
        key += f" Weights are rounded{f', and count rows of {times.step:,} s' if times else ''}."
    charts("Who meets whom", received.matrix_charts(release), key + blur)
    if times:
        row = f"A row is one pair in contact for {times.step:,} s. Quiet times are left out."
        charts("The rhythm", {"Contact over time": received.rhythm_chart(times)}, row + blur)
    if homes := part_of(release, Households):
        figures = received.household_charts(release, homes)
        away = counted(release.n_edges - homes.n_edges, "link")
        key = f"Households are joined by {away}, and all others are at home."
        charts("Households", figures, f"{key} No household stands for a real one.{blur}")
    sample_downloads(session, "More samples")
    if held := also_held(release):
        with st.expander("What else the release holds"):
            st.markdown("\n".join(f"- {literal(sentence)}" for sentence in held))
    if sheet:
        with st.expander("The whole data sheet, with lines to load a sample in Python and R"):
            st.code(sheet, None, wrap_lines=True)


with page("Received", "What was I sent?") as session:
    if session.is_recipient:
        show_release(session)
    elif session.awaits_file:
        st.info("A reload forgets the file. Please give it again.")
    release_form(session)
