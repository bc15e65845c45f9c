import numpy as np
import pytest

from uav_mission_planner.methods import genetic, operators, swarm

pytestmark = pytest.mark.usefixtures("uncompiled")


@pytest.mark.parametrize("length", [0, 1, 2, 11, 150])
def test_sorting_is_stable(length):
    keys, order = np.random.default_rng(0).choice([0.0, 1.0, 2.5, np.inf], length), np.zeros(length, int)
    operators.sort_indices(order, keys)
    assert order.tolist() == np.argsort(keys, kind="stable").tolist()


def test_another_number_is_any_but_the_one_taken(draws):
    assert {operators.other_than(draws((draw, 3)), 4, 2) for draw in range(3)} == {0, 1, 3}
    assert operators.other_than(draws(0.9), 1, 0) == 0


@pytest.mark.parametrize(
    ("costs", "maximises", "shares"), [([4, 9, 1], False, [20, 0, 80]), ([-1, 0, -3], True, [25, 0, 75])]
)
def test_the_best_survive_and_are_picked_in_proportion_to_fitness(draws, costs, maximises, shares):
    population = genetic.new_population(2, 1, 1, 1, maximises)
    population.costs[:] = costs
    genetic.rank(population)
    picks = [genetic.pick_parent(draws((draw, 100)), population) for draw in range(100)]
    assert np.bincount(picks).tolist() == shares


@pytest.mark.parametrize(
    ("from_best", "differences", "mutant"),
    [
        (False, 1, 2 + 0.5 * (4 - 8)),
        (True, 1, 64 + 0.5 * (4 - 8)),
        (False, 2, 2 + 0.5 * (4 - 8) + 0.5 * (16 - 32)),
        (True, 2, 64 + 0.5 * (4 - 8) + 0.5 * (16 - 32)),
    ],
)
def test_the_four_strategies_mix_distinct_individuals(draws, from_best, differences, mutant):
    flock = swarm.new_swarm(7, 1)
    flock.kept[:, 0], flock.costs[:] = 2.0 ** np.arange(7), np.arange(7, 0, -1)
    rng = draws(*((member, 7) for member in (0, 1, 1, 2, 3, 4, 5)))  # itself and the repeat are drawn again
    swarm.differential_mutant(rng, flock, 0, swarm.Differential(0.5, 0.0, from_best, differences))
    assert flock.trials[0, 0] == mutant


def test_binomial_crossover_keeps_one_element_of_the_mutant_at_least(draws):
    mutant = np.ones(4)
    swarm.binomial_crossover(draws((2, 4), 0.4, 0.6, 0.9), mutant, np.zeros(4), 0.5)
    assert mutant.tolist() == [1, 0, 1, 0]


def test_a_particle_is_pulled_to_its_own_best_and_the_swarms(draws):
    flock = swarm.new_swarm(1, 1)
    flock.trials[0], flock.velocities[0], flock.kept[0], flock.best[0], flock.costs[0] = 0.2, 0.1, 0.3, 0.6, 1.0
    swarm.move_particle(draws(0.5, 0.25), flock, 1, swarm.Particles(0.7, 2.0))
    assert flock.trials[0, 0] == pytest.approx(0.2 + 0.7 * 0.1 + 2 * (0.5 * 0.1 + 0.25 * 0.4))
