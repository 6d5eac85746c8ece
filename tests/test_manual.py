import re
import shlex
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.cli import main
from eprealize.release.model import release_bytes
from tools.driving import ROOT

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PRINTED = {  # by each example of a page, in turn
    "README.md": [r"gain\n.*outsider .* 0\.0[0-4]\d+\ninsider .*(\n0\.(7[5-9]|[89])\d*){5}\n$"],
    "example.md": ["<Graph: 60 nodes, 237 weighted edges>"],
    "guarantee.md": [r"<Release: profile, 77 nodes, \d+ edges, \d+ blocks?, budget 1> 0\.\d+"],
    "interface.md": [
        r"Utility 0\.[89].*\ntriangles +467 +[45]\d\d ",
        r"^\(('(Officer|Mr\. Hi)'(, )?){3}\) Behaviour 0\.[89].*\nepidemic +0\.0",
        r"^\[1\. 1\. 1\. 1\. 1\.\]",
        r"configuration +0\.3.*\nprofile +0\.5\d+ +0\.612770 .*\nprofile-steered .* 45\.0\n",
        "^10550 people",
    ],
    "risk.md": [
        "0.649, 66 certain edges, 33 unique nodes>.* at least 28 unique nodes>",
        r"outsider +0\.14 +0\.53 .*colleague +0\.14 +0\.65 .*insider +0\.07 ",
    ],
}
SAID = {  # by each command
    "example.md": [
        r"^60 nodes .* 237 weighted edges.*Header: no",
        "As options: --kind=crowds --epsilon=18 --min-block=1 "
        "--keep=triangles,components,communities,assortativity,weights,times --crowd=10 --blur ",
        r"^Within your limits: .*No\. Every number describes 10 people or more",
        "^Wrote 3 synthetic graphs to more",
        r"^Within your limits: attackers with all releases.*Blurred totals .* 59 nodes",
    ],
    "guarantee.md": [
        "^Noisy counts of 77 nodes .* by at most 2.7 times",
        r"picked out\? Perhaps.* drawn with a budget of 1\.",
    ],
    "interface.md": [
        r"^77 nodes \(0 isolated\) and 254 edges",
        "in 3 roles at tolerance 10.*Certain edges: 36.*Unique nodes: 25",
        "in 3 roles at tolerance 10.*Certain edges: 36.*Unique nodes: 25",
        "^About Valjean.*Nobody else is described just as you are",
        "^Wrote 5 synthetic graphs to samples",
        r"Per-node counts +0 +52 +100\.0%.*Role averages +10 +3 ",
        '"fits": true.*"kind": "crowds"',
        r"picked out\? Yes\. 16 of 77 people",
        r"picked out\? Perhaps\..* is exact.*Totals of 7 crowds of 10 nodes or more",
        "^Advice: Crowds of 10, as in earlier release 1",
        r"Setting: Per-node counts, tolerance \(ε\) 6, roles of at least 10 nodes",
        r"picked out\? Yes\. 16 of 77 people",
        r"picked out\? Yes\. 6 of 34 people.*Yes: [^.]*mixing by attribute",
        r"who know the households.*who lives with whom",
        "^Wrote .* to town",
        r"^5,000 nodes \(0 isolated\) and 24,975 edges",
    ],
    "reproduction.md": [
        r"Wrote \d+ tables and \S+/index.html",
        r"Wrote 9 tables and study/index.html",
    ],
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pytest.fixture(autouse=True)
def readers_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ep.write_graph(ep.load_dataset("les-miserables"), "contacts.csv")


@pages_with("python")
def test_python_examples_print_what_they_are_there_for(page, capsys):
    for example, expected in zip(blocks(page, "python"), PRINTED[page.name], strict=True):
        exec(example, {})
        assert re.search(expected, printed := capsys.readouterr().out, re.S), printed


@pytest.mark.full
@pages_with("sh")
def test_commands_say_and_write_what_they_are_there_for(page, capsys):
    if page.name == "example.md":  # which writes its own files
        exec(blocks(page, "python")[0], {})
        capsys.readouterr()
    lines = "".join(blocks(page, "sh")).splitlines()
    for line, expected in zip(lines, SAID[page.name], strict=True):
        program, *arguments = shlex.split(line, comments=True)
        with pytest.raises(SystemExit) as ended:
            main(arguments)
        assert (program, ended.value.code) == ("eprealize", 0), line
        assert re.search(expected, said := capsys.readouterr().out, re.S), f"{line}\n{said}"
        if "-o" in arguments:
            assert Path(arguments[arguments.index("-o") + 1]).exists()


def test_the_release_example_is_what_is_written():
    graph = ep.Graph.from_edges([(0, 1), (1, 2)])
    release = ep.make_release(graph, ep.find_partition(graph)).pseudonymized()[0]
    assert blocks(ROOT / "docs" / "release-format.md", "json") == [release_bytes(release).decode()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).is_file()] == []


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs" / "interface.md").read_text(encoding="utf-8")
    assert [name for name in ep.__all__ if f"`{name}" not in text] == []
