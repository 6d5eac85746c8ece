from itertools import pairwise

import numpy as np
import pytest

import eprealize as ep
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps
from eprealize.views.looks import Looks, inherited


def test_the_larger_part_of_a_split_role_keeps_its_look():
    assert inherited(np.array([0, 1, 1, 2, 2]), np.array([4, 4, 4, 0, 0])).tolist() == [1, 4, 0]


@pytest.mark.parametrize("name", ["karate", "les-miserables", "made-up-mail"])
def test_an_unchanged_role_keeps_its_look_and_no_two_roles_share_one(name):
    graph = ep.load_dataset(name)
    looks, by_members = Looks(JobRunner(graph)), []
    for epsilon in slider_steps(graph):
        blocks, own = (
            ep.find_partition(graph, epsilon).blocks,
            looks.by_role(Recipe(epsilon=epsilon)),
        )
        assert len(set(own)) == blocks.max() + 1
        by_members.append({(blocks == role).tobytes(): look for role, look in enumerate(own)})
    kept = [a[role] == b[role] for a, b in pairwise(by_members) for role in a.keys() & b.keys()]
    assert len(kept) > 10
    assert all(kept)
