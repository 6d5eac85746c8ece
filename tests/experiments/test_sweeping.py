import pytest

import eprealize as ep


def test_rows_are_what_the_single_functions_give():
    graph = ep.load_dataset("karate")
    table = ep.sweep(graph, percentiles=[25, 75], methods=["profile", "quotient"], count=3, seed=4)
    assert table.groupby(["method", "epsilon"]).size().to_dict() == {
        (method, epsilon): 3 for method in ("profile", "quotient") for epsilon in (2, 5)
    }
    for (method, epsilon), rows in table.groupby(["method", "epsilon"]):
        release = ep.make_release(graph, ep.find_partition(graph, epsilon), method)
        samples = list(ep.sample(release, 3, seed=4))
        assert rows["overlap"].tolist() == [ep.edge_overlap(graph, s) for s in samples]
        assert rows["utility"].tolist() == [ep.compare(graph, s).score for s in samples]
        assert set(rows["best_guess"]) == {ep.assess_risk(release).best_guess}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"epsilons": [1], "percentiles": [1]}, "not both"),
        ({"epsilons": []}, "at least one"),
        ({"epsilons": [-1]}, "epsilon"),
        ({"methods": ["magic"]}, "magic"),
        ({"count": 0}, "count"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ep.InputError, match=cause):
        ep.sweep(ep.load_dataset("karate"), **arguments)
