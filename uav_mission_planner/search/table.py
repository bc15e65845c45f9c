"""A one-dimensional array that kernels see as a bare pointer.

The search hands some twenty arrays from function to function. As numba arrays they are seven words each, and passing
them costs more than most of those functions do.
"""

import operator
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, intrinsic, models, overload, register_model, unbox
from numpy.typing import DTypeLike, NDArray

LANES = 8


class TableType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Table({dtype})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Table", ()


@cache
def _table_type(dtype: np.dtype[Any]) -> TableType:
    return TableType(numba.from_dtype(dtype))


class Table:
    """Kernels index it with an integer that is not negative. Python reads and writes `array`."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = np.ascontiguousarray(array)
        self.address = self.array.ctypes.data
        self._numba_type_ = _table_type(array.dtype)

    @classmethod
    def zeros(cls, length: int, dtype: DTypeLike) -> "Table":
        return cls(np.zeros(length, dtype))

    def __getitem__(self, index: int) -> Any:
        return self.array[index]

    def __setitem__(self, index: int, value: Any) -> None:
        self.array[index] = value


class _TableModel(models.PrimitiveModel):
    def __init__(self, manager: Any, table: TableType) -> None:
        super().__init__(manager, table, manager.lookup(table.dtype).get_data_type().as_pointer())


def _unbox(table: TableType, value: Any, unboxing: Any) -> Any:
    address = unboxing.pyapi.object_getattr_string(value, "address")
    pointer = unboxing.pyapi.long_as_voidptr(address)
    unboxing.pyapi.decref(address)
    return NativeValue(unboxing.builder.bitcast(pointer, unboxing.context.get_value_type(table)))


def _load(_typing: Any, table: TableType, index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.unpack_value(builder, table.dtype, builder.gep(arguments[0], [arguments[1]], inbounds=True))

    return table.dtype(table, types.int64), generate


def _store(_typing: Any, table: TableType, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        context.pack_value(builder, table.dtype, arguments[2], builder.gep(arguments[0], [arguments[1]], inbounds=True))
        return context.get_dummy_value()

    return types.none(table, types.int64, table.dtype), generate


def _min_plus(_typing: Any, labels: Any, source: Any, goal: Any, costs: Any, first: Any, rows: Any, stride: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        labels, source, goal, costs, first, rows, stride = arguments
        vector, words = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
        least = cgutils.alloca_once_value(builder, ir.Constant(vector, [float("inf")] * LANES))
        with cgutils.for_range(builder, rows) as loop:
            label = builder.load(builder.gep(labels, [builder.add(source, loop.index)]))
            spread = builder.insert_element(ir.Constant(vector, None), label, ir.IntType(32)(0))
            spread = builder.shuffle_vector(spread, spread, ir.Constant(words, None))
            row = builder.gep(costs, [builder.add(first, builder.mul(loop.index, stride))])
            bits = builder.load(builder.bitcast(row, words.as_pointer()), align=4)
            size = builder.bitcast(builder.and_(bits, ir.Constant(words, [0x7FFFFFFF] * LANES)), vector)
            total, before = builder.fadd(spread, size), builder.load(least)
            builder.store(builder.select(builder.fcmp_ordered("<", total, before), total, before), least)
        builder.store(builder.load(least), builder.bitcast(builder.gep(labels, [goal]), vector.as_pointer()), align=4)

    return types.none(labels, types.int64, types.int64, costs, types.int64, types.int64, types.int64), generate


register_model(TableType)(_TableModel)
unbox(TableType)(_unbox)
_load_item, _store_item = intrinsic(_load), intrinsic(_store)


def _getitem(table: Any, index: Any) -> Any:
    return (lambda table, index: _load_item(table, index)) if isinstance(table, TableType) else None


def _setitem(table: Any, index: Any, value: Any) -> Any:
    return (lambda table, index, value: _store_item(table, index, value)) if isinstance(table, TableType) else None


overload(operator.getitem, jit_options={"forceinline": True}, strict=False)(_getitem)
overload(operator.setitem, jit_options={"forceinline": True}, strict=False)(_setitem)

# min_plus(labels, source, goal, costs, first, rows, stride), on float32 tables, in one vector of LANES:
#   labels[goal + lane] = min over row of labels[source + row] + abs(costs[first + row * stride + lane])
min_plus = intrinsic(_min_plus)
