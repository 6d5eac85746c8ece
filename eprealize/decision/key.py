"""The key from pseudonym to label, as a file."""

import csv
import io
from contextlib import suppress
from pathlib import Path

import pandas as pd

from eprealize.errors import InputError
from eprealize.files import read_bytes
from eprealize.formats.spreadsheet import table_bytes, unescape_cell
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
from eprealize.release.model import Release
from eprealize.release.pseudonyms import pseudonyms


def key_bytes(key: Key) -> bytes:
    """Return the table from pseudonym to label as CSV."""
    return table_bytes(
        pd.DataFrame({"pseudonym": list(key), "label": list(map(str, key.values()))})
    )


def read_key(path: Path) -> Key:
    """Return the key in a file."""
    if not path.is_file():
        raise InputError(f"The release has pseudonyms, and there is no key at {path}.")
    return parse_key(read_bytes(path), str(path))


def parse_key(content: bytes, name: str) -> Key:
    """Undo `key_bytes`."""
    with suppress(ValueError, csv.Error):
        head, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        if head == ["pseudonym", "label"]:
            return {pseudonym: unescape_cell(label) for pseudonym, label in rows}
    raise InputError(f"{name} is no pseudonym key: it needs the columns pseudonym and label.")


def needs_key(release: Release, graph: Graph) -> bool:
    """Tell whether a release has pseudonyms in place of the graph's labels."""
    return release.labels == pseudonyms(release.n_nodes) != graph.labels
