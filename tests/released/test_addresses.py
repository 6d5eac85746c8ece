"""Each page address and URL parameter of 0.1.0 and 0.2.0 still opens, and changes what is shown."""

from functools import cache
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import eprealize
from tests.pages.test_pages import started, upload

ROOT = Path(eprealize.__file__).parents[1]
LIMITS = ["max_guess", "max_overlap", "max_certain", "max_unique", "max_gain"]
LINKS = [  # the last parameter of each is the one under test
    *(("", f"{name}={value}") for name, value in [
        ("graph", "davis"), ("graph", "own-file"), ("epsilon", 5), ("percentile", 90),
        ("kind", "quotient"), ("selector", "canonical"), ("keep", "triangles,components"),
        ("groups", "components"), ("min_block", 5), ("samples", 2), ("seed", 9),
    ]),
    ("load", "graph=erdos-renyi&nodes=50"),
    ("load", "nodes=50&graph=block-model&graph_seed=2"),
    ("load", "from=Data sets"),
    ("load", "from=Random graphs"),
    ("partition", "epsilon=5"),
    ("publish", "samples=2"),
    ("realize", "sample=2"),
    ("risk", "about=A guessing attack"),
    ("risk", "about=What this does not cover"),
    ("tradeoff", "samples=1&view=Advice"),
    ("tradeoff", "samples=1&zoom=true"),
    ("tradeoff", "samples=1&view=Predicted against measured"),
    ("tradeoff", "view=Predicted against measured&matching=Only each node's role (`block`)"),
    *(("utility", f"samples=1&show={tab}") for tab in [
        "Outside the score", "Steering", "Centralities", "Across tolerances", "Diffusion",
    ]),
    ("utility", "samples=1&show=Across tolerances&centrality=Katz"),
    ("learn", "example=Karate club"),
    ("learn", "split_epsilon=2"),
    ("learn", "lesson=Hiding&hide_epsilon=1"),
    *(("learn", f"lesson=Building&{typed}") for typed in [
        "quotient_sizes=2 2", "quotient_rows=1 0;0 1", "build_epsilon=1.0", "typed=Per-node counts",
        "typed=Per-node counts&profile_sizes=1 1", "typed=Per-node counts&profile_rows=0 1;1 0",
    ]),
    *(("learn", f"lesson=Diffusion&{last}") for last in ["spread_epsilon=1", "draw=3", "start=1"]),
    ("learn", "lesson=Eigenvalues&eigen_epsilon=2"),
    ("learn", "lesson=Limits&triangles=true"),
    # From here on, those that 0.2.0 added.
    ("partition", "budget=2"),
    ("load", "sent=release"),
    ("risk", "samples=1&about=A guessing attack&known=20"),
    ("tradeoff", "samples=1&axis=Edge overlap"),
    *(("tradeoff", f"samples=1&view=Advice&{last}") for last in [
        "audience=public", *(f"{name}=1" for name in LIMITS), "audience=public&max_guess=none",
    ]),
    ("utility", "samples=1&show=Score"),
    ("utility", "samples=1&catching=25%"),
    ("learn", "lesson=Outbreak"),
    *(("learn", f"lesson=Outbreak&{last}") for last in [
        "outbreak_epsilon=9", "teams=false", "run=2",
    ]),
]  # fmt: skip


@cache
def controls(page, parameters):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=600)
    if page:
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(parameter.split("=") for parameter in parameters)
    app.run()
    assert not app.exception
    assert not any("makes no sense" in note.value for note in app.info)
    kinds = "selectbox select_slider slider radio toggle number_input text_input text_area pills"
    shown = [widget.value for kind in kinds.split() for widget in getattr(app, kind)]
    tabs = [
        app.session_state[k] for k in ("from", "about", "view", "show") if k in app.session_state
    ]
    return (
        shown,
        tabs,
        len(app.info),
        len(app.warning),
        [box.label for box in app.get("file_uploader")],
    )


@pytest.mark.slow
@pytest.mark.parametrize(("page", "query"), LINKS)
def test_a_link_sets_its_control(page, query):
    parameters = tuple(query.split("&"))
    assert controls(page, parameters) != controls(page, parameters[:-1])


@pytest.mark.slow
@pytest.mark.parametrize(("check", "epsilon"), [(2021, 1), (2022, 3)])
def test_a_link_to_a_file_keeps_its_check_and_its_spending(check, epsilon):
    app = started(graph="own-file", epsilon="1", check=str(check), spent="1.5")
    session = upload(app, b"source,target\na,b\nb,c\n").session_state["session"]
    assert (session.recipe.epsilon, session.ledger.total) == (epsilon, 1.5)
