"""How a live mission is replanned. The node offers each setting as a parameter."""

from dataclasses import dataclass, field, fields
from typing import Any

from uav_mission_planner.methods.registry import check_solver
from uav_mission_planner.model.checks import check_range
from uav_mission_planner.model.stop import MAX_THREADS


def _setting(default: Any, description: str, limits: tuple[float, float] | None = None) -> Any:
    return field(default=default, metadata={"description": description, "limits": limits})


@dataclass(frozen=True)
class Settings:
    """Limits on the search are wall time. Every other time is on the mission's clock."""

    solver: str = _setting("default", "The search to use: a name from `uav-plan solvers`.")
    solver_options: str = _setting("", "That solver's parameters, as `key=value key=value`.")
    seed: int = _setting(0, "The seed of the search.", (0, 2**32 - 1))
    threads: int = _setting(0, "Threads of the search; 0 takes every core.", (0, MAX_THREADS))
    first_time_limit: float = _setting(1.0, "Wall seconds for a plan with none before it.", (0.01, 3600))
    time_limit: float = _setting(0.18, "Wall seconds for a replan.", (0.01, 3600))
    overrun_timeout: float = _setting(30.0, "Wall seconds past its limit before a search is given up.", (0.01, 3600))

    handover_time: float = _setting(3.0, "Seconds from an input until aircraft fly the new plan.", (0, 600))
    replan_interval: float = _setting(1.0, "Least seconds between replans, unless safety needs one.", (0, 3600))
    min_improvement: float = _setting(0.02, "The share by which a plan must beat the current one.", (0, 1))
    silence_timeout: float = _setting(10.0, "Seconds with no status before an aircraft is lost.", (0.1, 86_400))
    silence_grace: float = _setting(75.0, "Seconds for which a silent aircraft may still be at work.", (0, 86_400))
    wind_threshold: float = _setting(1.0, "The shift of the filtered wind, in m/s, that is replanned.", (0.01, 100))
    wind_time_constant: float = _setting(5.0, "Seconds over which wind is averaged; 0 takes the newest.", (0, 3600))
    separation: float = _setting(0.0, "Metres between aircraft, if the mission states none; 0 is none.", (0, 10_000))
    deviation: float = _setting(0.5, "Metres by which the line through the waypoints may cut a turn.", (0.01, 1))

    def __post_init__(self) -> None:
        for setting in fields(self):
            if limits := setting.metadata["limits"]:
                check_range("settings", *limits, **{setting.name: getattr(self, setting.name)})
        check_solver(self.solver, self.options)

    @property
    def options(self) -> dict[str, str]:
        return {key: value for key, _, value in (pair.partition("=") for pair in self.solver_options.split())}
