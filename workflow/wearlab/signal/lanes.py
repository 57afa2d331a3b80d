"""Eight floats as one value in numba code, for loops that LLVM vectorises badly or not at all.

Lanes add, subtract, multiply and divide. Nothing checks bounds: pad the arrays, which are 1-D.
Numba compiles these into sifting.py and does not see edits here: touch that file after one.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types

LANES = 8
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
    """``array[at : at + LANES]``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, arguments), align=8)

    return _LANES(array, types.int64), build


@intrinsic
def store(_: Any, array: Any, at: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, arguments), align=8)

    return types.void(array, types.int64, _LANES), build


@intrinsic
def load_pairs(_: Any, array: Any, at: Any) -> Any:
    """The even and the odd items of ``array[at : at + 2 * LANES]``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        both = builder.load(_address(context, builder, array, arguments, 2 * LANES), align=8)
        halves = [_shuffle(builder, both, both, range(k, 2 * LANES, 2)) for k in (0, 1)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(_LANES, 2)(array, types.int64), build


@intrinsic
def store_pairs(_: Any, array: Any, at: Any, even: Any, odd: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        order = [j + k for j in range(LANES) for k in (0, LANES)]
        both = _shuffle(builder, arguments[2], arguments[3], order)
        builder.store(both, _address(context, builder, array, arguments, 2 * LANES), align=8)

    return types.void(array, types.int64, _LANES, _LANES), build


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """``value`` in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_FLOATS(None), arguments[0], ir.IntType(32)(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return _LANES(types.float64), build


@intrinsic
def signs(_: Any, values: Any) -> Any:
    """Two words with a bit for each lane: is it negative, and is it zero?"""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        tests = [builder.fcmp_ordered(op, arguments[0], _FLOATS(None)) for op in ("<", "==")]
        words = [builder.zext(builder.bitcast(t, ir.IntType(LANES)), ir.IntType(64)) for t in tests]
        return context.make_tuple(builder, signature.return_type, words)

    return types.UniTuple(types.uint64, 2)(_LANES), build


@intrinsic
def trailing_zeros(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), build


def _address(context: Any, builder: Any, kind: Any, arguments: Any, size: int = LANES) -> Any:
    array, at = arguments[:2]
    item = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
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
