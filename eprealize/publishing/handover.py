"""The files that leave the program: samples and their node tables, alone or in an archive."""

import io
import json
import re
import zipfile
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from eprealize.decision.checking import DEALT_NEED_PSEUDONYMS
from eprealize.errors import InputError
from eprealize.formats.reading import read_graph
from eprealize.formats.spreadsheet import escape_label, table_bytes, unescape_cell
from eprealize.formats.writing import WITH_ATTRIBUTES, WITH_TIMES, WRITABLE, graph_chunks
from eprealize.graph.labels import Labels
from eprealize.graph.model import Graph, aligned
from eprealize.release.kept.columns import value_name
from eprealize.release.kept.times import Times
from eprealize.release.kept.weights import Weights, printed_matrix
from eprealize.release.model import Release, counts_of, deals_values, groupings_of, part_of
from eprealize.release.pseudonyms import pseudonyms
from eprealize.wording import listed

NODE_TABLE = "nodes.csv"
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,14})?")
Files = Iterable[tuple[str, bytes]]


def sample_name(index: int, format: str) -> str:
    """Return the file name of a sample, counting from 1."""
    return f"sample-{index + 1:03}.{format}"


def sample_suffixes(formats: Iterable[str], has_attributes: bool) -> list[str]:
    """Return the files of one sample: a node table goes with formats that hold no attributes."""
    formats = list(formats)
    needs_table = has_attributes and not set(formats) <= set(WITH_ATTRIBUTES)
    return [*formats, NODE_TABLE] if needs_table else formats


def formats_for(release: Release) -> list[str]:
    """Return the formats worth offering. Without times, whole contacts are just the edges."""
    return [each for each in WRITABLE if each != "spells.csv" or part_of(release, Times)]


def times_dropped(release: Release, formats: Iterable[str]) -> str:
    """Return a sentence on those of the formats that have no place for the release's times."""
    if not part_of(release, Times) or not (lacking := [f for f in formats if f not in WITH_TIMES]):
        return ""
    return f"Samples in {listed(lacking)} have no times: only each pair's total, as its weight."


def check_labels(release: Release, keep_labels: bool) -> None:
    """Refuse to put real names on a release with attributes, or on its samples."""
    if keep_labels and deals_values(release) and release.labels != pseudonyms(release.n_nodes):
        raise InputError(DEALT_NEED_PSEUDONYMS)


def is_sample_name(name: str) -> bool:
    """Tell whether `sample_name` gives this name."""
    return bool(re.fullmatch(rf"sample-\d{{3,}}\.({'|'.join(WRITABLE)}|nodes\.csv)", name))


def is_sample_of(release: Release, path: Path) -> bool:
    """Tell whether a file holds a graph with the nodes and the counts of a release."""
    try:
        graph = aligned(read_graph(path, directed=release.directed), release.labels)
    except InputError:
        return False
    # Dealt values belong to one run.
    is_plain = not (deals_values(release) or graph.attributes or release.weighted)
    return is_plain and counts_of(release).describe(graph)


def sample_files(
    samples: Iterable[Graph], formats: Iterable[str], start: int = 0
) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each sample in each format."""
    formats = tuple(formats)
    for index, synthetic in enumerate(samples, start):
        for suffix in sample_suffixes(formats, bool(synthetic.attributes)):
            yield sample_name(index, suffix), b"".join(sample_chunks(synthetic, suffix))


def sample_chunks(synthetic: Graph, suffix: str) -> Iterable[bytes]:
    """Return one of a sample's files, piece by piece."""
    typed = {name: _typed(values) for name, values in synthetic.attributes.items()}
    synthetic = replace(synthetic, attributes=typed)
    if suffix != NODE_TABLE:
        return graph_chunks(synthetic, suffix)
    return [node_table(synthetic.labels, synthetic.attributes)]


def numeric_columns(release: Release) -> list[int]:
    """Return the positions in a sample's node table of the attributes that are numbers."""
    named = (kept.values for kept in groupings_of(release) if kept.attribute is not None)
    return [at for at, values in enumerate(named, 1) if _are_numbers(values)]


def _are_numbers(values: Iterable[Hashable]) -> bool:
    """A code such as 007 stays text."""
    return all(value is None or _NUMBER.fullmatch(str(value)) for value in set(values))


def _typed(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if not _are_numbers(values):
        return values
    return tuple(json.loads(value) if isinstance(value, str) else value for value in values)


def table_names(index: int) -> tuple[str, str]:
    """Return the files of an attribute's mixing table and contact matrix."""
    return f"mixing-{index + 1}.csv", f"contact-matrix-{index + 1}.csv"


def table_files(release: Release) -> Iterator[tuple[str, bytes]]:
    """Yield each attribute's released tables."""
    groupings, told = groupings_of(release), part_of(release, Weights)
    for index, kept in enumerate(groupings):
        if kept.attribute is not None:
            tables = [kept.mixing, printed_matrix(told, kept, index)] if told else [kept.mixing]
            names = list(map(value_name, kept.values))
            for name, table in zip(
                table_names(release.attributes.index(kept.attribute)), tables, strict=False
            ):
                frame = pd.DataFrame(table, columns=names)
                frame.insert(0, kept.attribute, names, allow_duplicates=True)
                yield name, table_bytes(frame)


def node_table(labels: Labels, attributes: Mapping[str, Any]) -> bytes:
    """Return a row for each node, with its label spelled as in an edge list."""
    table = pd.DataFrame(dict(attributes), dtype=object)
    ids = [unescape_cell(escape_label(str(label))) for label in labels]  # formulas come next
    table.insert(0, "id_" if "id" in table else "id", ids, True)
    return table_bytes(table)


def zipped(files: Files, *, private: bool = False) -> bytes:
    """Return a zip archive that holds no time, so the same files give the same bytes.

    Private files unpack as readable by their owner alone.
    """
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, (0o100600 if private else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, 3)
    return buffer.getvalue()
