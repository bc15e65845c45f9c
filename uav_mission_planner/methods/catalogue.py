"""Every method's name, paper, parameters and limits. Nothing here imports numba."""

from dataclasses import dataclass

from uav_mission_planner.methods import obstacles as lacks
from uav_mission_planner.methods.parameters import Parameter

STRATEGIES = ("rand/1", "best/1", "rand/2", "best/2")
PATHS = ("iabc", "abc", "pso", "potential-field")
MAX_POPULATION = 100_000
MAX_COUNT = 10**9


@dataclass(frozen=True)
class Method:
    name: str
    paper: str
    about: str
    parameters: tuple[Parameter, ...]
    obstacles: tuple[lacks.Obstacle, ...]
    module: str  # under `methods`; its function named like the method takes a `Request` and returns a `Plan`


def _length(generations: int, about: str = "generations in a run") -> tuple[Parameter, ...]:
    return (
        Parameter("generations", generations, about, 0, MAX_COUNT),
        Parameter("runs", 1, "independent runs, of which the best is kept", 1, MAX_COUNT),
    )


def _population(size: int | None, about: str = "individuals") -> Parameter:
    return Parameter("population", size, about, 6, MAX_POPULATION)


def _rates(crossover: float, mutation: float) -> tuple[Parameter, ...]:
    return (
        Parameter("crossover", crossover, "chance of a crossover"),
        Parameter("mutation", mutation, "chance of each kind of mutation"),
    )


def _differential(scale: float, crossover: float) -> tuple[Parameter, ...]:
    return (
        Parameter("scale", scale, "F, the weight of a difference", 0, 2),
        Parameter("crossover", crossover, "Cr, the chance that an element comes from the mutant"),
    )


def _family(
    paper: str, module: str, obstacles: tuple[lacks.Obstacle, ...], *members: tuple[str, str, tuple[Parameter, ...]]
) -> list[Method]:
    return [Method(name, paper, about, own, (lacks.many_tasks, *obstacles), module) for name, about, own in members]


_SWARM = (
    Parameter("inertia", 0.729, "share of its velocity that a particle keeps"),
    Parameter("attraction", 1.494, "pull of a particle's own best and of the swarm's", 0, 4),
)
_WIND_GA = (_population(400), *_length(200), *_rates(0.9, 0.5), Parameter("courses", 36, "over a target", 1, 360))
_KEYS = (_population(None, "individuals; by default 5 for each target"), *_length(300))
_ANNEALING = (
    *_length(25_000, "temperatures in a run"),
    Parameter("moves", 1, "at each temperature", 1, MAX_COUNT),
    Parameter("temperature", 1000.0, "T0, the first temperature", 0, 1e12),
    Parameter("cooling", 0.99, "mu, the ratio of one temperature to the one before"),
    Parameter("control", 100.0, "beta, the weight of a metre against the temperature", 0, 1e12),
)
_ARRAYS = (_population(50), *_length(500))
_TIME_STEP = Parameter("time_step", 3.6, "seconds between the start times tried", 0.1, 86_400)
_SPRAY_GA = (
    _population(None, "individuals; by default 200, or 600 from 30 fields"),
    *_length(100),
    *_rates(0.9, 0.5),
    _TIME_STEP,
)
_RESCUE = (
    _population(100),
    *_length(500),
    Parameter("crossover", 0.8, "chance of a crossover, which aga adapts"),
    Parameter("mutation", 0.5, "chance of a mutation, which aga adapts"),
    Parameter("paths", PATHS[0], "what finds each leg's way among the threats", choices=PATHS),
    Parameter("waypoints", 8, "the most on one leg", 1, 100),
    Parameter("colony", 20, "food sources or particles", 2, 1000),
    Parameter("cycles", 300, "of the colony or swarm, for each leg", 0, MAX_COUNT),
    Parameter("patience", 100, "failed trials before a food source is abandoned", 1, MAX_COUNT),
    *_SWARM,
    Parameter("repulsion", 1.0, "of a threat against the goal's pull (potential-field)", 0, 1e6),
)

_TOURS = (lacks.fields, lacks.rescue, lacks.not_makespan, lacks.target_windows, lacks.threats)
_FIELDS = (
    lacks.targets,
    lacks.rescue,
    lacks.not_profit,
    lacks.threats,
    lacks.airborne,
    lacks.tanks,
    lacks.mixed_fields,
)

METHODS = {
    method.name: method
    for method in (
        *_family(
            "Luo et al. 2018",
            "luo2018.solve",
            _TOURS,
            ("wind-ga", "genetic algorithm over order, courses and allocation, in wind", _WIND_GA),
        ),
        *_family(
            "Luo et al. 2018",
            "luo2018.solve",
            (*_TOURS, lacks.zones, lacks.climbs),
            ("wind-blind", "wind-ga in calm air; its ground track is then flown in the wind", _WIND_GA),
        ),
        *_family(
            "Zhang, Chen and Xin 2014",
            "zhang2014.solve",
            (*_TOURS, lacks.zones, lacks.several_vehicles),
            (
                "random-key-de",
                "differential evolution of one tour with free headings",
                (*_KEYS, *_differential(0.9, 0.5)),
            ),
            ("random-key-pso", "particle swarm over one tour with free headings", (*_KEYS, *_SWARM)),
            (
                "euclidean-order",
                "the shortest straight-line tour, flown with free headings",
                (Parameter("generations", 2000, "iterations of the search for that tour", 0, MAX_COUNT),),
            ),
        ),
        *_family(
            "Huo et al. 2020",
            "huo2020.solve",
            (*_TOURS, lacks.turn_radius),
            ("sjsa", "swap-and-judge simulated annealing of straight routes", _ANNEALING),
            ("disa", "delete-and-insert simulated annealing of straight routes", _ANNEALING),
            (
                "mga",
                "elitist genetic algorithm over straight routes",
                (*_ARRAYS, Parameter("mutation", 0.55, "chance that an individual has two targets swapped")),
            ),
            (
                "dide",
                "delete-and-insert differential evolution of straight routes",
                (
                    *_ARRAYS,
                    *_differential(0.75, 0.45),
                    Parameter("strategy", "rand/1", "of mutation", choices=STRATEGIES),
                ),
            ),
        ),
        *_family(
            "Luo et al. 2017",
            "luo2017.solve",
            _FIELDS,
            ("spray-ga", "genetic algorithm over fields, entries, allocation and start times", _SPRAY_GA),
            ("fcfs", "fields in the order listed, filling one vehicle after another", (_TIME_STEP,)),
        ),
        *_family(
            "Luo et al. 2017",
            "luo2017.solve",
            (*_FIELDS, lacks.uncuttable_fields),
            ("haa", "fcfs within an east-west band for each vehicle", (_TIME_STEP,)),
            ("vaa", "fcfs within a north-south band for each vehicle", (_TIME_STEP,)),
            ("haa-ga", "spray-ga within the bands of haa", _SPRAY_GA),
            ("vaa-ga", "spray-ga within the bands of vaa", _SPRAY_GA),
        ),
        *_family(
            "Liu et al. 2022",
            "liu2022.solve",
            (lacks.not_rescue, lacks.fields, lacks.target_windows, lacks.zones, lacks.airborne),
            (
                "aga",
                "adaptive genetic algorithm over rescue groups and their points",
                (*_RESCUE, Parameter("pressure", 10.0, "K, by which the power of the fitness grows in a run", 0, 1000)),
            ),
            ("rescue-ga", "aga with fixed rates and selection", _RESCUE),
        ),
    )
}
