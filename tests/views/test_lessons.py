"""What the lessons print is true of what they draw."""

import json
import re

import pytest

import eprealize as ep
from eprealize.experiments.lessons.examples import OFFICE
from eprealize.experiments.lessons.typed import moved_averages, typed_release
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.views import lessons
from eprealize.views.looks import Looks
from eprealize.views.palette import role_mark


def frames(film):
    return json.loads(re.search(r"const frames = (.*), parameter = ", film)[1])


@pytest.mark.parametrize("epsilon", range(6))
def test_karates_roles_look_as_on_the_other_pages(epsilon):
    graph = ep.load_dataset("karate")
    looks = Looks(JobRunner(graph)).by_role(Recipe(epsilon=epsilon))
    expected = [list(role_mark(look)) for look in looks[ep.find_partition(graph, epsilon).blocks]]
    (picture,) = frames(lessons.refinement_film(graph, epsilon))[-1]["pictures"]
    assert [node[3:5] for node in picture["nodes"]] == expected


def test_a_split_between_close_counts_is_explained():
    assert (
        "split into 1–2 and 3–4: each new role starts"
        in frames(lessons.refinement_film(OFFICE, 1))[2]["caption"]
    )


@pytest.mark.parametrize(("table", "moved"), [("0 2;1 3", [(2, 1.5), (1, 1.5)]), ("0 1;1 3", [])])
def test_averages_that_no_graph_has_are_named(table, moved):
    release = typed_release("quotient", "4 4", table, 1)
    assert moved_averages(table, release) == moved
    caption = frames(lessons.built_film(release, moved))[0]["caption"]
    assert ("2 becomes 1.5 and 1 becomes 1.5" in caption) == bool(moved)


def test_the_gap_between_peaks_follows_from_the_figures_shown():
    assert lessons.peak_sentence(10.26, 12.24).endswith("18% higher.")  # 12.2 against 10.3
    assert lessons.peak_sentence(10.3, 10.6).endswith("3% higher.")
    assert lessons.peak_sentence(10.26, 10.34).endswith("the same.")


def test_subtraction_is_exact_without_blur_and_seldom_with_it():
    friends = ep.load_dataset("karate").to_networkx().degree
    for leaver in (5, 33):
        (exact,) = frames(lessons.subtraction_film(leaver, False))
        assert exact["caption"].startswith(f"78 − {78 - friends[leaver]} = {friends[leaver]}.")
        blurred = [frame["caption"] for frame in frames(lessons.subtraction_film(leaver, True))]
        assert sum(f"= {friends[leaver]}," in caption for caption in blurred) < len(blurred) / 2
