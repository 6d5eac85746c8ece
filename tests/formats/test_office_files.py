import openpyxl
import pytest

import eprealize as ep

CALLS = [
    ("Ana Ruiz", "Bo Lind"),
    ("Bo Lind", "Cy Oduya"),
    ("Cy Oduya", "Ana Ruiz"),
    ("Ana Ruiz", "Di Fox"),
]


@pytest.mark.parametrize("when", ["2024-03-01", "01.03.2024", "2024-03-01 09:30", "09:30"])
@pytest.mark.parametrize("header", [[], ["Logged,Employee,Contacted"]])
def test_words_above_dates_or_times_are_a_header(tmp_path, when, header):
    rows = [*header, *(f"{when},{a},{b}" for a, b in CALLS)]
    (tmp_path / "calls.csv").write_text("\n".join(rows), encoding="utf-8")
    graph = ep.read_graph(tmp_path / "calls.csv")
    assert (graph.n_nodes, graph.n_edges) == (4, 4)


def test_a_first_row_that_alone_shares_no_name_is_taken_for_a_header(tmp_path):
    rows = [f"{a},{b}" for a, b in CALLS] * 10
    (tmp_path / "calls.csv").write_text("\n".join(["Mentor,Mentee", *rows]), encoding="utf-8")
    graph = ep.read_graph(tmp_path / "calls.csv")
    assert graph.n_nodes == 4
    assert "was read as a header" in graph.notes[0]


def test_a_workbook_can_be_its_own_node_table(tmp_path):
    book = openpyxl.Workbook()
    staff = book.create_sheet("Staff")
    for row in [("From", "To"), *CALLS]:
        book.active.append(row)
    for row in [
        ("Name", "Team"),
        ("Ana Ruiz", "a"),
        ("Bo Lind", "b"),
        ("Cy Oduya", "a"),
        ("Di Fox", "b"),
    ]:
        staff.append(row)
    book.save(tmp_path / "calls.xlsx")
    graph = ep.read_graph(tmp_path / "calls.xlsx", nodes=tmp_path / "calls.xlsx")
    assert (graph.n_edges, graph.attributes) == (4, {"Team": ("a", "b", "a", "b")})
