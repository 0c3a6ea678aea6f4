"""Eight doubles as one value inside a kernel.

The search keeps a block of its table in registers, which the compiler does not do unprompted.
LLVM maps these vectors onto whatever the processor has: AVX-512, AVX2, SSE or NEON.
Arrays must be C-contiguous matrices of float64, and nothing checks bounds.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from cghseg.core.arrays import Floats
from cghseg.core.jit import subkernel

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _VectorType(types.Type):
    """Numba's name for the vector."""


vector = _VectorType("Vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


@subkernel
def load(matrix: Floats, row: int, column: int) -> Any:
    """matrix[row, column : column + LANES]"""
    return _load(_address(matrix, row, column))


@subkernel
def spread(matrix: Floats, row: int, column: int) -> Any:
    """matrix[row, column] in every lane"""
    return splat(matrix[np.uint64(row), np.uint64(column)])  # Unsigned indices need no wrapping.


@subkernel
def store(matrix: Floats, row: int, column: int, value: Any) -> None:
    """matrix[row, column : column + LANES] = value"""
    _store(_address(matrix, row, column), value)


@subkernel
def _address(matrix: Floats, row: int, column: int) -> int:
    return np.intp(matrix.ctypes.data) + 8 * (row * matrix.shape[1] + column)


def _operation(result: Any, operands: tuple[Any, ...], build: Callable[..., Any]) -> Any:
    """An intrinsic from a function of an LLVM builder and one, two or three operands."""
    typed = result(*operands), lambda _, builder, __, args: build(builder, *args)
    typers = lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed
    return intrinsic(typers[len(operands) - 1])


def _read(builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(address, _VECTOR.as_pointer()), align=8)


def _write(builder: Any, address: Any, value: Any) -> None:
    builder.store(value, builder.inttoptr(address, _VECTOR.as_pointer()), align=8)


def _splat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return builder.fadd(builder.fmul(a, b, flags=["contract"]), c, flags=["contract"])


def _max_plus(builder: Any, a: Any, b: Any, c: Any) -> Any:
    total = builder.fadd(a, b)
    return builder.select(builder.fcmp_ordered(">", total, c), total, c)


def _largest(builder: Any, a: Any) -> Any:
    for distance in (4, 2, 1):
        lanes = ir.VectorType(ir.IntType(32), LANES)([i ^ distance for i in range(LANES)])
        b = builder.shuffle_vector(a, a, lanes)
        a = builder.select(builder.fcmp_ordered(">", a, b), a, b)
    return builder.extract_element(a, ir.IntType(32)(0))


def _divide(builder: Any, a: Any, b: Any, c: Any) -> Any:
    never = _VECTOR([float("-inf")] * LANES)
    return builder.select(builder.fcmp_ordered(">=", b, c), builder.fdiv(a, b), never)


_load = _operation(vector, (types.intp,), _read)
_store = _operation(types.void, (types.intp, vector), _write)
splat = _operation(vector, (types.float64,), _splat)  # the value in every lane
multiply_add = _operation(vector, (vector,) * 3, _multiply_add)  # a * b + c
max_plus = _operation(vector, (vector,) * 3, _max_plus)  # max(a + b, c)
largest = _operation(types.float64, (vector,), _largest)  # of the lanes
divide = _operation(vector, (vector,) * 3, _divide)  # a / b where b >= c, else -inf
