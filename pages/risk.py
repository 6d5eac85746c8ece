"""Risk: what would this give away, and about whom?"""

import re
from collections.abc import Callable

import streamlit as st

from eprealize.privacy.earlier import Earlier
from eprealize.privacy.overlap import shared
from eprealize.privacy.person import FormerPerson, Person, former_names, former_person
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.publishing.door import today
from eprealize.trial.assessment import AboutNode, Insider, Verdict
from eprealize.trial.jobs import Job
from eprealize.views import attacks, risk_words
from eprealize.views.drawing import draw_graph
from eprealize.views.layout import scene_of
from eprealize.views.person import guesses_table, person_page, person_sections
from eprealize.views.summaries import extras
from eprealize.views.words import percent
from eprealize.wording import folded
from pages.bodies.frame import link, page
from pages.state.archives import sendings
from pages.state.session import Session
from pages.widgets.elements import literal, open_tab, show_chart, show_drawing, show_table
from pages.widgets.headline import figure_row, has_yardstick, risk_figures, scored_guess
from pages.widgets.live import is_done
from pages.widgets.saving import download
from pages.widgets.verdict_box import show_verdict


def three_questions(session: Session, verdict: Verdict | None) -> None:
    """Show what regulators ask about: singling out, linkability and inference."""
    figures, found = risk_figures(session), scored_guess(session)
    meanings = risk_words.findings(session.release, found or 0, session.trial.joint)
    if found is None:
        meanings["best_guess"] = "Samples are voting on the likeliest pairs."
    left, right = st.columns([1, 2], gap="medium")
    with left:
        st.subheader("Singling out", anchor=False)
        figure_row({"unique_nodes": figures["unique_nodes"]}, meanings)
        st.subheader("Linkability", anchor=False)
        if verdict:
            with st.container(border=True, gap="xxsmall"):
                st.metric("Pseudonyms matched", percent(verdict.audit.linked[0]))
                st.caption(attacks.linking_sentence(verdict.audit))
        else:
            st.caption(
                "Being measured." if session.has_original else "This needs the original graph."
            )
    with right:
        st.subheader("Inference", anchor=False)
        with st.container():
            if verdict:
                audit = verdict.audit
                show_chart(attacks.scores_chart([*audit.scores, audit.informed]), "scores")
                st.caption(" ".join(attacks.reading(audit)))
                for sentence in attacks.further_findings(audit):
                    st.markdown(literal(sentence))
        figure_row({name: figures[name] for name in ("certain_edges", "best_guess")}, meanings)
    if verdict and verdict.audit.leaving:
        st.subheader("About single people", anchor=False)
        show_table(attacks.people_table(verdict.audit), "private-people", height="content")
        st.caption(attacks.ABOUT_PEOPLE)
    yardstick = risk_words.degrees_only_note(session.release) if has_yardstick(session) else ""
    st.caption(f"{risk_words.ATTACKER} {yardstick}")
    if held := extras(session.release):
        st.caption(f"**About this release.** {literal(' '.join(held))}")


def exposed(session: Session) -> None:
    """List the nodes, mark the certain edges, and explain one node."""
    release, graph = session.release, session.drawn_graph
    table = risk_words.exposure_table(release, session.trial.joint)
    left, right = st.columns([8, 5])
    with left:
        text = st.text_input("Find a person", placeholder="Part of their name")
        found = (
            table[table["Node"].map(folded).str.contains(folded(text), regex=False)]
            if text
            else table
        )
        found = found.sort_values("Node", key=lambda names: names != text, kind="stable")
        key = f"exposed_{hash((session.recipe, session.choices.graph_key, text))}"
        picked = show_table(
            found,
            "private-exposure",
            height=min(280, 38 + 35 * max(len(found), 1)),
            key=key,
            on_select="rerun",
            selection_mode="single-row",
        ).selection.rows
    with right, st.spinner("Drawing…"):
        is_certain = shared(graph.edges, assess_risk(release).certain_edges)
        drawing = draw_graph(
            graph, scene_of(graph), release.blocks, is_certain, looks=session.looks, is_proof=True
        )
        where = "the original" if session.has_original else "a synthetic graph"
        caption = "They are bold and red." if is_certain.any() else "Our check finds none."
        show_drawing(drawing, f"Certain edges, on {where}", caption, 330)
    st.caption(f"Tick a row to see why. {risk_words.exposure_key(release)}")
    if show_former(session, text, found["Node"].tolist()):
        return
    if found.empty:
        st.info("Nobody has that in their name, here or in an earlier release that you gave.")
        return
    node = int(found.index[picked[0] if picked else 0])
    st.subheader(f"What the release says about {literal(str(release.labels[node]))}", anchor=False)
    st.markdown(risk_words.node_story(release, node))
    suspects = risk_words.suspects_table(release, node, graph if session.has_original else None)
    if not suspects.empty:
        show_table(suspects, "private-neighbours", height=min(250, 38 + 35 * len(suspects)))
    if session.has_original and (text or picked):
        page_to_send(session, node)


def page_to_send(session: Session, node: int) -> None:
    """Show and offer the page for one person. Unlike the tables above, it names nobody else."""
    name = str(session.release.labels[node])
    with st.container(border=True, key="person"):
        st.subheader(f"A page to send to {literal(name)}", anchor=False)
        session.want([job := Job(AboutNode(node), session.recipe, None, 1)])
        if not is_done(session, [job]):
            return
        show_person(session.runner.rows(job)[0]["person"], sendings(session))


def show_former(session: Session, text: str, present: list[str]) -> bool:
    """Show the page of someone who has withdrawn, if they match best. Tell whether they do."""
    earlier = session.recipe.earlier
    names = [name for name in former_names(session.graph, earlier) if folded(text) in folded(name)]
    best = text if text in names else names[0] if text and names and not present else ""
    if former := former_person(session.graph, best, earlier):
        with st.container(border=True, key="former_person"):
            st.subheader(f"A page to send to {literal(best)}", anchor=False)
            show_person(former, [])
    return former is not None


def show_person(person: Person | FormerPerson, sent: list[Earlier]) -> None:
    """Show the sections of a person's page, and offer it as a file."""
    for title, sentences in person_sections(person, sent).items():
        st.markdown(f"**{title}.** {literal(' '.join(sentences))}")
        if "links" in title and not (guesses := guesses_table(person)).empty:
            st.dataframe(guesses, hide_index=True)
    file_name = f"about-{re.sub(r'[^0-9A-Za-z]+', '-', person.name)[:60]}.html"
    download("Download this page", lambda: person_page(person, sent, today()), file_name)


def attack(session: Session, verdict: Verdict | None) -> None:
    """Show the attacks in figures, with an insider of the user's choice."""
    if not session.graph.n_edges:
        st.info("Scoring an attack needs at least one edge.")
        return
    label = "Share of the edges that the insider knows (%). Your limits go by 50"
    known = st.slider(label, 5, 95, 50, 5, key="known", bind="query-params", width=500)
    job = Job(Insider(known / 100), session.recipe, None, 1)
    session.want([job])
    if verdict and is_done(session, [job]):
        audit = verdict.audit
        scores = dict.fromkeys(
            [*audit.scores, audit.informed, session.runner.rows(job)[0]["score"]]
        )
        show_table(attacks.scores_table(list(scores)), "attacks", height="content")
        st.caption(
            "The last column counts the guesses, from the top, of which 90% are right: from "
            "degrees alone → with the release. The chart is the outsider's."
        )
        show_chart(attacks.curve_chart(session.release, audit), "attack")


def not_covered(session: Session) -> None:
    """Say what the figures leave out."""
    st.markdown("\n".join(f"- {sentence}" for sentence in risk_words.not_covered(session.release)))


with page("Risk", "What would this give away, and about whom?", has_verdict=True) as session:
    verdict = show_verdict(session) if session.has_original else None
    with st.container():
        if session.has_original:
            link(session, "Advice", "Set your limits, and get advice")
    three_questions(session, verdict)
    tabs: dict[str, Callable[[Session], None]] = {"Who is exposed": exposed}
    if session.has_original:
        tabs["A guessing attack"] = lambda session: attack(session, verdict)
    open_tab(session, "about", tabs | {"What this does not cover": not_covered})
