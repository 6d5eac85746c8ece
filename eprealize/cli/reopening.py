"""What `report --decision` takes from a record."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from typer import Context

from eprealize.cli.options import GraphOptions
from eprealize.cli.output import note, working
from eprealize.errors import InputError

if TYPE_CHECKING:
    from eprealize.decision.model import Approval, Choices, Decision, Description
    from eprealize.formats.report import ReadOptions
    from eprealize.formats.source import Source
    from eprealize.trial.jobs import JobRunner

Fields = TypeVar("Fields", "Choices", "Approval", "Description")
_BESIDE_DECISION = {
    *("graph", "nodes", "decision", "output", "force", "as_json", "count", "seed", "formats"),
    *("recipient", "purpose", "approver", "beyond_limits", "without"),
    *("node_is", "edge_is", "weight_is", "period"),
}


def flags_beside_decision(context: Context) -> list[str]:
    """Return the options that were given, and refuse those that would change the decision."""
    sources = {name: context.get_parameter_source(name) for name in context.params}
    given = [name for name, source in sources.items() if source and source.name != "DEFAULT"]
    if names := [name for name in given if name not in _BESIDE_DECISION]:
        raise InputError(
            "--decision has the reading, the setting and the limits, so leave out "
            f"--{names[0].replace('_', '-')}."
        )
    return given


def filed_decision(
    source: GraphOptions, path: Path, asked: "Choices", given: Collection[str]
) -> "tuple[JobRunner, Decision]":
    """Read the graph as the record says, and return its decision if the graph is the same.

    Of the choices that were `asked` for, those that are named in `given` replace the record's. If
    more people are to be left out, it is a new decision with the record's setting.
    """
    from eprealize.decision.building import choices_of, decide
    from eprealize.decision.record import read_record, reopened
    from eprealize.decision.rereading import reading_of
    from eprealize.trial.jobs import JobRunner

    record = read_record(path)
    nodes = source.nodes or _node_table_near(Path(source.graph), record.filed.decision.source)
    source = replace(source, nodes=nodes)
    reading = reading_of(record.filed, source.read)
    if "without" in given:
        return _withdrawal(source, reading, record.filed.decision, asked, given)
    graph = source.load(reading)
    runner = JobRunner(graph)
    with working("Checking the record"):
        filed, remarks = reopened(record, runner)
    for remark in remarks:
        note(remark)
    choices = _with_given(choices_of(graph, filed), asked, given)
    approval = filed.approval
    if "recipient" in given and approval.recipient not in ("", asked.approval.recipient):
        approval = replace(approval, approver="")  # who approved the sending to someone else
    choices = replace(
        choices,
        approval=_with_given(approval, asked.approval, given),
        description=_with_given(filed.description, asked.description, given),
    )
    return runner, decide(graph, choices, filed.history, limits_bind_private=filed.limits_bind)


def _withdrawal(
    source: GraphOptions,
    reading: "ReadOptions",
    filed: "Decision",
    asked: "Choices",
    given: Collection[str],
) -> "tuple[JobRunner, Decision]":
    from eprealize.decision.building import decide, renewed
    from eprealize.formats.leaving_out import names_in
    from eprealize.trial.jobs import JobRunner

    names = replace(source, encoding=reading.encoding).options.without
    graph = source.load(replace(reading, without=names_in([*reading.without, *names])))
    choices, history = renewed(graph, source.read(reading)[0], filed)
    choices = replace(
        _with_given(choices, asked, given),
        approval=_with_given(choices.approval, asked.approval, given),
        description=_with_given(filed.description, asked.description, given),
    )
    return JobRunner(graph), decide(graph, choices, history)


def _with_given(filed: Fields, asked: Fields, given: Collection[str]) -> Fields:
    return replace(filed, **{name: value for name, value in vars(asked).items() if name in given})


def _node_table_near(graph: Path, filed: "Source") -> Path | None:
    """Look where it lay as seen from the graph, then beside the graph, then where it was."""
    if not filed.nodes or not graph.is_file():
        return None
    table, was_beside = Path(filed.nodes.name), Path(filed.name).parent
    places = [graph.parent / table.name, table]
    if was_beside.anchor == table.anchor:
        places.insert(0, graph.parent / os.path.relpath(table, was_beside))
    if found := next(filter(Path.is_file, places), None):
        return found
    raise InputError(f"The node table {table} is not near {graph}; give its path with --nodes.")
