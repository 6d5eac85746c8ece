"""Each released page address and URL parameter still opens, and sets its control."""

from functools import cache
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import eprealize
from tests.pages.test_pages import started, upload

ROOT = Path(eprealize.__file__).parents[1]
ADVICE, BUILDING = "samples=1&view=Advice", "lesson=Building"
PER_NODE = f"{BUILDING}&typed=Per-node counts"
LINKS = [  # a page, a query whose last parameter is under test, and the control's key and value
    ("", "graph=davis", "choice_graph", "davis"),
    ("", "graph=own-file", "choice_graph", "own-file"),
    ("", "epsilon=5", "choice_epsilon", 5),
    ("", "percentile=90", "choice_percentile", 90),
    ("", "kind=quotient", "choice_kind", "quotient"),
    ("", "selector=canonical", "choice_selector", "canonical"),
    ("", "keep=triangles,components", "keep", ["triangles", "components"]),
    ("", "groups=components", "groups", "components"),
    ("", "min_block=5", "choice_min_block", 5),
    ("", "samples=2", "choice_samples", 2),
    ("", "seed=9", "choice_seed", 9),
    ("load", "graph=erdos-renyi&nodes=50", "choice_nodes", 50),
    ("load", "nodes=50&graph=block-model&graph_seed=2", "choice_graph_seed", 2),
    *(("load", f"from={tab}", "from", tab) for tab in ["Data sets", "Random graphs"]),
    ("partition", "epsilon=5", "choice_epsilon", 5),
    ("publish", "samples=2", "shared_samples", 2),
    ("realize", "sample=2", "sample", 2),
    *(("risk", f"about={tab}", "about", tab) for tab in [
        "A guessing attack", "What this does not cover",
    ]),
    *(("tradeoff", f"samples=1&view={tab}", "view", tab) for tab in [
        "Advice", "Predicted against measured",
    ]),
    ("tradeoff", "samples=1&zoom=true", "zoom", True),
    ("tradeoff", "view=Predicted against measured&matching=Only each node's role (`block`)",
     "matching", "block"),
    *(("utility", f"samples=1&show={tab}", "show", tab) for tab in [
        "Outside the score", "Steering", "Centralities", "Across tolerances", "Diffusion",
    ]),
    ("utility", "samples=1&show=Across tolerances&centrality=Katz", "centrality", "katz"),
    ("learn", "example=Karate club", "example", "Karate club"),
    ("learn", "split_epsilon=2", "split_epsilon", 2),
    ("learn", "lesson=Hiding&hide_epsilon=1", "hide_epsilon", 1),
    ("learn", f"{BUILDING}&quotient_sizes=2 2", "quotient_sizes", "2 2"),
    ("learn", f"{BUILDING}&quotient_rows=1 0;0 1", "quotient_rows", "1 0;0 1"),
    ("learn", f"{BUILDING}&build_epsilon=1.0", "build_epsilon", 1),
    ("learn", PER_NODE, "typed", "Per-node counts"),
    ("learn", f"{PER_NODE}&profile_sizes=1 1", "profile_sizes", "1 1"),
    ("learn", f"{PER_NODE}&profile_rows=0 1;1 0", "profile_rows", "0 1;1 0"),
    ("learn", "lesson=Diffusion&spread_epsilon=1", "spread_epsilon", 1),
    ("learn", "lesson=Diffusion&draw=3", "draw", 3),
    ("learn", "lesson=Diffusion&start=1", "start_shown", 1),
    ("learn", "lesson=Eigenvalues&eigen_epsilon=2", "eigen_epsilon", 2),
    ("learn", "lesson=Limits&triangles=true", "triangles", True),
    # Those that 0.2.0 added.
    ("partition", "budget=2", "choice_budget", 2),
    ("load", "sent=release", "file", "The release that you were sent"),
    ("risk", "samples=1&about=A guessing attack&known=20", "known", 20),
    ("tradeoff", "samples=1&axis=Edge overlap", "axis", "overlap"),
    ("tradeoff", f"{ADVICE}&audience=public", "audience", "public"),
    *(("tradeoff", f"{ADVICE}&{name}=1", f"limit_{name}", 100) for name in [
        "max_guess", "max_overlap", "max_unique", "max_gain",
    ]),
    ("tradeoff", f"{ADVICE}&max_certain=1", "limit_max_certain", 1),
    ("tradeoff", f"{ADVICE}&audience=public&max_guess=none", "limit_max_guess", None),
    ("utility", "samples=1&show=Score", "show", "Score"),
    ("utility", "samples=1&catching=25%", "catching", 25),
    ("learn", "lesson=Outbreak", "lesson", "Outbreak"),
    ("learn", "lesson=Outbreak&outbreak_epsilon=9", "outbreak_epsilon", 9),
    ("learn", "lesson=Outbreak&teams=false", "teams", False),
    ("learn", "lesson=Outbreak&run=2", "run", 2),
    # Those that 0.3.0 added.
    ("advice", "audience=none", "audience", None),
    ("advice", "min_crowd=7", "limit_min_crowd", 7),
    ("partition", "kind=crowds", "choice_kind", "crowds"),
    ("partition", "kind=crowds&crowd=7", "choice_crowd", 7),
    ("partition", "attributes=club", "attributes", ["club"]),
    ("publish", "shared=3", "shared_samples", 3),
    ("publish", "formats=gml", "formats", ["gml"]),
    ("publish", "keep_labels=True", "keep_labels", True),
    ("learn", "lesson=Crowds", "lesson", "Crowds"),
]  # fmt: skip
KINDS = "selectbox select_slider slider radio toggle checkbox number_input text_input text_area"


@cache
def controls(page, parameters):
    """What each control shows, by its key."""
    app = AppTest.from_file(ROOT / "app.py", default_timeout=600)
    if page:
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(parameter.split("=") for parameter in parameters)
    app.run()
    assert not app.exception
    assert not any("makes no sense" in note.value for note in app.info)
    kinds = [*KINDS.split(), "pills", "multiselect"]
    shown = {widget.key: widget.value for kind in kinds for widget in getattr(app, kind)}
    tabs = [key for key in ("from", "about", "view", "show") if key in app.session_state]
    shown |= {key: app.session_state[key] for key in tabs}
    return shown | {box.key: box.label for box in app.file_uploader}


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize(("page", "query", "key", "value"), LINKS, ids=str)
def test_a_link_sets_its_control(page, query, key, value):
    parameters = tuple(query.split("&"))
    assert controls(page, parameters)[key] == value
    assert controls(page, parameters[:-1]).get(key, "not there") != value


@pytest.mark.slow
@pytest.mark.parametrize(("check", "epsilon"), [(2021, 1), (2022, 3)])
def test_a_link_to_a_file_keeps_its_check_and_its_spending(check, epsilon):
    app = started(graph="own-file", epsilon="1", check=str(check), spent="1.5")
    session = upload(app, b"source,target\na,b\nb,c\n").session_state["session"]
    assert (session.recipe.epsilon, session.ledger.total) == (epsilon, 1.5)
