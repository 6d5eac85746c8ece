"""A value that kernels keep in vector registers: one 32-bit float for each of 32 searches."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, models, register_model

from eprealize.compiled import Array

WIDTH = 32
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDICES = ir.VectorType(ir.IntType(32), WIDTH)


class _Lanes(numba.types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned_floats(count: int) -> Array:
    """Return room for `count` 32-bit floats that starts on a cache line."""
    room = np.empty(count + 16, np.float32)
    skip = -room.ctypes.data % 64 // 4
    return room[skip : skip + count]


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())


def _load(_typing: Any, array: Any, index: Any) -> Any:
    """Return the `WIDTH` floats from `index` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, arguments), align=4)

    return _LANES(array, numba.int64), generate


def _store(_typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write `lanes` from `index` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _pointer(context, builder, signature, arguments), align=4)

    return numba.void(array, numba.int64, lanes), generate


def _filled(_typing: Any, value: Any) -> Any:
    """Return `value` in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _INDICES(None))

    return _LANES(numba.float32), generate


def _picked(_typing: Any, lanes: Any, mask: Any) -> Any:
    """Return the lanes that have a bit in `mask`, and 0 in the others."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.trunc(arguments[1], ir.IntType(WIDTH))
        chosen = builder.bitcast(bits, ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(chosen, arguments[0], _VECTOR(None))

    return _LANES(lanes, numba.int64), generate


def _positive(_typing: Any, lanes: Any) -> Any:
    """Return one bit for each lane: is it above 0?"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        above = builder.fcmp_ordered(">", arguments[0], _VECTOR(None))
        return builder.zext(builder.bitcast(above, ir.IntType(WIDTH)), ir.IntType(64))

    return numba.int64(lanes), generate


def _summed(_typing: Any, lanes: Any) -> Any:
    """Return the sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, half = arguments[0], WIDTH // 2
        while half:
            turned = _INDICES([(lane + half) % WIDTH for lane in range(WIDTH)])
            value = builder.fadd(value, builder.shuffle_vector(value, value, turned))
            half //= 2
        return builder.extract_element(value, ir.IntType(32)(0))

    return numba.float32(lanes), generate


def _lane_by_lane(instruction: str) -> Callable[[Any, Any], Any]:
    def operation(_typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return _LANES(left, right), generate

    return intrinsic(operation)


load, store, filled = intrinsic(_load), intrinsic(_store), intrinsic(_filled)
picked, positive, summed = intrinsic(_picked), intrinsic(_positive), intrinsic(_summed)
plus, times, over = _lane_by_lane("fadd"), _lane_by_lane("fmul"), _lane_by_lane("fdiv")
