"""Quantities as an operator reads them."""

import math

from uav_mission_planner.model.geometry import Wind


def clock(seconds: float) -> str:
    """Such as 3:05 or 1:02:03."""
    if not math.isfinite(seconds):
        return "-"
    minutes, second = divmod(round(abs(seconds)), 60)
    text = f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"
    return "-" + text if seconds <= -0.5 else text


def moment(seconds: float) -> str:
    """A time on the mission's clock, marked so that it is not taken for a time of day."""
    return f"T+{clock(seconds)}"


def time_of_day(start_hour: float, seconds: float) -> str:
    days, minutes = divmod(round(start_hour * 60 + seconds / 60), 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" on day {days + 1}" if days else "")


def length(metres: float) -> str:
    return f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m"


def wind_text(wind: Wind) -> str:
    return f"{wind.speed:.1f} m/s from {round(wind.from_deg) % 360:03}°" if wind.speed else "calm"
