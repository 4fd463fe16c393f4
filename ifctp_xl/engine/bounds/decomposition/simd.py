"""Eight floats at a time, for compiled code.

The dynamic programs' loops are too short for LLVM to vectorise by itself, so these intrinsics spell
the vectors out. LLVM splits them into whatever registers the processor has. No index is checked.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic, models, register_model

WIDTH = 8
_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), WIDTH), ir.IntType(32)
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(f"ifctp_xl_float64x{WIDTH}")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


register_model(_Vector)(_VectorModel)
_vector = _Vector()


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _shuffle(builder: Any, x: Any, y: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(x, y, ir.VectorType(_INDEX, WIDTH)(order))


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, first, first, [0] * WIDTH)


def _soft_min(builder: Any, x: Any, y: Any, heat: Any) -> Any:
    def lesser(a: Any, b: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", a, b), a, b)

    def call(name: str, *given: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(given))
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, given)

    if heat.type != _VECTOR.element:  # It is None.
        return lesser(x, y)
    scale = _repeat(builder, builder.fdiv(heat.type(1 / 6), builder.fmul(heat, heat)))
    apart = builder.fsub(call("fabs", builder.fsub(x, y)), _repeat(builder, heat))
    near = lesser(apart, _VECTOR([0.0] * WIDTH))
    return call("fmuladd", builder.fmul(near, near), builder.fmul(near, scale), lesser(x, y))


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(_address(context, builder, array, *given), align=8)

    return _vector(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.store(given[2], _address(context, builder, array, *given[:2]), align=8)

    return types.none(array, types.int64, _vector), emit


@intrinsic
def repeat(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return _repeat(builder, given[0])

    return _vector(types.float64), emit


@intrinsic
def add(_: Any, x: Any, y: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.fadd(*given)

    return _vector(_vector, _vector), emit


@intrinsic
def soft_min(_: Any, x: Any, y: Any, heat: Any) -> Any:
    """The lesser, less a little if the two are within `heat` of each other. None gives the lesser.

    The little is a cubic, which comes close to −τ log(e^(−x/τ) + e^(−y/τ)) for τ = heat / 4, and is
    far quicker.
    """

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return _soft_min(builder, *given)

    return _vector(_vector, _vector, heat), emit


@intrinsic
def soft_min_within(_: Any, x: Any, y: Any, heat: Any) -> Any:
    """The soft minimum of all of x, and that of all of y."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        half = WIDTH // 2
        fronts = [*range(half), *range(WIDTH, WIDTH + half)]
        front = _shuffle(builder, given[0], given[1], fronts)
        back = _shuffle(builder, given[0], given[1], [k + half for k in fronts])
        both, distance = _soft_min(builder, front, back, given[2]), half // 2
        while distance:
            swapped = _shuffle(builder, both, both, [k ^ distance for k in range(WIDTH)])
            both, distance = _soft_min(builder, both, swapped, given[2]), distance // 2
        results = [builder.extract_element(both, _INDEX(k)) for k in (0, half)]
        return context.make_tuple(builder, signature.return_type, results)

    return types.UniTuple(types.float64, 2)(_vector, _vector, heat), emit
