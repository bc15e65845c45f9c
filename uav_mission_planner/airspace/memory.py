"""Memory for kernels that are called through a C pointer, and so can neither be handed arrays nor allocate them."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

SCRATCH_WORDS = 256


def _view(_context: Any, _address: Any, shape: Any, element: Any) -> Any:
    kind = types.Array(element.dtype, len(shape), "C")

    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, lengths = target.make_array(kind)(target, builder), cgutils.unpack_tuple(builder, arguments[1])
        strides = [target.get_constant(types.intp, target.get_abi_sizeof(target.get_data_type(kind.dtype)))]
        for length in lengths[:0:-1]:
            strides.insert(0, builder.mul(strides[0], length))
        data = builder.inttoptr(arguments[0], array.data.type)
        target.populate_array(array, data=data, shape=lengths, strides=strides, itemsize=strides[-1], meminfo=None)
        return array._getvalue()

    return kind(types.int64, types.UniTuple(types.int64, len(shape)), element), generate


def _scratch(_context: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        word = target.get_value_type(types.int64)
        return builder.ptrtoint(cgutils.alloca_once(builder, word, size=SCRATCH_WORDS), word)

    return types.int64(), generate


def _bits(_context: Any, _value: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], target.get_value_type(types.int64))

    return types.int64(types.float64), generate


view = intrinsic(_view)  # view(address, shape, dtype): `numba.carray`, which `inner` functions cannot call
scratch = intrinsic(_scratch)  # the address of SCRATCH_WORDS of 8 bytes on the caller's stack
bits = intrinsic(_bits)  # a float's bit pattern, to hash it
