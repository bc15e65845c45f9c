"""Arithmetic on vectors of float32, written as Python and emitted as LLVM IR. numba would not vectorise it unaided.

Every operation is plain IEEE, so the results are the same on any processor.
"""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8


class Lanes:
    """A vector of numbers, or of the truth values that comparing two gives."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value, self.count = builder, value, value.type.count

    @classmethod
    def load(cls, builder: Any, table: Any, index: Any) -> "Lanes":
        return cls(builder, builder.load(_address(builder, table, index, LANES), align=4))

    @classmethod
    def spread(cls, builder: Any, number: Any, count: int = LANES) -> "Lanes":
        number = number if number.type == ir.FloatType() else builder.fptrunc(number, ir.FloatType())
        first = builder.insert_element(ir.Constant(ir.VectorType(number.type, 1), None), number, ir.IntType(32)(0))
        return cls(builder, first).pick([0] * count)

    def store(self, table: Any, index: Any) -> None:
        self.builder.store(self.value, _address(self.builder, table, index, self.count), align=4)

    def pick(self, lanes: Sequence[int]) -> "Lanes":
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes))
        return Lanes(self.builder, self.builder.shuffle_vector(self.value, self.value, mask))

    def where(self, if_true: "Operand", if_false: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.select(self.value, self._vector(if_true), self._vector(if_false)))

    def at_most(self, other: "Operand") -> "Lanes":
        return (self < other).where(self, other)

    def at_least(self, other: "Operand") -> "Lanes":
        return (self > other).where(self, other)

    def sqrt(self) -> "Lanes":
        return self._call("sqrt")

    def floor(self) -> "Lanes":
        return self._call("floor")

    def __abs__(self) -> "Lanes":
        return self._call("fabs")

    def __neg__(self) -> "Lanes":
        return Lanes(self.builder, self.builder.fneg(self.value))

    def __add__(self, other: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.fadd(self.value, self._vector(other)))

    def __sub__(self, other: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.fsub(self.value, self._vector(other)))

    def __rsub__(self, other: float) -> "Lanes":
        return Lanes(self.builder, self.builder.fsub(self._vector(other), self.value))

    def __mul__(self, other: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.fmul(self.value, self._vector(other)))

    def __truediv__(self, other: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.fdiv(self.value, self._vector(other)))

    def __lt__(self, other: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.fcmp_ordered("<", self.value, self._vector(other)))

    def __gt__(self, other: "Operand") -> "Lanes":
        return Lanes(self.builder, self.builder.fcmp_ordered(">", self.value, self._vector(other)))

    def __and__(self, other: "Lanes") -> "Lanes":
        return Lanes(self.builder, self.builder.and_(self.value, other.value))

    def _vector(self, operand: "Operand") -> Any:
        if isinstance(operand, Lanes):
            return operand.value
        numbers = operand if isinstance(operand, list) else [float(operand)] * self.count
        return ir.Constant(ir.VectorType(ir.FloatType(), self.count), numbers)

    def _call(self, name: str) -> "Lanes":
        kind = ir.FunctionType(self.value.type, [self.value.type])
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{name}.v{self.count}f32")
        return Lanes(self.builder, self.builder.call(function, [self.value]))


Operand = Lanes | float | list[float]


def _address(builder: Any, table: Any, index: Any, count: int) -> Any:
    return builder.bitcast(builder.gep(table, [index]), ir.VectorType(ir.FloatType(), count).as_pointer())


def _min_plus(
    _typing: Any, labels: Any, rows: Any, _first: Any, _count: Any, costs: Any, _block: Any, _width: Any, _lane: Any
) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        labels, rows, first, count, costs, block, width, lane = arguments
        least = cgutils.alloca_once_value(builder, Lanes.spread(builder, ir.FloatType()(math.inf)).value)
        with cgutils.for_range(builder, count) as loop:
            row = builder.load(builder.gep(rows, [builder.add(first, loop.index)]))
            label = Lanes.spread(builder, builder.load(builder.gep(labels, [builder.add(first, row)])))
            legs = Lanes.load(builder, costs, builder.add(builder.add(block, lane), builder.mul(row, width)))
            builder.store((label + abs(legs)).at_most(Lanes(builder, builder.load(least))).value, least)
        Lanes(builder, builder.load(least)).store(labels, builder.add(builder.add(first, width), lane))

    index = types.int64
    return types.none(labels, rows, index, index, costs, index, index, index), generate


# min_plus(labels, rows, first, count, costs, block, width, lane), for the LANES columns from `lane`:
#   labels[first + width + column] = the least of labels[first + row] + abs(costs[block + row * width + column]),
# over the `count` rows that `rows` lists from `first`.
min_plus = intrinsic(_min_plus)
