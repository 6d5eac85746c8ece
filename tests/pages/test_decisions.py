"""What was decided stays decided: over pages, a reload, a link and a record."""

import io
import zipfile
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.cli import main
from eprealize.formats.writing import graph_bytes
from eprealize.hosting import server
from pages.state.links import query_of
from pages.widgets import plot
from tests.pages.test_pages import FILES, all_text, press, settled, started, upload
from tests.support import renamed, staffed

pytestmark = pytest.mark.slow

STAFF, TIES = graph_bytes(staffed(), "gml"), graph_bytes(staffed(), "csv")


def session_of(app):
    return app.session_state["session"]


def on(app, page):
    return settled(app.switch_page(f"pages/{page}.py"))


def downloaded(app, label):
    return session_of(settled(press(app, label))).outbox[-1].content


def give_data(app, *files):
    return app.file_uploader(key="data_files").set_value([(*f, "text/plain") for f in files]).run()


@pytest.mark.full
def test_a_saved_decision_comes_back_whole_and_only_for_its_data():
    app = upload(
        started(samples="1", audience="public", max_unique="none", seed="7"), STAFF, "s.gml"
    )
    session_of(app).choose(attributes=("job",), epsilon=5, groups="components")
    on(app, "publish").text_input(key="approver").set_value("Board").run()
    app.number_input(key="shared_samples").set_value(3).run()
    app.checkbox(key="beyond_limits").check().run()
    decided, saved = session_of(app).decision, downloaded(app, "Save the decision")

    later = upload(started(), saved, "private-decision.zip")
    assert "Still needed" in all_text(later)
    give_data(later, ("other.csv", TIES))
    assert "lacks the attribute" in later.error[0].value
    assert session_of(later).choices.graph == "karate"
    give_data(later, ("renamed.gml", STAFF))
    restored = session_of(later).decision
    assert restored.source.edges.sha256 == decided.source.edges.sha256
    assert vars(restored) | {"source": None} == vars(decided) | {"source": None}


def crowds_of_staff(blur=False):
    app = upload(started(samples="1"), STAFF, "s.gml")
    session_of(app).choose(kind="crowds", epsilon=99, blur=blur)
    on(app, "publish").text_input(key="approver").set_value("Board").run()
    assert not session_of(settled(app)).verdict.broken
    return app


@pytest.mark.full
@pytest.mark.parametrize("way", ["same visit", "from the record", "new file"])
def test_a_withdrawal_is_checked_against_the_release_that_has_left(way):
    app = crowds_of_staff()
    if way == "from the record":
        record = downloaded(app, "Download the private record")
        app = give_data(upload(started(), record, "private-to-keep.zip"), ("s.gml", STAFF))
    else:
        downloaded(app, "Download what to share")
    if way == "new file":
        (rest := staffed().to_networkx()).remove_node(7)
        upload(app, graph_bytes(ep.Graph.from_networkx(rest), "gml"), "newer.gml")
    else:
        on(app, "load").text_area[0].set_value("7").run()
    session_of(app).choose(kind="crowds", epsilon=99)
    session = session_of(on(app, "publish"))
    assert "max_differences" in session.verdict.broken
    assert app.button(key="download_to-share.zip").disabled
    assert not session.decision.approval.approver
    app.radio(key="had_earlier").set_value(False).run()
    assert not session_of(settled(app)).verdict.broken


def test_a_download_at_another_setting_is_offered_as_an_earlier_release():
    app = crowds_of_staff()
    downloaded(app, "Download what to share")
    assert "it must count" not in all_text(app.run())
    session_of(app).choose(crowd=7)
    assert "it must count" in all_text(settled(app.run()))
    session = session_of(settled(press(app, "It was sent")))
    assert "min_crowd" in session.verdict.broken and "it must count" not in all_text(app)
    n_unique = session.verdict.joint.n_unique
    assert f"earlier releases, {n_unique} of the 93 nodes" in all_text(on(app, "risk"))


def test_a_record_of_the_command_line_or_of_python_opens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="0"):
        main(["report", "davis", "-e", "2", "--keep-labels", "-n", "1", "-o", "command"])
    graph = ep.load_dataset("davis")
    ep.publish(graph, ep.make_release(graph, ep.find_partition(graph, 1, min_block=4)), "python")
    for name in ("command", "python"):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for path in Path(name, "private-to-keep").iterdir():
                archive.write(path)
        app = on(upload(started(), packed.getvalue(), "record.zip"), "publish")
        assert session_of(app).limits == {}
        shared = zipfile.ZipFile(io.BytesIO(downloaded(app, "Download what to share")))
        for entry in shared.namelist():
            assert shared.read(entry) == Path(name, "to-share", entry).read_bytes()


def test_an_old_record_or_a_key_is_no_network():
    packed, key = io.BytesIO(), b"pseudonym,label\nanon-0001,a\nanon-0002,b\n"
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("pseudonym-key.csv", key)
    for content, cause in ((packed.getvalue(), "private record"), (key, "no network")):
        app = upload(started(), content)
        assert cause in app.error[0].value
        assert session_of(app).own is None


def test_labels_and_formats_outlast_a_visit_to_another_page():
    app = on(started(samples="1"), "publish")
    app.checkbox(key="keep_labels").check().run()
    app.pills(key="formats").set_value([]).run()
    assert "at least one format" in all_text(app)
    assert app.button(key="download_to-share.zip").disabled
    app.pills(key="formats").set_value(["gml"]).run()
    decision = session_of(on(on(app, "risk"), "publish")).decision
    assert (decision.keep_labels, decision.formats) == (True, ("gml",))


def test_a_link_to_a_bundled_graph_carries_everything():
    session = session_of(started(graph="made-up-ties"))
    session.choose(attributes=("job",), groups="attribute:team", formats=("gml",), count=2)
    assert session_of(started(**query_of(session))).decision == session.decision


def test_a_link_to_a_file_says_what_it_lacks_and_knows_a_graph_of_the_same_size():
    session = session_of(upload(started(), STAFF, "s.gml"))
    session.choose(attributes=("job",), epsilon=7)
    app = upload(started(**query_of(session)), STAFF, "s.gml")
    assert "does not carry the attributes to keep" in app.warning[0].value
    assert not on(app, "partition").multiselect(key="attributes").set_value(["job"]).run().warning
    session.choose(attributes=())
    assert "other directions, weights or attributes" in all_text(
        upload(started(**query_of(session)), TIES)
    )
    app = upload(started(**query_of(session)), graph_bytes(renamed(staffed(), 1)[0], "csv"))
    assert "made for another graph" in all_text(app)
    assert session_of(app).recipe.epsilon == 3


@pytest.mark.full
def test_draw_store_reload_and_open_leave_the_total_at_1():
    def with_word(app):
        return on(app, "risk").checkbox(key="nodes_declared_public").check().run()

    app = press(with_word(upload(started(samples="1", budget="1"), TIES)), "Draw, and spend 1")
    stored = downloaded(app, "Store this draw")
    for _ in range(2):
        app = upload(started(**query_of(session_of(app))), FILES["complete"].encode())
        assert session_of(app).ledger.total == 0
        app = with_word(upload(app, TIES))
        assert session_of(app).ledger.total == 1
        app.file_uploader[0].set_value([("stored.json", stored, "text/plain")]).run()
        assert (session_of(app).release.budget, session_of(app).ledger.total) == (1, 1)
    session_of(app).choose(limits={"max_guess": 0.0})
    assert "only advise" in all_text(on(app, "publish"))
    record = zipfile.ZipFile(io.BytesIO(downloaded(app, "Download the private record")))
    page = record.read("report.html").decode()
    assert "in all: 1 (1 draw), as declared" in page
    assert f"{session_of(app).ledger.draws[0].digest} (this release)" in page


@pytest.mark.full
def test_advice_goes_stale_with_its_attributes_and_a_click_keeps_what_is_kept(monkeypatch):
    app = started(graph="karate", samples="1", attributes="club", keep="triangles", view="Advice")
    settled(press(on(app, "tradeoff"), "Find the best setting"))
    assert any(button.label.startswith("Use") for button in app.button)
    session = session_of(app)
    click = {"selection": {"points": [{"customdata": ["quotient-steered", 5]}]}}
    with monkeypatch.context() as patch:
        patch.setattr(plot.st, "session_state", {"clicks": 0, "chart": click})
        plot._select(session, "chart", plot.sweep_jobs(session))
    recipe = session.recipe
    assert (recipe.kind, recipe.epsilon) == ("quotient", 5)
    assert (recipe.keep, recipe.attributes) == (("triangles",), ("club",))
    app.multiselect(key="attributes").set_value([]).run()
    assert not any(button.label.startswith("Use") for button in app.button)


def test_a_new_file_shows_no_node_table_as_attached():
    app = upload(started(), FILES["complete"].encode())
    app.file_uploader[1].set_value(("jobs.csv", b"id,job\nn0,a\nn1,b\n", "text/csv")).run()
    assert "Node table: jobs" in all_text(app)
    upload(app, FILES["one edge"].encode())
    assert ("Node table" in all_text(app), app.file_uploader[1].value) == (False, None)


def test_uploads_are_refused_if_streamlit_lacks_a_private_part(monkeypatch):
    assert server.upload_refusal() == ""
    monkeypatch.delattr("streamlit.runtime.Runtime._get_async_objs")
    monkeypatch.setattr("pages.widgets.elements.upload_refusal", server.upload_refusal.__wrapped__)
    app = started().switch_page("pages/load.py").run()
    assert "Uploads are switched off" in app.error[0].value
    assert not app.file_uploader


@pytest.mark.full
def test_the_way_on_is_one_button_and_publish_lists_the_words_that_leave():
    app = started(graph="made-up-ties", samples="1", max_guess="0.05")
    settled(press(on(app, "advice"), "Find the best setting"))
    assert "Nothing fits" in all_text(app)
    press(settled(press(app, "Raise the limit on best guess")), "Use this setting")
    session = session_of(on(app, "publish"))
    assert session.release.crowd >= 5 and not session.verdict.broken
    session.choose(attributes=("job",))
    settled(app.run())
    assert all(job in all_text(app) for job in set(session.graph.attributes["job"]))


def test_one_button_keeps_the_times_of_a_log_and_shows_their_course():
    app = on(started(graph="made-up-week", samples="1"), "utility")
    assert "Through time" not in [title.value for title in app.subheader]
    app = settled(press(app, "Keep the times too"))
    assert "Through time" in [title.value for title in app.subheader]
    assert session_of(app).release.weighted
    assert "Keep the times too" not in [button.label for button in app.button]


def test_advice_is_not_green_until_it_is_in_use_and_shows_its_merging_first():
    app = upload(started(samples="1"), STAFF, "s.gml")
    session_of(app).choose(attributes=("job",), limits={"max_gain": 0.5})
    settled(press(on(app, "advice"), "Find the best setting"))
    shown = all_text(app.main)
    assert "Beyond your limits**] at the setting in use" in shown
    assert "If you use it" in shown and "do not show by themselves" in shown and not app.success
    assert "If you use it" not in all_text(settled(press(app, "Use")))


def test_a_run_sends_no_text_back_that_could_wipe_what_is_typed_since():
    app = on(started(samples="1"), "publish")
    field = app.text_input(key="approver").input("Board").run().run().text_input(key="approver")
    assert (field.proto.set_value, field.proto.default) == (False, "Board")
    session_of(app).unapprove()
    field = app.run().text_input(key="approver")
    assert (field.proto.set_value, field.proto.value) == (True, "")


@pytest.mark.parametrize("key", ["person", "choice_graph", "groups"])
def test_a_title_that_is_no_longer_on_offer_changes_nothing(key):
    app = on(started(samples="1"), "partition")
    before = session_of(app).choices, session_of(app).source.person
    states = app._tree.get_widget_states()  # `AppTest` itself sends only what is on offer
    [state] = [each for each in states.widgets if each.id == app.selectbox(key=key).id]
    state.string_value = "Of the last graph"
    assert not app._run(states).exception
    assert (session_of(app).choices, session_of(app).source.person) == before
