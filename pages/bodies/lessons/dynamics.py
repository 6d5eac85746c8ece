"""Lessons on what a synthetic graph keeps: diffusion, outbreaks and eigenvalues."""

import streamlit as st

from eprealize.datasets.bundled import load_dataset
from eprealize.experiments.lessons.examples import OFFICE, spectra, trio_of
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.views.lessons import (
    copies_film,
    diffusion_film,
    looks_at,
    outbreak_film,
    spectrum_chart,
)
from eprealize.views.palette import shape_name
from pages.bodies.lessons.controls import (
    HEIGHT,
    instruct,
    numbered_choice,
    show_film,
    tolerance,
    whole_slider,
)
from pages.state.graphs import public_graph
from pages.widgets.elements import show_chart
from pages.widgets.first_start import wait_for_compiler


def diffusion() -> None:
    """Run one diffusion on three graphs."""
    epsilon, seed = tolerance("spread_epsilon", 5, 2), whole_slider("Seed", "draw", 9, 0)
    trio = trio_of(load_dataset("karate"), epsilon, seed)
    looks = looks_at(trio.original, epsilon)
    names = [f"{role}: {shape_name(look)}" for role, look in enumerate(looks)]
    role = numbered_choice("Start in role", "start", names)
    instruct(
        "Press Play. The error is the distance from the original. The third graph keeps only each "
        "node's number of links. Then lower ε to 0: the synthetic graph's error stays 0."
    )
    show_film(diffusion_film(trio, role), "A diffusion on the Karate club and on two stand-ins.")


def outbreak() -> None:
    """Run one outbreak on a made-up firm and on a sample of its release."""
    epsilon = tolerance("outbreak_epsilon", 20, 20)
    keep = st.sidebar.toggle("Also keep communities", True, key="teams", bind="query-params")
    run = whole_slider(
        "Typical run", "run", 9, 0, "The ten runs, of 100, that come nearest to the mean."
    )
    instruct(
        "Press Play. Dots are healthy, hexagons ill and triangles recovered. Then stop keeping "
        "communities: without teams to slow it down, the outbreak peaks higher."
    )
    graph = public_graph("made-up-ties", 0, 0)
    recipe = Recipe(epsilon=epsilon, keep=("communities",) if keep else ())
    wait_for_compiler()
    synthetic = next(Trial(graph, recipe).samples(1, 1))
    show_film(
        outbreak_film(graph, synthetic, run), "An outbreak on a made-up firm and on a sample."
    )


def copies() -> None:
    """Grow a network, and keep its quotient."""
    instruct(
        "Press Play. Each step adds a copy of every person, and links between teams lead on to "
        "other copies. The counts stay, so whatever depends only on them spreads as before."
    )
    wait_for_compiler()
    show_film(copies_film(), "A network of three teams, and larger ones with the same counts.")


def eigenvalues() -> None:
    """Find the quotient's eigenvalues among the graph's."""
    found = spectra(trio_of(OFFICE, tolerance("eigen_epsilon", 3, 0), 0))
    instruct(
        "Eigenvalues set the pace of a diffusion. The role averages (the quotient) have some "
        "of the graph's. Raise ε and watch them drift."
    )
    st.markdown(
        "### Quotient eigenvalues that the office graph has too, exactly: "
        f"{found.shared.sum()} of {len(found.quotient)}",
        anchors=False,
    )
    show_chart(spectrum_chart(found, HEIGHT - 60), "eigenvalues")
