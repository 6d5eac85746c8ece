"""How much a file may ask for. Each check runs before the memory is taken."""

from dataclasses import dataclass

from eprealize.errors import InputError
from eprealize.graph.model import check_size

MAX_DEPTH = 100
MAX_ARCHIVE_DEPTH = 2
MAX_RATIO = 200
ANY_RATIO_BYTES = 128 * 2**20
_FREE_CELLS = 2_000_000
_CELLS_PER_VALUE = 100


@dataclass(frozen=True)
class SizeLimits:
    """The limits for one file of `file_size` bytes."""

    nodes: int
    unpacked_bytes: int
    file_size: int

    def check_counts(self, n_nodes: int, n_edges: int = 0, line: int | None = None) -> None:
        """Refuse too many nodes or edges, which `line` may only have declared."""
        try:
            if n_nodes > self.nodes:
                raise InputError(f"{n_nodes:,} nodes are more than the limit of {self.nodes:,}.")
            check_size(n_nodes, n_edges)
        except InputError as error:
            raise InputError(f"Line {line}: {error}" if line else str(error)) from None

    def check_unpacked(self, size: int, packed: int) -> None:
        """Refuse `size` bytes that come out of `packed` ones."""
        if size > self.unpacked_bytes:
            raise InputError(
                f"The file unpacks to more than the limit of {in_units(self.unpacked_bytes)}."
            )
        # Reaching the limit itself would take many seconds, so the ratio gives the early sign.
        if size > ANY_RATIO_BYTES + MAX_RATIO * min(packed, self.file_size):
            raise InputError(
                f"The file unpacks to more than the limit of {MAX_RATIO} times its size; unpack "
                "it yourself if you trust it."
            )


def check_depth(depth: int, line: int) -> None:
    """Refuse elements or lists that are nested too deeply."""
    if depth > MAX_DEPTH:
        raise InputError(f"Line {line} is nested deeper than the limit of {MAX_DEPTH} levels.")


def check_filled(n_cells: int, n_values: int) -> None:
    """Refuse a table of attributes whose size would be the square of its file's."""
    if n_cells > _FREE_CELLS + _CELLS_PER_VALUE * n_values:
        raise InputError(
            f"The node attributes fill {n_values:,} of {n_cells:,} cells, less than the limit of "
            f"one in {_CELLS_PER_VALUE}."
        )


def in_units(size: int) -> str:
    """Return "4 GiB" or "1,000 bytes"."""
    for shift, unit in ((30, "GiB"), (20, "MiB")):
        if size >> shift:
            return f"{size / 2**shift:.4g} {unit}"
    return f"{size:,} bytes"
