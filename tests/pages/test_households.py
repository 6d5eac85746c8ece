"""Households, blur and merging, as an owner and a recipient meet them."""

import io
import zipfile

import pandas as pd
import pytest

import eprealize as ep
from eprealize.formats.writing import graph_bytes
from eprealize.release.model import release_bytes
from pages.state.links import query_of
from tests.pages.test_decisions import STAFF, downloaded, give_data, on, session_of
from tests.pages.test_pages import all_text, press, settled, started, upload

pytestmark = [pytest.mark.slow, pytest.mark.full]


def people_in(app, wanted):
    (box,) = (each for each in app.number_input if each.label == "People in each")
    return settled(box.set_value(wanted).run())


def test_households_from_the_offer_to_a_town():
    village = graph_bytes(ep.load_dataset("made-up-village"), "gml")
    app = upload(started(samples="1", epsilon="12"), village, "village.gml")
    on(app, "load").checkbox(key="load_households_household").check().run()
    session = session_of(settled(app))
    assert session.release.households == "household" and session.release.blurred
    assert "households" not in query_of(session)
    assert "who lives with whom" in all_text(on(app, "risk"))
    assert "Households of each size" in all_text(on(app, "utility"))

    release = release_bytes(session.release.pseudonymized()[0])
    recipient = upload(started(samples="1"), release, "release.json")
    for page in ("load", "risk", "partition", "realize"):
        assert not on(recipient, page).exception
    assert "It is an extrapolation" in all_text(people_in(recipient, 1000))
    files = zipfile.ZipFile(io.BytesIO(downloaded(recipient, "Just sample 1")))
    assert len(pd.read_csv(files.open("sample-001.nodes.csv"))) == 5 * 211
    assert "do not fit" in people_in(recipient, 2 * 10**9).error[0].value

    on(app, "load").checkbox(key="load_households_household").uncheck().run()
    assert not session_of(settled(app)).release.households


def test_a_blurred_release_lets_someone_withdraw_and_be_looked_up():
    app = upload(started(samples="1"), STAFF, "s.gml")
    session_of(app).choose(kind="crowds", epsilon=99)
    record = downloaded(on(app, "publish"), "Download the private record")
    sent = release_bytes(session_of(app).release)
    app = give_data(upload(started(), record, "private-to-keep.zip"), ("s.gml", STAFF))
    assert release_bytes(session_of(app).release) == sent
    on(app, "load").text_area[0].set_value("7").run()
    session = session_of(on(app, "publish"))
    assert session.release.blurred and session.recipe.earlier and not session.verdict.broken
    (box,) = (each for each in on(app, "risk").text_input if each.label == "Find a person")
    assert "earlier" in all_text(settled(box.set_value("7").run()))


def test_an_owner_merges_two_values_and_undoes_it():
    app = on(started(graph="made-up-ties", attributes="team", samples="1"), "advice")
    (box,) = (each for each in app.multiselect if "to count as one" in each.label)
    press(box.set_value(["Design", "Sales"]).run(), "Merge these")
    assert "Design + Sales" in session_of(settled(app)).sample().attributes["team"]
    assert session_of(settled(press(app, "Undo my merging"))).recipe.attributes == ("team",)
