"""One person's row in each kind of release, against a count by hand."""

import numpy as np
import pytest

import eprealize as ep
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.views.held import held_in, kinds_like
from eprealize.views.roles import pooling_sentence
from eprealize.views.stage import pictured


def test_each_kind_has_the_mean_of_those_who_share_the_row():
    graph, now = ep.load_dataset("karate"), Recipe(epsilon=3)
    degree, cards = graph.to_networkx().degree, []
    for recipe in kinds_like(now, now):
        release = Trial(graph, recipe).release
        cards.append(held := held_in(release, np.arange(release.n_blocks), 33, recipe == now))
        mean = np.mean([degree[node] for node in held.fellows.tolist()])
        assert float(held.links.split()[0]) == pytest.approx(mean, abs=4 if recipe.blur else 0.05)
    assert [(card.title, len(card.fellows), card.is_in_use) for card in cards] == [
        ("Per-node counts", 1, True),
        ("Crowd totals", 5, False),
        ("Blurred crowd totals", 5, False),
        ("Role averages", 2, False),
    ]


def test_with_directions_the_row_has_the_links_out_and_in():
    graph = ep.load_dataset("made-up-mail")
    release, arrows = ep.make_release(graph, ep.find_partition(graph, 5)), graph.to_networkx()
    for node, label in enumerate(graph.labels):
        links = held_in(release, np.arange(release.n_blocks), node, True).links
        assert links == f"{arrows.in_degree[label]} links in, {arrows.out_degree[label]} out"


@pytest.mark.parametrize(("epsilon", "words"), [(0, "3.57 passes ε = 0"), (17, "")])
def test_pooling_is_told_when_it_happens(epsilon, words):
    trial = Trial(ep.load_dataset("karate"), Recipe("crowds", epsilon))
    sentence = pooling_sentence(trial.release, trial.released_roles)
    assert words in sentence and bool(sentence) == bool(words)


def test_a_sample_of_role_averages_is_drawn_without_the_hubs_that_it_lacks():
    trial = Trial(ep.load_dataset("karate"), Recipe("quotient", 17))
    sizes = pictured(trial, next(trial.samples(1, 1)))["synthetic"]["nodes"][:, 2]
    assert sizes.max() < 1.2 * sizes.min()
