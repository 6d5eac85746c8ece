"""Edge lists as people save them."""

import gzip
import random
from pathlib import Path

import pytest

from eprealize.errors import InputError
from eprealize.formats.reading import import_graph, read_graph
from eprealize.formats.report import ReadOptions

CLEAN = "source,target\noak,elm\nelm,fir\nfir,oak\nfir,yew\n"
BARE = CLEAN.partition("\n")[2]


def read(text, nodes=None, **options):
    content = text.encode() if isinstance(text, str) else text
    table = None if nodes is None else (nodes.encode(), "nodes.csv")
    return import_graph(content, "edges.csv", ReadOptions(**options), table)


def edges(graph):
    return {"-".join(graph.labels[end] for end in edge) for edge in graph.edges}


def each_row(template, text=BARE):
    rows = enumerate(line.split(",") for line in text.splitlines())
    return "".join(template.format(*cells, n=n) + "\n" for n, cells in rows)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", " ", "   ", ", ", " | "])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_encoding_delimiter_and_line_end_do_not_matter(encoding, delimiter, end):
    text = CLEAN.replace("oak", "Föhre")
    graph, report = read(text.replace(",", delimiter).replace("\n", end).encode(encoding))
    assert graph == read(text)[0]
    assert graph.labels == ("elm", "fir", "Föhre", "yew")
    assert (report.header, report.columns, graph.notes) == (True, ("source", "target"), ())


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        CLEAN.rstrip(),
        "SOURCE , Target \n" + BARE,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Trees of the park\n\n" + CLEAN,
        "Trees, by the warden, 2024\n,\n" + CLEAN,
        "Trees of the park\n" + BARE,
        "Trees of the park\n" + BARE.replace(",", " "),
        "Trees\nPerson 1,Person 2\n" + BARE,
        "# one, two\n#three\n" + CLEAN + "# four, five\n",
        "```csv\n" + CLEAN + "```\n",
        "| from | to |\n|---|---|\n" + each_row("| {} | {} |"),
        "\n\n" + CLEAN.replace("\n", "\n\n  \n,\n"),
        CLEAN + CLEAN,
        each_row('"{}", "{}"', CLEAN),
        each_row("{},{},", CLEAN),
        each_row(",{},{}"),
        each_row("{} {} {{'weight': 1, 'kind': 'a b'}}"),
        each_row("{} {} 0,5"),
        each_row("{};{};0,5"),
        each_row("{} {} # why"),
        each_row("0.5,{},{}"),
        each_row("{n},{},{}"),
        BARE.replace(",", " ", 1).replace(",", "\t"),
        ",0,1\n" + each_row("{n},{},{}"),
        "0,1\n" + BARE,
        '"from" "to"\n' + each_row('"{n}" "{}" "{}"'),
        "# kind source target\n" + each_row("near {} {}"),
        "from,to,weight\n" + each_row("{},{},1") + "Total,,4\n",
    ],
)
def test_untidy_file_gives_the_clean_graph(text):
    graph, _ = read(text)
    assert graph.labels == ("elm", "fir", "oak", "yew")
    assert edges(graph) == {"elm-fir", "elm-oak", "fir-oak", "fir-yew"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#a #b\n#b #c\n", {"#a-#b", "#b-#c"}),
        ("from,to\n#a,b\n", {"#a-b"}),
        ("node1,node2\nnode2,node3\n", {"node1-node2", "node2-node3"}),
        ("node1,node2\n1,2\n", {"1-2"}),
        ("go,from\nfrom,to\nto,go\n", {"from-go", "from-to", "go-to"}),
        ("red oak\twhite elm\nfir\tred oak\n", {"red oak-white elm", "fir-red oak"}),
        ("Li, A;Wu, B\nWu, B;Ng, C\n", {"Li, A-Wu, B", "Ng, C-Wu, B"}),
        ("é,b\nb,c\0\n,\n", {"b-é", "b-c"}),
        ("1 2 1 0\n1 3 1 1\n1 4 0 1\n1 5 1 1\n", {"1-2", "1-3", "1-4", "1-5"}),
        ("a,'t Hooft\n", {"'t Hooft-a"}),
        ("1 2 5\n2 3 1\n3 1 1\n", {"1-2", "2-3", "1-3"}),
        ("1,12345678901234567890123\n", {"1-12345678901234567890123"}),
        ("a,e\u0301\nb,é\n", {"a-é", "b-é"}),
    ],
)
def test_names_survive(text, expected):
    assert edges(read(text)[0]) == expected


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zoë", "François", "Müller"]),
        ("cp1251", ["Иван Петров", "Мария Сидорова", "Алексей Смирнов"]),
        ("cp932", ["山田 太郎さん", "鈴木 花子さん", "佐藤 健二さん"]),
    ],
)
def test_code_page_is_named_as_a_guess(encoding, names):
    text = "from,to\n{0},{1}\n{1},{2}\n".format(*names)
    graph, report = read(text.encode(encoding))
    assert set(graph.labels) == set(names)
    assert "set encoding" in report.assumptions[0]
    assert read(text.encode(encoding), encoding=encoding)[1].assumptions == []


def test_doubtful_header_is_reported_and_can_be_overridden():
    text = "mentor,pupil\n" + BARE
    graph, report = read(text)
    assert "set header to true" in report.assumptions[0]
    assert graph.notes == tuple(report.assumptions)
    assert read(text, header=True)[0] == read(CLEAN)[0]
    assert read(CLEAN, header=False)[0].n_edges == 5


@pytest.mark.parametrize("columns", [("C", "a"), (2, 0)])
def test_columns_can_be_chosen(columns):
    graph, report = read("a,b,c\n1,2,3\n4,5,6\n", columns=columns)
    assert (edges(graph), report.columns) == ({"1-3", "4-6"}, ("c", "a"))


@pytest.mark.parametrize("last", ["", "# a comment makes the file irregular\n"])
def test_changes_name_their_lines(last):
    _, report = read("from,to,weight\na,b,1\n\nc,c,1\nb,a,2\nd,,\n" + last)
    assert report.changes[-6:-1] == [
        "Read 1 row with one name as a node without an edge (line 6).",
        "Weights in 'weight' were ignored.",
        "Dropped 1 loop (line 4).",
        "Merged 1 repeated edge (line 5).",
        "Directions were ignored.",
    ]


def test_lines_are_counted_through_quoted_line_ends():
    assert read('from,to\n"a\nb",c\nc,c\n')[1].changes == ["Dropped 1 loop (line 4)."]


def test_shortfall_against_a_declared_size_is_reported():
    assert "cut off" in read("# Nodes: 3 Edges: 5\n1 2\n2 3\n")[1].assumptions[0]


@pytest.mark.parametrize("name", ["OAK", "oak.", "1.23457E+17", "#N/A"])
def test_suspect_name_is_kept_and_reported(name):
    graph, report = read(f"{CLEAN}7,{name}\n")
    assert name in graph.labels
    assert repr(name) in report.assumptions[0]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("4 3\n1 2\n2 3\n1 4\n", "Line 1"),
        ("1,2\n2,3\n#3,4\n", "line 3"),
        ("1 2\n2 3\n#3 4\n", "line 3"),
        ("a,b\nfrom,to\nc,d\n", "line 1"),
        (CLEAN + "Exported by the warden\n", "line 6"),
    ],
)
def test_ambiguous_row_is_reported(text, place):
    assert place in read(text)[1].assumptions[0]


@pytest.mark.slow
def test_file_of_many_blocks():
    count = 400_000
    graph, _ = read("".join(f"{n},{n + 1}\n" for n in range(count)))
    assert graph.edges.tolist() == [[n, n + 1] for n in range(count)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"# nothing\n", "only comments"),
        (b"source,target\n", "no rows"),
        (bytes(range(256)), "binary"),
        (bytes(100), "binary"),
        (b"a\nb\nc\n", "one column"),
        (b'a,b\nb,"c', "line 2 never closes"),
        (b'a,b\n"b,c\nc,d\n"d",e\n', "line 2 never closes"),
        (b"a,b\nb,c\nc", "cut off: line 3"),
        ("a,é\nü,é".encode()[:-1], "cut off inside a character on line 2"),
        (CLEAN.encode("utf-16")[:-1], "cut off"),
        (b"RDX3\nX\n\0\0\0\3", "an R data file"),
        (gzip.compress(b"X\n\0\0\0\3\0\4", mtime=0), "an R data file"),
        (b"<stata_dta><header>", "a Stata data set"),
        (b"$FL2@(#) SPSS DATA FILE", "an SPSS data set"),
        (b"ARROW1\0\0", "a Feather table"),
        (b"from,to\na,b\nLi, A,b\nb,c\n", "Line 3 has more"),
        (b"from,to\na,b\nb;c\n", "Line 3 lacks"),
        (b"1 2 3 4\n2 3\n1 4 5\n2 5\n", "list of neighbours"),
        (b"Id,Label\n1,oak\n", "node table"),
    ],
)
def test_bad_file_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "doc"},
        {"encoding": "rot13"},
        {"delimiter": "ab"},
        {"header": "yes"},
        {"columns": "ab"},
        {"columns": (0, 0)},
        {"columns": (0, 2)},
        {"columns": ("source", "sink")},
        {"sheet": "Edges"},
    ],
)
def test_bad_option_is_refused(options):
    with pytest.raises(InputError):
        read(CLEAN, **options)


def test_node_table_adds_nodes_and_attributes(tmp_path):
    (tmp_path / "edges.csv").write_bytes(CLEAN.encode())
    (tmp_path / "nodes.csv").write_bytes("Age;Id\n007;oak\n;elm\n3;ash\n".encode("utf-16"))
    graph = read_graph(tmp_path / "edges.csv", nodes=tmp_path / "nodes.csv")
    assert graph.labels == ("ash", "elm", "fir", "oak", "yew")
    assert graph.attributes == {"Age": ("3", None, None, "007", None)}


@pytest.mark.parametrize("table", ["name\nred ash\noak\n", "oak\nred ash\n", "red ash\noak\n"])
def test_node_table_of_one_column(table):
    assert read(CLEAN, nodes=table)[0].labels == ("elm", "fir", "oak", "red ash", "yew")


def test_node_table_may_not_contradict_itself():
    with pytest.raises(InputError, match="Lines 2 and 3"):
        read(CLEAN, nodes="id,age\noak,1\noak,2\n")


@pytest.mark.slow
def test_damaged_files_give_a_graph_or_an_input_error():
    rng = random.Random(1)
    paths = sorted((Path(__file__).parent / "inputs").iterdir())
    samples = [path.read_bytes() for path in paths if path.suffix in (".csv", ".tsv", ".txt")]
    pieces = [bytes([byte]) for byte in b",;|\t \"'#%\r\n\0\x0c\xff\xc301"] + [
        b"",
        b"sep=",
        b"\n\n",
    ]
    outcomes = set()
    for _ in range(1000):
        content = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 6)):
            start = rng.randint(0, len(content))
            content[start : start + rng.choice([0, 1, 1, 5, 50])] = rng.choice(pieces)
        options = ReadOptions(
            header=rng.choice([None, None, True, False]),
            delimiter=rng.choice([None, None, None, " ", ","]),
            columns=rng.choice([None, None, None, (1, 0)]),
        )
        files = [(bytes(content), None), (CLEAN.encode(), (bytes(content), "nodes"))]
        for edge_list, nodes in files:
            try:
                graph, _ = import_graph(edge_list, "edges", options, nodes)
            except InputError:
                outcomes.add("refused")
            else:
                outcomes.add("read")
                assert len(set(graph.labels)) == graph.n_nodes > 0
    assert outcomes == {"read", "refused"}


def test_damaged_utf8_shows_the_guess_and_is_refused_as_utf8():
    content = "é,b\nb,ü\n".encode() + b"b,Zo\xeb\n"
    assert "set encoding if" in read(content)[1].assumptions[0]
    with pytest.raises(InputError, match="Line 3 is not utf-8"):
        read(content, encoding="utf-8")
