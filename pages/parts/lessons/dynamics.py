"""Lessons on what a synthetic graph keeps: diffusion and eigenvalues."""

import streamlit as st

from eprealize.datasets import load_dataset
from eprealize.study.lessons.examples import OFFICE, spectra, trio_of
from eprealize.views.lessons import diffusion_film, spectrum_chart
from pages.parts.lessons.controls import HEIGHT, show_film, tolerance, whole_slider
from pages.parts.widgets import show_chart


def diffusion() -> None:
    """Run one diffusion on three graphs."""
    epsilon, seed = tolerance("spread_epsilon", 5, 2), whole_slider("Seed", "draw", 9, 0)
    trio = trio_of(load_dataset("karate"), epsilon, seed)
    roles = range(trio.release.n_blocks)
    role = st.sidebar.selectbox("Start in role", roles, key="start", bind="query-params")
    st.sidebar.caption(
        "Press Play. The error is how far the amounts are from the original's. Then lower ε to 0: "
        "the synthetic graph never strays."
    )
    show_film(diffusion_film(trio, role), "A diffusion on the Karate club and on two stand-ins.")


def eigenvalues() -> None:
    """Find the quotient's eigenvalues among the graph's."""
    found = spectra(trio_of(OFFICE, tolerance("eigen_epsilon", 3, 0), 0))
    st.sidebar.caption("Eigenvalues set the pace of a diffusion. Raise ε and watch them drift.")
    st.markdown(
        "### Quotient eigenvalues that the office graph has too: "
        f"{found.shared.sum()} of {len(found.quotient)}",
        anchors=False,
    )
    show_chart(spectrum_chart(found, HEIGHT - 60), "eigenvalues")
