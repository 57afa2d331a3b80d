"""Eight floats as one value in numba code, for loops that LLVM vectorises badly or not at all.

Lanes add, subtract, multiply and divide. Nothing checks bounds: pad the arrays, which are 1-D.
The type and its operations are built as Numba's manual shows under "Extending Numba".
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

LANES = 8
RAMP = np.arange(float(LANES))
_FLOATS = ir.VectorType(ir.DoubleType(), LANES)

intrinsic: Any = extending.intrinsic  # its type hints count the typing context as an argument


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = Lanes()


@extending.register_model(Lanes)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """Load ``array[at : at + LANES]``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, arguments), align=8)

    return _LANES(array, types.int64), build


@intrinsic
def store(_: Any, array: Any, at: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, arguments), align=8)

    return types.void(array, types.int64, _LANES), build


@intrinsic
def store_half(_: Any, array: Any, at: Any, values: Any) -> Any:
    """Return the first half of the lanes. LLVM then leaves the other half uncomputed."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        half = _shuffle(builder, arguments[2], arguments[2], range(LANES // 2))
        builder.store(half, _address(context, builder, array, arguments, LANES // 2), align=8)

    return types.void(array, types.int64, _LANES), build


@intrinsic
def load_pairs(_: Any, array: Any, at: Any, apart: Any) -> Any:
    """Load two neighbours from ``at``, two from ``at + apart``, and so on."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [builder.load(to, align=8) for to in _pairs(context, builder, array, arguments)]
        while len(parts) > 1:
            order = range(2 * parts[0].type.count)
            parts = [
                _shuffle(builder, a, b, order) for a, b in zip(parts[::2], parts[1::2], strict=True)
            ]
        return parts[0]

    return _LANES(array, types.int64, types.int64), build


@intrinsic
def store_pairs(_: Any, array: Any, at: Any, apart: Any, values: Any) -> Any:
    """Store what ``load_pairs`` loads.

    Where ``apart`` is 0, the first pair is the one that stays.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for k, to in reversed(list(enumerate(_pairs(context, builder, array, arguments)))):
            pair = _shuffle(builder, arguments[3], arguments[3], (2 * k, 2 * k + 1))
            builder.store(pair, to, align=8)

    return types.void(array, types.int64, types.int64, _LANES), build


@intrinsic
def first_lane(_: Any, values: Any) -> Any:
    """Return the first value in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _shuffle(builder, arguments[0], arguments[0], [0] * LANES)

    return _LANES(_LANES), build


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """Put ``value`` in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_FLOATS(None), arguments[0], ir.IntType(32)(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return _LANES(types.float64), build


@intrinsic
def least(_: Any, one: Any, other: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)

    return _LANES(_LANES, _LANES), build


@intrinsic
def sign_bits(_: Any, values: Any) -> Any:
    """Return each lane's sign bit, which is set for -0.0 too."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(64), LANES))
        bits = builder.bitcast(builder.icmp_signed("<", words, words.type(None)), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_LANES), build


def _pairs(context: Any, builder: Any, kind: Any, arguments: Any) -> list[Any]:
    array, at, apart = arguments[:3]
    places = (builder.add(at, builder.mul(apart, apart.type(k))) for k in range(LANES // 2))
    return [_address(context, builder, kind, (array, place), 2) for place in places]


def _address(context: Any, builder: Any, kind: Any, arguments: Any, size: int = LANES) -> Any:
    array, at = arguments[:2]
    fields = cgutils.create_struct_proxy(kind)(context, builder, value=array)
    item = builder.gep(fields.data, [at])
    return builder.bitcast(item, ir.VectorType(ir.DoubleType(), size).as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    mask = ir.VectorType(ir.IntType(32), len(order))(list(order))
    return builder.shuffle_vector(first, second, mask)


def _define(operation: Any, instruction: str) -> None:
    @extending.type_callable(operation)
    def result_type(_: Any) -> Any:
        return lambda left, right: _LANES if left == right == _LANES else None

    @extending.lower_builtin(operation, Lanes, Lanes)
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
