"""The warning about nearly sure guesses."""

import networkx as nx
import pytest

import eprealize as ep
from eprealize.trial.assessment import verdict_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.views.verdict import warnings

STAR = ep.Graph.from_networkx(nx.star_graph(40))  # its degrees give every edge away


@pytest.mark.parametrize(("graph", "warns"), [(STAR, False), (ep.load_dataset("karate"), True)])
def test_sure_guesses_are_warned_of_only_where_the_release_adds_to_them(graph, warns):
    verdict = verdict_of(JobRunner(graph), Recipe(epsilon=0), 1, {})
    assert max(score.sure for score in verdict.audit.scores) >= 40
    assert any("nearly sure" in warning for warning in warnings(verdict)) == warns
