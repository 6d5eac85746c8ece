import itertools
from pathlib import Path

import pytest

from eprealize.errors import InputError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ReadOptions
from eprealize.views import column_roles as roles

LOG = b"""t,home_a,a,home_b,b,job_a,job_b,way,sum
20,h1,1,h1,2,cook,nurse,out,5
40,h1,2,h2,1,nurse,clerk,in,7
60,h2,1,h1,1,clerk,cook,out,9
"""
PLAIN = ReadOptions(columns=(2, 4), direction=False)


def read_with(chosen):
    report = import_graph(LOG, "log.csv", PLAIN)[1]
    options = roles.edge_options(chosen, report, PLAIN)
    graph, report = import_graph(LOG, "log.csv", options)
    described = [report.column_names.index(name) for name in report.described_columns]
    expected = [roles.FROM_TRAIT if at in described else role for at, role in enumerate(chosen)]
    assert list(roles.edge_roles(report, options)) == expected
    return graph


def test_every_role_is_read_as_it_says():
    ends = roles.FROM_PART, roles.FROM, roles.TO_PART, roles.TO
    others = roles.FROM_TRAIT, roles.TO_TRAIT, roles.DIRECTION, roles.WEIGHT
    graph = read_with((roles.IGNORE, *ends, *others))
    arrows = {
        (graph.labels[u], graph.labels[v]): weight
        for (u, v), weight in zip(graph.edges, graph.weights, strict=True)
    }
    assert arrows == {("h1-1", "h1-2"): 5, ("h2-1", "h1-2"): 7, ("h2-1", "h1-1"): 9}
    assert dict(zip(graph.labels, graph.attributes["job"], strict=True))["h2-1"] == "clerk"
    assert len(read_with((roles.TIME, *ends, *[roles.IGNORE] * 4)).to_log()) == 3


def test_a_role_that_one_column_has_moves_and_the_ends_swap():
    start = roles.FROM, roles.TO, roles.WEIGHT, roles.IGNORE
    assert roles.with_role(start, 1, roles.FROM)[:2] == (roles.TO, roles.FROM)
    assert roles.with_role(start, 3, roles.TO)[1::2] == (roles.IGNORE, roles.TO)
    assert roles.with_role(start, 3, roles.TIME)[2:] == (roles.IGNORE, roles.TIME)


def test_any_one_change_is_read_so_or_refused_with_a_cause():
    start = roles.edge_roles(import_graph(LOG, "log.csv", PLAIN)[1], PLAIN)
    n_read = 0
    for column, role in itertools.product(range(len(start)), roles.EDGE_ROLES):
        try:
            n_read += bool(read_with(roles.with_role(start, column, role)))
        except InputError:
            continue
    assert n_read > 40


@pytest.mark.parametrize(
    "kind", ["cc-dropped", "incoming-outgoing", "reversed-direction", "spells", "two-part-id"]
)
def test_the_roles_that_are_shown_give_the_same_graph_again(kind):
    path = Path(__file__).parents[1] / "formats" / "inputs" / "meanings" / f"{kind}-a.csv"
    graph, report = import_graph(path.read_bytes(), path.name)
    options = roles.edge_options(roles.edge_roles(report, ReadOptions()), report, ReadOptions())
    again = import_graph(path.read_bytes(), path.name, options)[0]
    assert (again.labels, again.edges.tolist()) == (graph.labels, graph.edges.tolist())
