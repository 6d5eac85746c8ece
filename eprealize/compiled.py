"""How inner loops are compiled, and the few machine-level steps that they share.

numba's cache notices changes to a kernel's own file only. After editing a function that kernels
in other files call, run `make clean`.
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""A signed 64-bit integer in a kernel, where mixed integer types would turn into floats."""

SCAN_WIDTH = 32
"""Entries that `row_has` reads at once. An array that it scans needs this many spare entries."""


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the interpreter lock."""
    return _compile(function, _nrt=True)


def step(function: Function) -> Function:
    """Like `kernel`, for code that allocates nothing: it skips reference counting on arrays."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: bool) -> Function:
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no folder is writable, so compile in every process
        return numba.njit(nogil=True, error_model="numpy", **options)(function)


def available_threads() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@step
def random_bits(stream: np.uint64, position: int) -> np.uint64:
    """Return entry `position` of a SplitMix64 stream, so that a loop can look ahead in it."""
    z = stream + np.uint64(position) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@step
def below(bits: np.uint64, bound: int) -> np.uint32:
    """Map the low 32 bits to a number below `bound`."""
    return np.uint32((np.uint64(np.uint32(bits)) * np.uint64(bound)) >> np.uint64(32))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], numba.intp)
    return cgutils.get_item_pointer(context, builder, signature.args[0], array, [index])


def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Ask the processor to load `array[index]` ahead of its use."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        call = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        address = builder.bitcast(_address(context, builder, signature, arguments), pointer)
        builder.call(call, [address, word(0), word(3), word(1)])

    return numba.void(array, index), generate


def _matches(_typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Return one bit for each of the `SCAN_WIDTH` entries from `index` on: is it `value`?"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(32)
        vector = ir.VectorType(word, SCAN_WIDTH)
        address = _address(context, builder, signature, arguments)
        entries = builder.load(builder.bitcast(address, vector.as_pointer()), align=4)
        wanted = context.cast(builder, arguments[2], signature.args[2], numba.uint32)
        first = builder.insert_element(vector(None), wanted, word(0))
        equal = builder.icmp_unsigned(
            "==", entries, builder.shuffle_vector(first, first, vector(None))
        )
        return builder.zext(builder.bitcast(equal, ir.IntType(SCAN_WIDTH)), ir.IntType(64))

    return numba.int64(array, index, value), generate


def _low_zeros(_typing: Any, value: Any) -> Any:
    """Return the number of zero bits below the lowest one."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return numba.int64(numba.int64), generate


prefetch = intrinsic(_prefetch)
trailing_zeros = intrinsic(_low_zeros)
_match_bits = intrinsic(_matches)


@step
def row_has(entries: Array, start: int, length: int, value: int) -> bool:
    """Tell whether `value` is among `length` 32-bit entries, with no branch on a short row."""
    while length > SCAN_WIDTH:
        if _match_bits(entries, start, value):
            return True
        start += SCAN_WIDTH
        length -= SCAN_WIDTH
    return _match_bits(entries, start, value) & ((1 << length) - 1) != 0


@step
def run_of(entries: Array, start: int, end: int, value: int) -> tuple[int, int]:
    """Return where `value` begins in an ascending range of 32-bit entries, and how often it is."""
    high = end
    while high - start >= SCAN_WIDTH:
        middle = (start + high) // 2
        start, high = (middle + 1, high) if entries[middle] < value else (start, middle)
    bits = _match_bits(entries, start, value) & ((1 << min(end - start, SCAN_WIDTH)) - 1)
    skipped = trailing_zeros(bits) & 63
    first, count = start + skipped, trailing_zeros(~(bits >> skipped))
    if skipped + count == SCAN_WIDTH:
        while first + count < end and entries[first + count] == value:
            count += 1
    return first, count


@step
def linked(row_start: Array, neighbour: Array, u: int, v: int) -> bool:
    """Tell whether u and v are neighbours, by scanning the shorter of their two rows."""
    u_start, v_start = wide(row_start[u]), wide(row_start[v])
    u_length, v_length = wide(row_start[u + 1]) - u_start, wide(row_start[v + 1]) - v_start
    shorter = u_length < v_length
    start = u_start if shorter else v_start
    return row_has(neighbour, start, min(u_length, v_length), v if shorter else u)
