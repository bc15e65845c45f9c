"""A one-dimensional array that kernels see as a bare pointer.

The search hands some twenty arrays from function to function. As numba arrays they are seven words each, and passing
them costs more than most of those functions do.
"""

import operator
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import NativeValue, intrinsic, models, overload, register_model, unbox
from numpy.typing import DTypeLike, NDArray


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


register_model(TableType)(_TableModel)
unbox(TableType)(_unbox)
_load_item, _store_item = intrinsic(_load), intrinsic(_store)


def _getitem(table: Any, index: Any) -> Any:
    return (lambda table, index: _load_item(table, index)) if isinstance(table, TableType) else None


def _setitem(table: Any, index: Any, value: Any) -> Any:
    return (lambda table, index, value: _store_item(table, index, value)) if isinstance(table, TableType) else None


overload(operator.getitem, jit_options={"forceinline": True}, strict=False)(_getitem)
overload(operator.setitem, jit_options={"forceinline": True}, strict=False)(_setitem)
