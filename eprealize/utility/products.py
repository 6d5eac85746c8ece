"""A graph's adjacency matrix times a few columns, with each row's sums in vector registers.

With SciPy's product, diffusion takes over twice as long on PubMed and on a million edges, as
`python -m benchmarks shortcuts` shows.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from scipy import sparse

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import Graph
from eprealize.graph.structure import along_arrows, stable_order

WIDTH = 16
_WORTH_COMPILING = 2000  # edges
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)

Product = Callable[[Array], Array]


def adjacency_product(graph: Graph) -> Product:
    """Return a function from X to AX, which is fastest for `WIDTH` columns."""
    start, neighbour = along_arrows(graph)
    parts = np.ones(len(neighbour)), neighbour.view(np.int32), start.view(np.int32)
    matrix = sparse.csr_array(parts, shape=(graph.n_nodes, graph.n_nodes))
    # In order of degree, the processor can predict where each row ends.
    order = stable_order(np.diff(start))
    rows = matrix[order]

    def product(columns: Array) -> Array:
        if columns.shape[1] != WIDTH or graph.n_edges < _WORTH_COMPILING:
            return matrix @ columns
        room = np.empty(columns.size + 8)
        skip = -room.ctypes.data % 64 // 8  # so that a row lies on two cache lines, not three
        result = room[skip : skip + columns.size].reshape(columns.shape)
        _multiply(order, rows.indptr, rows.indices, np.ascontiguousarray(columns), result)
        return result

    return product


def _add_rows(_typing: Any, columns: Any, chosen: Any, result: Any, row: Any) -> Any:
    """Set `result[row]` to the sum of the `chosen` rows of `columns`, added in their order."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source, indices, target = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in range(3)
        )

        def address(array: Any, index: Any) -> Any:
            return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [index])

        total = cgutils.alloca_once_value(builder, _VECTOR(None))
        with cgutils.for_range(builder, indices.nitems) as loop:
            index = builder.load(builder.gep(indices.data, [loop.index]))
            term = builder.load(address(source, index), align=8)
            builder.store(builder.fadd(builder.load(total), term), total)
        builder.store(builder.load(total), address(target, arguments[3]), align=8)

    return numba.void(columns, chosen, result, row), generate


_sum_rows = intrinsic(_add_rows)


@inline_kernel
def _multiply(order: Array, start: Array, neighbour: Array, columns: Array, result: Array) -> None:
    for row in range(len(order)):
        _sum_rows(columns, neighbour[start[row] : start[row + 1]], result, order[row])
