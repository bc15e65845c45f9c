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


def length(metres: float) -> str:
    return f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m"


def wind_text(wind: Wind) -> str:
    return f"{wind.speed:.1f} m/s from {round(wind.from_deg) % 360:03}°" if wind.speed else "calm"
