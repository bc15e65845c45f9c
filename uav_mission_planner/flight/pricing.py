"""How the search asks for the price of a leg: through a C function, so that it compiles apart from every leg model."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from uav_mission_planner.compiled import callback
from uav_mission_planner.flight.craft import Craft
from uav_mission_planner.flight.legs import leg_time

FINAL = 1  # flag: the leg ends the sortie
COST = 2  # flag: return the time plus any penalty, not the time alone
HOLD = 4  # flag: return 0 if the aircraft can hold at the first pose for `x1` seconds, else infinity

# price(data, x0, y0, z0, course0, x1, y1, z1, course1, flags): infinite where there is no way. Free courses are NaN.
SIGNATURE = types.float64(types.CPointer(types.float64), *[types.float64] * 8, types.int64)


@dataclass(frozen=True, eq=False)
class Pricer:
    """A pure function of two poses, safe on any thread. No price is below `straight_time`."""

    function: Any  # from `compiled.callback(..., SIGNATURE)`
    data: NDArray[Any]  # contiguous; its address is the first argument
    open_sky: bool = False  # the price is `leg_time`
    penalised: bool = False  # COST can differ from the time
    keep_alive: object = None  # arrays whose addresses `data` holds


def open_sky_pricer(craft: Craft) -> Pricer:
    return Pricer(_open_sky_function(), np.array(craft, dtype=np.float64), open_sky=True)


@cache
def _open_sky_function() -> Any:
    return callback(_open_sky, SIGNATURE)


def _open_sky(
    data: Any,
    x0: float,
    y0: float,
    z0: float,
    course0: float,
    x1: float,
    y1: float,
    z1: float,
    course1: float,
    flags: int,
) -> float:
    if flags & HOLD:
        return 0.0
    craft = Craft(data[0], data[1], data[2], data[3], data[4], int(data[5]))
    return leg_time(craft, (x0, y0, z0, course0), (x1, y1, z1, course1))


def _call_price(_context: Any, function: Any, data: Any, start: Any, goal: Any, flags: Any) -> Any:
    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double.as_pointer(), *[double] * 8, ir.IntType(64)])
        poses = [builder.extract_value(pose, index) for pose in arguments[2:4] for index in range(4)]
        pointer = builder.inttoptr(arguments[1], double.as_pointer())
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), [pointer, *poses, arguments[4]])

    pose = types.UniTuple(types.float64, 4)
    return types.float64(types.int64, types.int64, pose, pose, types.int64), generate


# In kernels: call_price(pricer.function.address, pricer.data.ctypes.data, start, goal, flags).
call_price = intrinsic(_call_price)
