"""Runs the compiled code once on a tiny graph, so that no slider waits for the compiler."""

from eprealize.datasets import load_dataset
from eprealize.release.making import KEEPABLE
from eprealize.study.measures import outside_score
from eprealize.study.trial import Setting, Trial, scored
from eprealize.views.drawing import draw_graph
from eprealize.views.layout import scene_of


def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    graph = load_dataset("eight-node")
    for setting in (
        Setting("profile", 1),
        Setting("quotient", 1, keep=tuple(KEEPABLE)),
        Setting("sbm", 1),
    ):
        trial = Trial(graph, setting)
        for synthetic in trial.samples(2, 0):
            scored(trial, synthetic)
            outside_score(trial, synthetic)
    trial.release.pseudonymized()
    draw_graph(graph, scene_of(graph), trial.partition.blocks)
