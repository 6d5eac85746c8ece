import hashlib
import re
import shlex
import time

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from eprealize import load_dataset, private_release
from eprealize.cli import main
from eprealize.decision.key import key_bytes
from eprealize.formats.writing import graph_bytes
from eprealize.release.model import release_bytes
from eprealize.trial.recipe import Recipe
from eprealize.views.words import METHOD_WORDS
from pages.state.links import query_of
from pages.state.view import OWN_FILE, View
from tests.support import staffed
from tools.driving import ROOT

pytestmark = pytest.mark.slow

VIEWS = [
    ("app.py", {}),
    ("pages/load.py", {}),
    ("pages/received.py", {}),
    ("pages/partition.py", {}),
    ("pages/realize.py", {}),
    ("pages/publish.py", {}),
    ("pages/tradeoff.py", {"view": "Privacy against utility", "zoom": True}),
    ("pages/advice.py", {}),
    ("pages/tradeoff.py", {"view": "Predicted against measured"}),
    ("pages/risk.py", {"about": "Who is exposed"}),
    ("pages/risk.py", {"about": "A guessing attack"}),
    ("pages/utility.py", {"show": "Verdicts"}),
    ("pages/utility.py", {"show": "Score"}),
    ("pages/utility.py", {"show": "Outside the score"}),
    ("pages/utility.py", {"show": "Steering"}),
    ("pages/utility.py", {"show": "Centralities"}),
    ("pages/utility.py", {"show": "Across tolerances"}),
    ("pages/utility.py", {"show": "Diffusion"}),
]
NAN = re.compile(r"\bnan\b", re.IGNORECASE)
FILES = {
    "one node": "source,target\na,\n",
    "no edges": "source,target\na,\nb,\nc,\n",
    "one edge": "source,target\na,b\n",
    "complete": "source,target\n" + "".join(f"n{u},n{v}\n" for u in range(6) for v in range(u)),
}


def started(**query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=600)
    app.query_params.update(query)
    return app.run()


def upload(app, content, name="graph.csv"):
    app.switch_page("pages/load.py").run()
    return app.file_uploader(key="file").set_value((name, content, "text/plain")).run()


def all_text(app):
    """Tables show a missing cell as a dash, so only their text counts."""
    kinds = "markdown", "subheader", "caption", "metric", "info", "success", "warning", "error"
    texts = [element.value for kind in kinds for element in getattr(app, kind)]
    cells = [cell for table in [*app.dataframe, *app.table] for cell in table.value.to_numpy().flat]
    return " ".join([*texts, *(cell for cell in cells if isinstance(cell, str))])


def settled(app):
    app.run()
    while app.session_state["session"].run.is_waiting:
        while app.session_state["session"].runner.progress() < 1:
            time.sleep(0.01)
        app.run()
    return app


@pytest.mark.parametrize(
    "line", ["st.markdown('nan%')", "st.dataframe({'a': ['NaN ± 1']})", "st.table({'a': ['+nan']})"]
)
def test_the_search_for_nan_finds_it(line):
    assert NAN.search(all_text(AppTest.from_string(f"import streamlit as st; {line}").run()))


def visit_every_view(app):
    for script, state in VIEWS:
        app.switch_page(script)
        for _ in range(2):
            for key, value in state.items():
                app.session_state[key] = value
            app.run()
            while app.session_state["session"].runner.progress() < 1:
                time.sleep(0.01)
        if script == "pages/advice.py":
            app.button(key="find").click()
            assert settled(app).session_state["session"].source.advising.advice
        assert not app.exception, (script, state)
        assert all("Beyond your limit" in error.value for error in app.error), (script, state)
        assert not NAN.search(all_text(app)), (script, state)


@pytest.mark.full
@pytest.mark.parametrize("name", FILES)
def test_every_view_stands_an_extreme_graph(name):
    visit_every_view(
        upload(
            started(samples="1", keep="triangles,components,communities,assortativity"),
            FILES[name].encode(),
        )
    )


@pytest.mark.full
@pytest.mark.parametrize(
    "query",
    [
        {"percentile": "0", "groups": "components", "selector": "canonical"},
        {"epsilon": "1000000000", "min_block": "1000000000", "kind": "quotient"},
    ],
)
def test_every_view_stands_the_ends_of_the_controls(query):
    visit_every_view(started(graph="florentine", samples="1", **query))


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02" * 50, b'{"format": "eprealize-release"'])
def test_a_bad_file_leaves_the_open_graph_in_place(content):
    app = upload(upload(started(), FILES["complete"].encode()), content, "bad.csv")
    assert "still open" in app.error[0].value
    assert app.session_state["session"].graph.n_edges == 15


def test_a_new_graph_starts_from_the_defaults_and_an_earlier_one_gets_its_own_back():
    app = started(graph="davis", epsilon="7", min_block="5", kind="quotient")
    app.selectbox(key="choice_graph").set_value("karate").run()
    assert app.session_state["session"].choices == View().changed(kind="quotient")
    app.selectbox(key="choice_graph").set_value("davis").run()
    assert app.session_state["session"].recipe.min_block == 5
    for name in ("complete", "one edge"):
        session = upload(app, FILES[name].encode()).session_state["session"]
        assert (session.recipe.epsilon, session.recipe.min_block) == (3, 1)
        session.choose(epsilon=1, min_block=2)


@pytest.mark.parametrize(("again", "epsilon"), [("complete", 1), ("one edge", 3)])
def test_after_a_reload_no_figure_shows_and_only_the_same_graph_gets_the_settings(again, epsilon):
    session = upload(started(), FILES["complete"].encode()).session_state["session"]
    session.choose(epsilon=1)
    app = started(**query_of(session))
    for script in dict(VIEWS).keys() - {"pages/received.py"}:
        app.switch_page(script).run()
        assert "not open" in app.warning[0].value
        assert not (app.metric or app.dataframe or app.exception)
    assert upload(app, FILES[again].encode()).session_state["session"].recipe.epsilon == epsilon


@pytest.mark.full
def test_kept_attributes_reach_every_view_but_never_the_link():
    app = upload(started(samples="1", attributes="job"), graph_bytes(staffed(), "gml"), "s.gml")
    assert app.session_state["session"].release.attributes == ()
    app.switch_page("pages/partition.py").run()
    app.multiselect(key="attributes").set_value(["job", "name", "age:3"]).run()
    assert app.session_state["session"].release.attributes == ("age", "job")
    assert "single people out" in app.sidebar.warning[0].value
    assert "job" not in str(app.query_params)
    assert "does not carry the attributes" in app.sidebar.caption[-1].value
    visit_every_view(app)
    assert app.switch_page("pages/publish.py").run().checkbox[-1].disabled


@pytest.mark.full
@pytest.mark.parametrize("kind", ["profile", "quotient", "crowds"])
def test_a_log_keeps_its_directions_and_counts_on_every_view_until_told_otherwise(kind):
    pairs = np.random.default_rng(1).zipf(1.3, (600, 2)) % 30
    log = "\n".join(["from,to", *(f"p{u},p{v}" for u, v in pairs)]).encode()
    app = upload(started(samples="1", kind=kind), log)
    release = app.session_state["session"].release
    assert (release.directed, release.weighted, "reciprocity" in release.kept) == (True,) * 3
    visit_every_view(app)
    app.switch_page("pages/load.py").run().radio(key="read_directed").set_value(False).run()
    app.selectbox(key="read_weight").set_value(False).run()
    release = app.session_state["session"].release
    assert (release.directed, release.weighted, release.kept) == (False, False, {})


def test_weights_that_cannot_be_kept_do_not_stop_the_upload():
    app = upload(started(), b"source,target,weight\na,b,1\nb,c,-1\n")
    assert app.session_state["session"].graph.weights is None
    assert "line 3" in app.warning[0].value


def test_a_link_restores_the_choices_and_holds_no_attribute_name():
    chosen = View(Recipe("quotient", 3, 3, ("components",)), graph="davis", percentile=40)
    assert View.from_query(chosen.to_query()) == (chosen, [])
    assert "groups" not in View(graph=OWN_FILE).changed(groups="attribute:salary").to_query()
    app = started(epsilon="-4", kind="quotient")
    assert "epsilon" in app.info[0].value
    assert app.session_state["session"].choices == View().changed(kind="quotient")


def test_limits_are_in_the_link_and_bind_on_every_page():
    chosen = View(audience="public", limits={"max_gain": None, "max_certain": 3})
    assert View.from_query(chosen.to_query()) == (chosen, [])
    assert View.from_query({"max_gain": "5", "max_certain": "x"})[1] == [
        "max_gain",
        "max_certain",
    ]
    said = set()
    app = started(epsilon="17", samples="1", max_overlap="0.1", min_crowd="none")
    for script in ("pages/risk.py", "pages/publish.py"):
        app.switch_page(script).run()
        while app.session_state["session"].runner.progress() < 1:
            time.sleep(0.01)
        said.add(app.run().error[0].value)
    assert len(said) == 1
    assert "Does it reveal who met whom? More than you allow." in said.pop()
    assert "Beyond your limit on edge overlap" in all_text(app)


def test_the_command_on_a_page_gives_the_pages_numbers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = started(
        graph="davis",
        epsilon="2",
        min_block="3",
        keep="components",
        samples="2",
        seed="7",
        show="Score",
    )
    app.switch_page("pages/utility.py").run()
    while app.session_state["session"].runner.progress() < 1:
        time.sleep(0.01)
    with pytest.raises(SystemExit, match="0"):
        main(shlex.split(app.run().code[0].value)[1:])
    means = pd.read_csv("sweep.csv").groupby("method")["utility"].mean()
    shown = app.dataframe[0].value.set_index("Figure").loc["Utility"]
    assert {METHOD_WORDS[m].name: f"{u:.3f}" for m, u in means.items()} == shown.drop(
        "Original"
    ).to_dict()


@pytest.mark.full
def test_a_sweeps_table_its_export_and_its_command_hold_the_same_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = (
        started(graph="florentine", epsilon="9", samples="2").switch_page("pages/tradeoff.py").run()
    )
    n_settings = len(app.session_state["session"].runner._wanted) - 2  # the verdict's two jobs
    while app.session_state["session"].runner.progress() < 1:
        time.sleep(0.01)
    with pytest.raises(SystemExit, match="0"):
        main(shlex.split(app.run().code[0].value)[1:])
    assert len(app.dataframe[0].value) == n_settings == len(pd.read_csv("sweep.csv")) / 2
    assert f"{n_settings} settings, and {2 * n_settings} rows." in [c.value for c in app.caption]


def press(app, label):
    return next(button for button in app.button if button.label.startswith(label)).click().run()


@pytest.mark.full
def test_a_private_release_is_drawn_by_its_button_alone_and_each_draw_adds_up(monkeypatch):
    app = upload(started(samples="1"), graph_bytes(staffed(), "csv"))
    app.switch_page("pages/risk.py").run().radio(key="choice_kind").set_value("private").run()
    session = app.session_state["session"]
    assert next(button for button in app.button if button.label.startswith("Draw")).disabled
    app.checkbox(key="nodes_declared_public").check().run()
    app.number_input(key="earlier").set_value(0.5).run()
    assert session.ledger.draws == ()
    drawn = press(app, "Draw, and spend 1").session_state["session"].release
    with monkeypatch.context() as patch:
        patch.delattr("eprealize.decision.draws.private_release")
        visit_every_view(app)
        session.runner._trials.clear()
        assert session.release is drawn
    press(press(app, "Draw again"), "Draw, and spend 1")
    assert session.ledger.total == 2.5
    assert query_of(session).keys().isdisjoint(["check", "content"])
    app.switch_page("pages/load.py").run().selectbox(key="read_header").set_value(False).run()
    app.selectbox(key="choice_graph").set_value("karate").run()
    reloaded = upload(started(**query_of(session)), graph_bytes(staffed(), "csv"))
    assert reloaded.session_state["session"].ledger.total == 2.5
    app.selectbox(key="choice_graph").set_value("own-file").run()
    app.switch_page("pages/risk.py").run().radio(key="choice_kind").set_value("profile").run()
    assert "voids the guarantee" in app.sidebar.warning[0].value


def test_the_guarantee_offers_to_drop_weights_and_remembers_an_ordinary_download():
    app = upload(started(samples="1"), graph_bytes(load_dataset("made-up-contacts"), "csv"))
    session = app.session_state["session"]
    session.choose(limits={"max_gain": None, "max_certain": None, "min_crowd": None})
    settled(app.switch_page("pages/publish.py")).text_input(key="purpose").set_value("study").run()
    settled(press(app, "Download what to share"))
    assert [each.sha256 for each in session.ledger.downloads] == [
        hashlib.sha256(session.outbox[0].content).hexdigest()
    ]
    app.radio(key="choice_kind").set_value("private").run().switch_page("pages/risk.py").run()
    press(app, "Read it without")
    assert (session.graph.weights, session.choices.approval.purpose) == (None, "study")
    assert "downloaded an ordinary release" in app.warning[0].value


def test_a_stored_private_release_is_opened_without_a_draw():
    stored, key = private_release(load_dataset("karate"), 2).pseudonymized()
    app = started(budget="1")
    files = [("r.json", release_bytes(stored), "text/plain"), ("k.csv", key_bytes(key), "text/csv")]
    assert "add its key" in app.file_uploader[0].set_value(files[:1]).run().error[0].value
    session = app.file_uploader[0].set_value(files).run().session_state["session"]
    assert release_bytes(session.release.pseudonymized()[0]) == release_bytes(stored)
    assert session.ledger.total == 2


def moves(app):
    """One other value for each control in the sidebar, as it is now."""
    bar = app.sidebar
    yield from ((w.key, not w.value) for w in bar.toggle)
    yield from ((w.key, w.value + 1) for w in [*bar.slider, *bar.number_input])
    yield from [
        ("choice_epsilon", 8),
        ("choice_min_block", 3),
        ("keep", ["triangles"]),
        ("attributes", ["club"]),
        ("groups", "components"),
        ("choice_kind", "quotient"),
        ("choice_selector", "canonical"),
        ("choice_kind", "crowds"),
        ("choice_crowd", 6),
        ("choice_graph", "florentine"),
    ]


@pytest.mark.full
def test_a_link_gives_the_senders_view_after_each_control_has_moved():
    def view(app):
        session = app.session_state["session"]
        if session.release.blurred:  # no link may carry its noise
            return session.recipe, session.looks.tolist()
        figures = [(metric.label, metric.value) for metric in app.metric]
        return session.recipe, session.looks.tolist(), session.sample().edges.tolist(), figures

    sender = started(samples="1").switch_page("pages/partition.py").run()
    for key, value in sorted(moves(sender), key=lambda move: move[0] == "by_percentile"):
        next(w for w in sender.sidebar if getattr(w, "key", None) == key).set_value(value).run()
        recipient = started(**query_of(sender.session_state["session"]))
        assert view(recipient.switch_page("pages/partition.py").run()) == view(sender), key


@pytest.mark.parametrize("epsilon", [0, 7, 8, 17])
def test_turning_the_percentile_on_and_off_keeps_the_tolerance(epsilon):
    app = started(epsilon=str(epsilon)).switch_page("pages/partition.py").run()
    app.toggle(key="by_percentile").set_value(True).run()
    app.toggle(key="by_percentile").set_value(False).run()
    assert app.session_state["session"].recipe.epsilon == epsilon


def test_a_search_for_a_name_ignores_case_and_accents():
    app = upload(started(samples="1"), "source,target\nZoë Łuk,Ann\nAnn,Bob\n".encode())
    app.switch_page("pages/risk.py").run().text_input[0].set_value("ZOE luk").run()
    assert "What the release says about Zoë Łuk" in all_text(app)


@pytest.mark.full
def test_a_search_shows_a_candidate_can_be_cancelled_and_leaves_its_attacks_to_the_verdict():
    app = started(graph="les-miserables").switch_page("pages/advice.py").run()
    assert "not checked yet" in all_text(app.button(key="find").click().run())
    next(button for button in app.button if button.label == "Cancel").click().run()
    session = app.session_state["session"]
    assert "not checked yet" not in all_text(app)
    assert session.source.advising is None
    app.button(key="find").click()
    next(b for b in settled(app).button if b.label == "Use this setting").click()
    found = session.source.advising.search
    assert "Within your limits" in all_text(settled(app))
    assert session.verdict.audit.findings is found.examiner.candidates[found.leader].trial.findings


def test_the_notice_of_a_bad_link_stays_until_it_is_dismissed():
    app = started(epsilon="abc").run().run()
    assert "makes no sense" in all_text(app)
    next(button for button in app.button if button.label == "Dismiss").click().run()
    assert "makes no sense" not in all_text(app)


def test_a_lessons_link_has_the_role_that_is_shown():
    app = started().switch_page("pages/learn.py")
    app.query_params.update(lesson="Diffusion", spread_epsilon="0", start="20")
    assert app.run().selectbox(key="start_shown").value == 20
    app.slider(key="spread_epsilon").set_value(5).run()
    assert app.selectbox(key="start_shown").value == 0
    assert app.query_params["start"] in ("0", ["0"])
