import json
import re
from pathlib import Path

import numpy as np
import pytest

import eprealize as ep
from tests.support import staffed


@pytest.mark.full
@pytest.mark.slow
def test_attack_gives_the_figures_of_run_attacks_through_the_key(run):
    graph = staffed()
    ep.write_graph(graph, "staff.graphml")
    run("release staff.graphml -e 4 --min-block 20 --attributes job -o r.json")
    fields = json.loads(run("attack staff.graphml r.json --known 0.3 --json").out)
    release = ep.make_release(graph, ep.find_partition(graph, 4, min_block=20), attributes=["job"])
    table = ep.run_attacks(graph, release, known=0.3)
    found = {(row["attacker"], row["used"], row["known"]): row for row in fields["attackers"]}
    for name in (("outsider", "", 0), ("colleague", "job", 0), ("insider", "", 0.3)):
        assert [found[name][c] for c in table] == pytest.approx(table.loc[name[0]].tolist())
    assert ("insider", "", 0.9) in found
    assert "“job” is guessed rightly" in run("attack staff.graphml r.json").out
    assert "no pseudonym key" in run("attack staff.graphml r.json --key contacts.csv").err
    Path("r.key.csv").unlink()
    assert run("attack staff.graphml r.json").code == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    ["release -e 36", "report -e 36 -n 1", "sweep --epsilons 36 --methods profile -n 1"],
)
def test_no_command_shows_a_best_guess_below_what_the_attack_scores(run, command):
    graph = ep.read_graph("contacts.csv")
    release = ep.make_release(graph, ep.find_partition(graph, 36))
    found = ep.run_attacks(graph, release).loc["outsider", "found"]
    predicted = ep.assess_risk(release).best_guess
    assert found > predicted + 0.002
    shown = run(f"{command} contacts.csv").out
    assert (f"{found:.1%}" in shown, f"{predicted:.1%}" in shown) == (True, False)


@pytest.mark.slow
def test_a_report_beyond_its_limits_takes_a_flag_which_the_record_notes(run):
    line = "report contacts.csv -e 3 -n 1 --seed 1 --audience partner --approver <DPO>"
    refused = run(line)
    assert (refused.code, Path("report").exists()) == (1, False)
    assert refused.out.startswith("Beyond your limits on gain and certain edges")
    assert run(f"{line} --beyond-limits").code == 0
    record = Path("report/private-to-keep/report.html").read_text(encoding="utf-8")
    assert record.index("Beyond your limits") < record.index("&lt;DPO") < record.index("✖ Failed")
    assert "published beyond the limits" in record
    script = Path("report/private-to-keep/make_again.py").read_text(encoding="utf-8")
    assert "--beyond-limits" in script


@pytest.mark.slow
def test_directions_and_weights_go_from_a_log_to_the_shared_files(run):
    pairs = np.random.default_rng(1).zipf(1.3, (1500, 2)) % 40
    rows = ["from,to", *(f"p{u},p{v}" for u, v in pairs)]
    Path("log.csv").write_text("\n".join(rows), "utf-8")
    assert (
        "--directed to keep the directions, and --weighted to count" in run("inspect log.csv").out
    )
    source = "log.csv --directed --weighted"
    assert run(f"report {source} -e 40 --keep weights,reciprocity -n 1 --seed 1").code == 0
    assert run("sample report/to-share/release.json -n 1 --seed 1 -o again").code == 0
    shared = Path("report/to-share/samples/sample-001.csv")
    assert Path("again/sample-001.csv").read_bytes() == shared.read_bytes()
    graph, synthetic = (ep.read_graph(p, directed=True, weight=True) for p in ("log.csv", shared))
    assert synthetic.n_edges == graph.n_edges
    assert synthetic.weights.sum() == pytest.approx(graph.weights.sum(), rel=0.02)
    assert "Samples have directions. They have weights" in Path(
        "report/to-share/datasheet.txt"
    ).read_text("utf-8")
    assert "--directed" in run("inspect report/private-to-keep").out
    key = "report/private-to-keep/pseudonym-key.csv"
    assert "the heaviest 5%" in run(f"attack {source} report/to-share/release.json --key {key}").out
    assert (
        run(f"sweep {source} --epsilons 5 -n 1 --methods quotient,sbm,nest --keep weights").code
        == 0
    )
    assert "needs weights" in run("release log.csv -e 3 --keep weights").err


@pytest.mark.slow
def test_the_data_sheet_has_verdicts_and_no_figure_that_the_release_lacks(run):
    rows = Path("contacts.csv").read_text(encoding="utf-8").splitlines()
    Path("w.csv").write_text(
        "\n".join([f"{rows[0]},weight", *(f"{r},3" for r in rows[1:])]), "utf-8"
    )
    run("report w.csv -e 36 --keep components -n 2 --seed 1 --max-gain 0.5")
    sheet = Path("report/to-share/datasheet.txt").read_text(encoding="utf-8")
    sheet = re.sub(
        r"(?s)(Loading a sample|An outbreak on it|A larger population).*?\n\n", "", sheet
    )
    assert "The private network's weights." in sheet
    assert "Components 1: reached" in sheet
    assert re.search(r"Yes +Numbers of contacts.*No +Clustering", sheet, re.S)
    sheet = re.sub(r"Yes: at most [\d.]+ Roughly: [\d.]+|anon-0001", "", sheet)  # the same in all
    numbers = set(re.findall(r"\d[\d.]*\d|\d", sheet))
    assert numbers == {"77", "254", "1", "36", "2", ep.__version__}
    assert "at least 0" not in Path("report/private-to-keep/report.html").read_text("utf-8")


@pytest.mark.full
def test_advice_for_an_audience_is_crowds_that_report_passes_and_others_get_a_warning(run):
    said = run("advise contacts.csv --audience public --keep triangles --seed 1").out
    options = said.split("As options: ")[1].splitlines()[0]
    assert {"--kind=crowds", "--crowd=10", "--min-crowd=10"} <= set(options.split())
    older = " ".join(word for word in options.split() if "crowd=" not in word)
    for number, line in enumerate((options, older)):
        fields = json.loads(
            run(f"report contacts.csv {line} --audience public -n 1 -o {number} --json").out
        )
        assert (fields["crowd"], fields["epsilon"], fields["broken"]) == (10, None, [])
    assert "tolerance" not in Path("0/to-share/datasheet.txt").read_text(encoding="utf-8")
    plain = run("report contacts.csv -e 99 --audience partner -n 1 -o plain")
    assert (plain.code, "about just 1 node" in plain.out) == (0, True)
    assert run("report contacts.csv -e 99 --min-crowd 5 -n 1 -o bound").code == 1
    assert "goes with --kind crowds" in run("release contacts.csv -e 3 --crowd 5").err
