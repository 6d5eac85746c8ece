"""The first tab of the Utility page: verdicts, and then the pictures behind them."""

import math
from collections.abc import Sequence

import streamlit as st

from eprealize.graph.model import Graph, undirected
from eprealize.release.kept.columns import value_name
from eprealize.release.model import groupings_of
from eprealize.trial.assessment import topic_row
from eprealize.trial.conclusions import Conclusions
from eprealize.trial.model import Row
from eprealize.utility.epidemics import RECOVERY, beta_for, mean_weight, outbreaks, weighted_like
from eprealize.utility.timing import Course, Frame
from eprealize.views import topic_charts
from eprealize.views.drawing import draw_graph
from eprealize.views.layout import community_scene
from eprealize.views.time_charts import course_charts
from eprealize.views.verdict import usefulness
from eprealize.wording import counted
from pages.state.session import Session
from pages.widgets.elements import literal, show_chart, show_drawing, show_table, show_text_table
from pages.widgets.live import is_done
from pages.widgets.waiting import working

_REACHES = (10, 25, 40, 60, 80, 95)
_SIDES = ("Original", "Synthetic")
_UNDIRECTED = "Clustering, communities, distances, mixing and centrality ignore directions."


def what_can_be_studied(session: Session) -> None:
    """Show a verdict for each topic, an outbreak on both graphs, and their groups."""

    jobs = session.verdict_jobs[1:]
    session.want(jobs)
    with st.container():
        if is_done(session, jobs):
            _verdicts(session, *map(session.runner.rows, jobs))
    if not session.graph.n_edges:
        return
    outbreak_slot = st.container()
    st.subheader("Who mixes with whom", anchor=False)
    choices = [*session.release.attributes, None]
    position = st.selectbox(
        "Group the nodes by",
        range(len(choices)),
        format_func=lambda at: choices[at] or "Communities",
        width=300,
    )
    with working("Sampling…"):
        both = topic_charts.groups_in_both(session.trial, session.sample(), choices[position])
    with outbreak_slot:
        _outbreak(session, both, choices[position] is not None)
    _groups(both, choices[position] is not None)


def _verdicts(session: Session, rows: Sequence[Row], *timed: Sequence[Row]) -> None:
    errors = topic_row([rows, *timed])
    st.markdown("**{}**{}".format(*usefulness(errors)))
    table = topic_charts.verdict_table(session.release, errors)
    show_text_table(table, "verdicts")
    sentences = [
        f"Means over {counted(len(rows), 'sample')}; the thresholds are our suggestions.",
        "" if session.choices.budget else "To improve a topic, keep more in the sidebar.",
        "Topics that nothing aims at are the fairer test: on those, the behaviour score is "
        f"**{errors['behaviour']:.2f}** of 1. Chance alone gives {errors['epidemic_floor']:.3f} "
        "for spreading.",
        _UNDIRECTED if session.graph.directed else "",
    ]
    st.caption(" ".join(sentences))
    if session.graph.n_edges:
        _conclusions(session, rows[0]["conclusions"][0], [row["conclusions"][1] for row in rows])
    if timed and "courses" in timed[0][0]:
        _through_time(*timed[0][0]["courses"])
    elif timed and not session.choices.budget and "times" not in (keep := session.recipe.keep):
        st.button("Keep the times too", on_click=session.choose, kwargs={"keep": (*keep, "times")})


def _through_time(frame: Frame, real: Course, found: Course) -> None:
    st.subheader("Through time", anchor=False)
    charts = course_charts(frame, real, found)
    for place, (title, figure) in zip(
        [st.container(), *st.columns(2)], charts.items(), strict=True
    ):
        with place:
            st.markdown(f"**{title}**")
            show_chart(figure, f"course_{title}")
    st.caption("On sample 1. Each window counts a pair once, whichever way it leads.")


def _conclusions(session: Session, real: Conclusions, samples: Sequence[Conclusions]) -> None:
    st.subheader("Would a recipient conclude the same?", anchor=False)
    left, right = st.columns([1, 2])
    with left:
        st.markdown("**Vaccinating the top tenth, by**")
        drawn = [each.vaccination for each in samples]
        show_chart(topic_charts.prevented_chart(real.vaccination, drawn), "vaccination")
    with right:
        st.markdown("**Closing a group**")
        if real.closing:
            drawn = [each.closing for each in samples]
            show_chart(topic_charts.prevented_chart(real.closing, drawn), "closing")
        else:
            st.info("This needs a kept attribute, such as a class or a department.")
    homes = [each.homes for each in samples if each.homes]
    if real.homes:
        at_home = topic_charts.home_charts(real.homes, homes).items()
        for column, (title, figure) in zip(st.columns([3, 2, 2]), at_home, strict=True):
            with column:
                st.markdown(f"**{title}**")
                show_chart(figure, f"homes_{title}")
    if real.attraction:
        st.markdown("**Who links to their like, given the other attributes and the degrees**")
        pulls = [each.attraction for each in samples]
        show_chart(topic_charts.attraction_chart(real.attraction, pulls), "attraction")
    for kept in (kept for kept in groupings_of(session.release) if kept.attribute):
        name, names = str(kept.attribute), list(map(value_name, kept.values))
        st.markdown(f"**Contacts by {literal(name)}**")
        contacts = [each.contacts[name] for each in samples]
        charts = topic_charts.contacts_charts(names, real.contacts[name], contacts)
        for at, (column, figure) in enumerate(zip(st.columns(2), charts, strict=True)):
            with column:
                show_chart(figure, f"contacts_{at}_{name}")
        if real.homes:
            st.markdown(f"**Who lives with whom, by {literal(name)}**")
            own, tables = real.homes.housemates[name], [each.housemates[name] for each in homes]
            figure = topic_charts.matrix_chart(names, own, tables, "Pairs of housemates")
            show_chart(figure, f"housemates_{name}")
        if session.release.weighted:
            st.markdown(f"**The contact matrix of {literal(name)}: its largest cells**")
            tables = [each.matrices[name] for each in samples]
            figure = topic_charts.matrix_chart(names, real.matrices[name], tables)
            show_chart(figure, f"matrix_{name}")
    st.caption(
        "Whiskers span the samples. The outbreak would reach a quarter of those within its reach. "
        "Values that few nodes have are merged, in the original too."
    )


def _outbreak(session: Session, both: tuple[topic_charts.Groups, ...], by_attribute: bool) -> None:
    st.subheader("An outbreak on both", anchor=False)
    reach = st.select_slider(
        "How catching it is: the share of the reachable nodes that it gets to in the original",
        _REACHES,
        60,
        format_func="{}%".format,
        key="catching",
        bind="query-params",
        width=600,
    )
    with st.spinner("Running outbreaks…"):
        beta, count = (
            beta_for(session.graph, reach / 100),
            min(max(10**6 // session.graph.n_nodes, 10), 2000),
        )
        runs = [
            outbreaks(
                weighted_like(session.graph, side.graph),
                beta,
                count,
                session.choices.seed,
                side.of_node,
            )
            for side in both
        ]
    chance = -math.expm1(-beta * mean_weight(session.graph))
    charts = topic_charts.epidemic_charts(runs)
    for column, title, figure in zip(st.columns(2), _SIDES, charts, strict=True):
        with column:
            st.markdown(f"**{title}**")
            show_chart(figure, f"epidemic_{title}")
    st.caption(
        f"Means of {count:,} outbreaks, on the original and on sample 1. Each step, an ill node "
        f"infects a neighbour with a chance of {chance:.1%}"
        f"{'' if session.graph.weights is None else ' along an edge of mean weight'}, and recovers "
        f"with one of {RECOVERY:.0%}. The table reads original → synthetic."
    )
    table = topic_charts.outbreak_table(runs, both[0] if by_attribute else None)
    show_table(table, "private-outbreaks", height="content")


def _groups(both: tuple[topic_charts.Groups, ...], by_attribute: bool) -> None:
    charts = topic_charts.mixing_charts(both)
    for column, title, groups, figure in zip(st.columns(2), _SIDES, both, charts, strict=True):
        with column, st.spinner("Drawing…"):
            graph, scene = community_scene(groups.graph)
            if title == "Synthetic" and by_attribute:  # a dealt value is no fact about anyone
                graph = Graph(("A node",) * graph.n_nodes, graph.edges)
            drawing = draw_graph(graph, scene, groups.of_node, names=groups.names)
            caption = (
                f"Laid out by its own communities, with {len(scene.nodes):,} of {graph.n_nodes:,} "
                f"nodes and {graph.n_edges:,} of {undirected(groups.graph).n_edges:,} ties."
            )
            show_drawing(drawing._replace(limit=""), title, caption, 380)
            st.html(topic_charts.legend_html(groups))
            show_chart(figure, f"mixing_{title}")
    found = "Values are dealt at random" if by_attribute else "Communities are found anew"
    st.caption(
        f"The numbers of edges between the groups, for at most the {topic_charts.MAX_GROUPS} "
        f"largest. {found} in the sample, so its groups have other members. "
        f"Small {'values' if by_attribute else 'communities'} are merged"
        f"{', and directions are ignored' if both[0].graph.directed else ''}."
    )
