"""The record is of what left, and nothing leaves while a question about that is open."""

import hashlib
import io
import json
import random
import zipfile

import networkx as nx
import pytest

import eprealize as ep
from eprealize.formats.writing import graph_bytes
from pages.state.links import query_of
from pages.widgets.elements import literal
from tests.pages.test_decisions import (
    STAFF,
    TIES,
    crowds_of_staff,
    downloaded,
    give_data,
    on,
    session_of,
)
from tests.pages.test_pages import all_text, press, settled, started, upload
from tests.support import staffed

pytestmark = pytest.mark.slow

SHARE, RECORD = "Download what to share", "Download the private record"
KARATE = graph_bytes(ep.load_dataset("karate"), "csv")


def members(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def checksums(archive):
    return {name: hashlib.sha256(content).hexdigest() for name, content in members(archive).items()}


def filed(record):
    return json.loads(members(record)["decision.json"])


def report(record):
    return members(record)["report.html"].decode()


def button(app, label):
    return next(each for each in app.button if each.label.startswith(label))


def is_held_back(app):
    return button(settled(app), SHARE).disabled


def test_after_a_change_the_record_is_still_of_the_files_that_left():
    app = crowds_of_staff()
    shared = downloaded(app, SHARE)
    app.text_input(key="recipient").set_value("Lab").run()
    approval = filed(downloaded(app, RECORD))["decision"]["approval"]
    assert (approval["recipient"], approval["approver"]) == ("Lab", "Board")
    app.number_input(key="shared_samples").set_value(2).run()
    assert "still the record of the files that you downloaded" in all_text(app)
    record = filed(downloaded(app, RECORD))
    assert (record["checksums"], record["decision"]["count"]) == (checksums(shared), 1)
    shared = downloaded(app, SHARE)
    record = filed(downloaded(app, RECORD))
    assert (record["checksums"], record["decision"]["count"]) == (checksums(shared), 2)


def test_a_record_that_came_first_is_called_in_by_a_change():
    app = crowds_of_staff()
    record = downloaded(app, RECORD)
    app.number_input(key="shared_samples").set_value(2).run()
    assert "is of other files" in all_text(app)
    app.number_input(key="shared_samples").set_value(1).run()
    assert checksums(downloaded(app, SHARE)) == filed(record)["checksums"]


@pytest.mark.full
@pytest.mark.parametrize("change", [{"crowd": 7}, {"audience": "public"}, {"keep_labels": True}])
def test_an_approval_holds_for_one_release_under_one_set_of_limits(change):
    session = session_of(crowds_of_staff())
    session.choose(count=3, seed=8)
    assert session.decision.approval.approver == "Board"
    session.choose(**change)
    assert session.decision.approval.approver == ""


def test_the_same_files_to_a_second_recipient_keep_the_first_in_the_history():
    app = crowds_of_staff()
    for recipient in ("Ada", "Bo"):
        app.text_input(key="recipient").set_value(recipient).run()
        downloaded(app, SHARE)
    history = json.loads(members(downloaded(app, RECORD))["history.json"])
    assert [each["recipient"] for each in history["releases"]] == ["Ada", "Bo"]


def test_a_second_release_waits_until_the_first_is_counted_or_said_to_be_unsent():
    app = crowds_of_staff()
    downloaded(app, SHARE)
    session_of(app).choose(crowd=7)
    assert is_held_back(app) and "Can anyone be picked out? Not known." in all_text(app)
    assert "beyond_limits" not in [box.key for box in app.checkbox]
    assert all(each.disabled for each in on(app, "realize").button if each.key.startswith("down"))
    assert not is_held_back(press(on(app, "publish"), "It was never sent"))
    page = report(downloaded(app, RECORD))
    assert "declared never to have been sent" in page and "None was declared" not in page


def test_yes_without_a_record_holds_everything_back_and_the_answer_is_filed():
    app = crowds_of_staff()
    assert is_held_back(app.radio(key="had_earlier").set_value(True).run())
    assert not app.success
    assert is_held_back(app.checkbox(key="lacks_record").check().run())
    assert session_of(app).verdict.broken == ["max_differences"]
    assert not is_held_back(app.checkbox(key="beyond_limits").check().run())
    record = downloaded(app, RECORD)
    assert filed(record)["decision"]["approval"]["lacks_record"]
    assert "whose record could not be had" in report(record)


def test_a_reload_does_not_forget_that_something_left():
    app = crowds_of_staff()
    downloaded(app, SHARE)
    app = on(upload(started(**query_of(session_of(app))), STAFF, "s.gml"), "publish")
    assert is_held_back(app) and "before this page was reloaded" in all_text(app)
    assert not is_held_back(app.radio(key="had_earlier").set_value(False).run())
    assert button(app, RECORD).disabled
    assert checksums(downloaded(app, SHARE)) == filed(downloaded(app, RECORD))["checksums"]


def test_with_real_labels_everyone_can_be_picked_out():
    app = crowds_of_staff(blur=True)
    assert "Can anyone be picked out? No." in all_text(app)
    settled(app.checkbox(key="keep_labels").check().run())
    assert "Can anyone be picked out? Yes." in all_text(app) and not app.success
    assert "The files name everyone" in report(downloaded(app, RECORD))


def test_whoever_withdrew_stays_out_of_the_same_file_uploaded_again():
    app = upload(started(samples="1"), TIES)
    app.text_area[0].set_value("7").run()
    upload(upload(app, b"source,target\na,b\nb,c\n"), TIES, "again.csv")
    assert "7" not in map(str, session_of(app).graph.labels)
    assert "Left out again" in all_text(app)
    app.text_area[0].set_value("").run()
    assert session_of(upload(app, TIES, "third.csv")).graph.n_nodes == staffed().n_nodes


def test_a_name_that_matches_nobody_is_asked_about_and_filed():
    app = crowds_of_staff()
    on(app, "load").text_area[0].set_value("Nowak").run()
    assert is_held_back(on(app, "publish")) and not app.success
    assert not is_held_back(app.checkbox(key="names_checked").check().run())
    page = report(downloaded(app, RECORD))
    assert "Nobody was left out for “Nowak”" in page and "the owner confirmed" in page


@pytest.mark.full
def test_whoever_an_earlier_record_left_out_is_noticed_in_a_later_file():
    app = crowds_of_staff()
    on(app, "load").text_area[0].set_value("7").run()
    record = downloaded(on(app, "publish"), RECORD)
    later = crowds_of_staff().radio(key="had_earlier").set_value(True).run()
    later.file_uploader[0].set_value([("record.zip", record, "application/zip")]).run()
    assert literal("Left out of an earlier release, and in this one: “7”") in all_text(
        settled(later)
    )
    assert is_held_back(later.checkbox(key="beyond_limits").check().run())


def at_the_draw_form(app):
    on(app, "publish")
    if "nodes_declared_public" in [box.key for box in app.checkbox]:
        app.checkbox(key="nodes_declared_public").check().run()
    return app


def drawn(app):
    if session_of(app).recipe.given:
        press(app, "Draw again")
    return settled(press(at_the_draw_form(app), "Draw, and spend"))


def private(content=KARATE, **query):
    return upload(started(**{"samples": "1", "budget": "1", "formats": "csv"} | query), content)


def test_a_stored_draw_given_to_load_takes_nothing_off_the_budget():
    app = drawn(drawn(private()))
    stored = downloaded(app, "Store this draw")
    app = upload(started(**query_of(session_of(app))), stored, "stored-release.json")
    assert session_of(upload(app, KARATE)).ledger.total == 2


def test_a_record_brings_its_whole_budget_to_its_own_network_alone():
    app = at_the_draw_form(private()).number_input(key="earlier").set_value(1.5).run()
    record = [("record.zip", downloaded(drawn(drawn(app)), RECORD), "application/zip")]
    again = at_the_draw_form(private()).file_uploader[0].set_value(record).run()
    assert (session_of(again).release.budget, session_of(again).ledger.total) == (1, 3.5)
    stranger = graph_bytes(ep.Graph.from_networkx(nx.cycle_graph(34)), "csv")
    other = at_the_draw_form(private(stranger)).file_uploader[0].set_value(record).run()
    assert "not the graph of the record" in other.error[0].value
    assert session_of(other).awaits_draw


@pytest.mark.parametrize("correction", [b"0,9\n", b"0,newcomer\n"])
def test_a_corrected_file_of_the_same_people_keeps_their_budget(correction):
    session = session_of(upload(drawn(private()), KARATE + correction, "corrected.csv"))
    assert (session.ledger.total, session.awaits_draw) == (1, True)


def test_the_data_of_a_record_may_be_renamed_saved_again_and_in_any_order():
    table = "id,job\n" + "".join(f"{node},{'ab'[node % 2]}\n" for node in range(34))
    app = upload(started(samples="1"), KARATE, "ties.csv")
    app.file_uploader[1].set_value(("staff.csv", table.encode(), "text/csv")).run()
    saved = downloaded(on(app, "publish"), "Save the decision")
    files = [("a.csv", KARATE + b"\n"), ("b.csv", table.replace("\n", "\r\n").encode())]
    for given in (files, files[::-1]):
        assert "is restored" in all_text(give_data(upload(started(), saved, "d.zip"), *given))
    wrong = give_data(upload(started(), saved, "d.zip"), ("x.txt", b"\0\1" * 9), ("y.txt", b"\0"))
    assert "not the files of the record" in wrong.error[0].value
    assert "Here" not in all_text(wrong)


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.full) for n in (1, 2, 3))])
def test_after_any_walk_the_record_has_what_left_and_what_was_drawn(seed):
    chance, app = random.Random(seed), on(private(audience="none", kind="crowds"), "publish")
    spent, last_shared, n_records = 0.0, None, 0

    def settle_questions():
        if session_of(app).awaits_draw:
            return False
        if "It was never sent" in [each.label for each in app.button]:
            press(app, "It was never sent" if chance.random() < 0.5 else "It was sent")
        if is_held_back(app) and "beyond_limits" not in [box.key for box in app.checkbox]:
            app.radio(key="had_earlier").set_value(False).run()
        if is_held_back(app):
            app.checkbox(key="beyond_limits").check().run()
        return not is_held_back(app)

    steps = ["change", "change", "draw", "reload", "share", "record"] * 2
    for step in [
        "draw",
        "share",
        *chance.sample(steps, len(steps)),
        "draw",
        "share",
        "change",
        "record",
    ]:
        session = session_of(app)
        if step == "change":
            changes = [{"count": 2}, {"count": 1}, {"seed": chance.randrange(9)}]
            changes += [{"budget": None, "epsilon": chance.choice([9, 17])}, {"formats": ("gml",)}]
            session.choose(**chance.choice(changes))
        elif step == "draw":
            session.choose(budget=(budget := chance.choice([0.5, 1.0])))
            session.use_draw(None)
            drawn(app)
            spent += budget
        elif step == "reload":
            app = upload(started(**query_of(session)), KARATE)
        elif step == "share" and settle_questions():
            last_shared = downloaded(app, SHARE)
        elif step == "record" and not session.awaits_draw and not button(app, RECORD).disabled:
            record = filed(downloaded(app, RECORD))
            ledger, n_records = record["decision"]["ledger"], n_records + 1
            assert sum(draw["budget"] for draw in ledger["draws"]) + ledger["earlier"] == spent
            gone = ledger["never_sent"] and not session.trail.shared
            assert gone or record["checksums"] == checksums(last_shared)
        assert not on(app, "publish").exception
    assert n_records
