"""The comparisons that each paper makes."""

from dataclasses import replace
from typing import Any

from benchmarks.luo2017 import enumerate_profit, luo_mission
from benchmarks.papers.instances import huo_scenario, liu_scene, liu_tour, three_targets, zhang_tour
from benchmarks.papers.optima import least_longest_route
from benchmarks.papers.study import Instance, Study
from uav_mission_planner.methods.catalogue import PATHS, STRATEGIES
from uav_mission_planner.model.geometry import Wind
from uav_mission_planner.model.plan import Plan

Entrants = dict[str, tuple[str, dict[str, Any]]]


def _named(*names: str) -> Entrants:
    return {name: (name, {}) for name in names}


def _makespan(plan: Plan) -> float:
    return plan.makespan


def _profit(plan: Plan) -> float:
    return plan.profit


def _net_revenue(plan: Plan) -> float:
    return float(plan.reports["rescue"]["revenue"] - plan.reports["rescue"]["cost"])


def _net_length(plan: Plan) -> float:
    """The tour's length, plus the value of any point left out."""
    return sum(target.value for target in plan.mission.targets) - _net_revenue(plan)


def luo2018() -> list[Study]:
    winds = {"west 5": Wind(5, 0), "south 5": Wind(0, 5), "north 5": Wind(0, -5)}
    winds |= {f"east {speed}": Wind(-speed, 0) for speed in range(1, 9)}
    return [
        Study(
            f"Tables 5 and 6 under the {model} turn model: makespan (s), by where the wind comes from and its speed",
            [Instance(label, three_targets(wind, model)) for label, wind in winds.items()],
            _named("wind-ga", "wind-blind"),
            _makespan,
            seeds=5,
            plotted=("east 5", "wind-ga") if model == "air" else (),
        )
        for model in ("ground", "air")
    ]


def zhang2014() -> list[Study]:
    sizes = ((8, 100), (9, 100), (12, 200), (13, 200), (13, 200), (14, 200), (15, 300), (16, 300), (19, 300), (20, 300))
    instances = [
        Instance(f"{seed}: N={count}, wind {speed}", zhang_tour(count, Wind(speed, -speed), seed), {"generations": neg})
        for seed, (count, neg) in enumerate(sizes, 1)
        for speed in (1.2, 0.2)
    ]
    entrants = _named("random-key-de", "random-key-pso", "euclidean-order")
    plotted = (instances[12].label, "random-key-de", "random-key-pso")
    return [Study("Table 3: tour time (s)", instances, entrants, _makespan, seeds=3, plotted=plotted)]


def huo2020() -> list[Study]:
    large = zip("ABCDEF", (3, 3, 5, 5, 10, 10), (15, 20, 20, 30, 30, 50), strict=True)
    small = zip(range(1, 9), (3, 3, 4, 4, 4, 5, 5, 5), range(8, 16), strict=True)
    slower: Entrants = {"sjsa, 50 moves": ("sjsa", {"moves": 50, "generations": 500})}
    dide: Entrants = {f"dide {strategy}": ("dide", {"strategy": strategy}) for strategy in STRATEGIES}
    return [
        Study(
            "Tables 1 to 3: longest universal distance",
            [Instance(f"{name}: M={m}, N={n}", huo_scenario(m, n, seed)) for seed, (name, m, n) in enumerate(large)],
            _named("sjsa", "disa", "mga") | dide | slower,
            _makespan,
            seeds=10,
            plotted=("C: M=5, N=20", "sjsa", "disa", "mga", "dide best/1"),
        ),
        Study(
            "Table 4: longest universal distance, beside the optimum",
            [Instance(f"S{k}: M={m}, N={n}", huo_scenario(m, n, 10 + k), {}, least_longest_route) for k, m, n in small],
            _named("sjsa") | slower,
            _makespan,
            seeds=20,
        ),
    ]


def luo2017() -> list[Study]:
    missions = {f"{fields} fields": luo_mission(fields) for fields in (6, 30, 50)}
    return [
        Study(
            "Table 4: profit, where fields may be split",
            [Instance(k, replace(m, spraying=replace(m.spraying, split_fields=True))) for k, m in missions.items()],
            _named("spray-ga", "fcfs", "haa", "vaa", "haa-ga", "vaa-ga"),
            _profit,
            seeds=3,
            maximises=True,
            plotted=("30 fields", "spray-ga", "haa-ga", "vaa-ga"),
        ),
        Study(
            "Table 5: profit, beside enumeration",
            [
                Instance(f"{fields} fields", luo_mission(fields, "b"), {"population": size}, enumerate_profit)
                for fields, size in ((2, 200), (6, 300))
            ],
            _named("spray-ga"),
            _profit,
            seeds=10,
            maximises=True,
        ),
    ]


def liu2022() -> list[Study]:
    pairs: Entrants = {f"{name} {paths}": (name, {"paths": paths}) for name in ("aga", "rescue-ga") for paths in PATHS}
    return [
        Study(
            "Tables 20 and 21: revenue less cost",
            [Instance("6 points, 20 aircraft", liu_scene())],
            pairs,
            _net_revenue,
            seeds=10,
            maximises=True,
            plotted=("6 points, 20 aircraft", "aga iabc", "rescue-ga iabc"),
        ),
        Study(
            "Section 4.1: length of one open tour from the origin",
            [Instance(f"{points} points", liu_tour(points)) for points in (8, 18)],
            _named("aga", "rescue-ga"),
            _net_length,
            seeds=10,
        ),
    ]


PAPERS = {paper.__name__: paper for paper in (luo2018, zhang2014, huo2020, luo2017, liu2022)}
