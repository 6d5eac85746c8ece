"""Lessons on how roles are found, what they hide and what they miss."""

import streamlit as st

from eprealize.datasets.bundled import load_dataset
from eprealize.experiments.lessons.examples import OFFICE
from eprealize.views.lessons import (
    crowds_film,
    refinement_film,
    shapes_film,
    subtraction_film,
    twins_film,
)
from pages.bodies.lessons.controls import instruct, show_film, tolerance, whole_slider
from pages.widgets.first_start import wait_for_compiler

_LEAVERS = {"A typical member": 5, "The busiest": 33}


def refinement() -> None:
    """Step through the splits."""
    example = st.sidebar.radio(
        "Graph", ["Office", "Karate club"], key="example", horizontal=True, bind="query-params"
    )
    graph = OFFICE if example == "Office" else load_dataset("karate")
    epsilon = tolerance("split_epsilon", 5, 0)
    instruct(
        "Roles go by links alone, whatever people's jobs. Press Play, or drag the steps. Then "
        "raise ε: fewer roles are left."
    )
    show_film(refinement_film(graph, epsilon), "A graph's nodes, split into roles step by step.")


def hiding() -> None:
    """Count the graphs that fit the eight-node example."""
    meaning = "How far a node's count may be from its role's average. Two nodes may differ by 2ε."
    epsilon = whole_slider("Distance from the average (ε)", "hide_epsilon", 3, 0, meaning)
    instruct(
        "Only role averages are released, and here ε is how far a node may be from them. Raise "
        "it: the roles become outer and inner nodes, and more graphs fit."
    )
    show_film(shapes_film(epsilon), "One graph of each shape that fits the release.")


def crowds() -> None:
    """Let people melt into crowds."""
    instruct(
        "These are the members of a club, lined up by their number of friends. Drag k, and see "
        "them melt into crowds. Only each crowd's average is told."
    )
    show_film(crowds_film(), "The members of a club, drawn together into crowds as k grows.")


def subtraction() -> None:
    """Subtract two releases that differ by one person."""
    who = st.sidebar.radio("Who withdraws", list(_LEAVERS), key="leaver", bind="query-params")
    is_blurred = st.sidebar.toggle("Blur the numbers", key="blurred", bind="query-params")
    instruct(
        "Neither release shows these links, only totals. Subtract those. Then turn on “Blur the "
        "numbers”, and see that it hides a typical member better than the busiest."
    )
    wait_for_compiler()
    show_film(subtraction_film(_LEAVERS[who], is_blurred), "A club, with and without one member.")


def blind_spot() -> None:
    """Compare the six-cycle with two triangles."""
    keep = st.sidebar.toggle("Also keep triangles", key="triangles", bind="query-params")
    instruct(
        "Each node shows its number of neighbours. Roles cannot see whether those know each other. "
        "Now turn on “Also keep triangles”."
    )
    show_film(twins_film(keep), "A cycle of six nodes beside two triangles.")
