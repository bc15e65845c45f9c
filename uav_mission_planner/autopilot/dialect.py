"""MAVLink 2 in ArduPilot's dialect, which includes everything that PX4 needs."""

from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

__all__ = ["Message", "mavlink"]

Message = Any  # pymavlink has a class for each message, with no common type for their fields
