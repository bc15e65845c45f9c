"""Memory for kernels that are called through a C pointer, and so can neither be handed arrays nor allocate them."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

SCRATCH_WORDS = 256


def _pointer(_context: Any, _address: Any) -> Any:
    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], cgutils.voidptr_t)

    return types.voidptr(types.int64), generate


def _scratch(_context: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        words = cgutils.alloca_once(builder, target.get_value_type(types.int64), size=SCRATCH_WORDS)
        return builder.bitcast(words, cgutils.voidptr_t)

    return types.voidptr(), generate


def _bits(_context: Any, _value: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], target.get_value_type(types.int64))

    return types.int64(types.float64), generate


pointer = intrinsic(_pointer)  # an address, as `numba.carray` takes it
scratch = intrinsic(_scratch)  # SCRATCH_WORDS of 8 bytes on the caller's stack
bits = intrinsic(_bits)  # a float's bit pattern, to hash it
