"""The lesson in which typed numbers become a graph, or a reason why there is none."""

import streamlit as st

from eprealize.errors import InputError, NotRealizableError
from eprealize.experiments.lessons.typed import moved_averages, typed_release
from eprealize.views.lessons import built_film
from eprealize.views.words import METHOD_WORDS, TOLERANCE
from pages.bodies.lessons.controls import instruct, show_film
from pages.widgets.elements import literal

_KINDS = {"Role averages": "quotient", "Per-node counts": "profile"}
_STARTS = {
    "quotient": (
        "4 4",
        "0 1\n1 3",
        "role",
        "Change the first 1 to 2, and no graph fits. Then let the averages move: raise ε to 1.",
    ),
    "profile": (
        "2 3",
        "1 2\n1 2\n2 0\n1 0\n1 0",
        "node",
        "Make the last three rows “3 0”, “1 0” and “0 0”.",
    ),
}


def building() -> None:
    """Build a graph from typed numbers."""
    kind = _KINDS[st.sidebar.radio("Type in", list(_KINDS), key="typed", bind="query-params")]
    first_sizes, first_table, unit, hint = _STARTS[kind]
    instruct(hint)
    left, right = st.columns([1, 2], gap="large")
    with left:
        sizes = st.text_input("Role sizes", first_sizes, key=f"{kind}_sizes", bind="query-params")
        table = st.text_area(
            METHOD_WORDS[kind].name,
            first_table,
            height=190,
            key=f"{kind}_rows",
            bind="query-params",
        )
        st.caption(f"One row per {unit}: its neighbours in role 0, role 1 and so on.")
        epsilon = 0.0
        if kind == "quotient":
            epsilon = st.slider(
                TOLERANCE.name, 0.0, 3.0, 0.0, 0.5, "%g", key="build_epsilon", bind="query-params"
            )
        st.button("Build", type="primary")  # leaving a field is what sends it
    with right:
        try:
            release = typed_release(kind, sizes, table, epsilon)
        except NotRealizableError as error:
            reason = str(error).replace("block", "role").replace("the layer ", "")
            st.error(f"### {literal(reason)}")
        except InputError as error:
            st.warning(literal(str(error)))
        else:
            moved = moved_averages(table, release) if kind == "quotient" else []
            show_film(built_film(release, moved), "A graph that is built from the numbers.")
