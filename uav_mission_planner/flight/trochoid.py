"""Time-optimal legs whose radius is bounded in the air mass (Zhang, Chen and Xin 2014).

In the air mass the aircraft flies a Dubins word while the goal drifts against the wind. A leg is the first time at
which a word, with any number of whole loops, meets the goal. Radius and airspeed are 1 here, so time, length and
turn angle are one unit. Only the words that begin with a left turn are written out; the others are their mirrors.
"""

import math
from typing import NamedTuple

from uav_mission_planner.compiled import inlined, inner
from uav_mission_planner.flight.angles import arcsin, arctan
from uav_mission_planner.flight.dubins import two_turns
from uav_mission_planner.flight.shape import ANGLE_TOLERANCE, LENGTH_TOLERANCE, TAU, Shape, turn_angle

ROOT_TOLERANCE = 1e-10
MAX_STEPS = 60
FREE_SCAN_STEPS = 24


class Drift(NamedTuple):
    """From the centre of the first turn to a point that drifts with the goal."""

    east: float
    north: float
    wind_east: float
    wind_north: float


@inlined
def _at(drift: Drift, time: float) -> tuple[float, float]:
    return drift.east - drift.wind_east * time, drift.north - drift.wind_north * time


@inlined
def _within(drift: Drift, distance: float) -> tuple[float, float]:
    """The span of time during which the point is within a distance; (inf, inf) if there is none."""
    rate = drift.wind_east**2 + drift.wind_north**2
    along = drift.east * drift.wind_east + drift.north * drift.wind_north
    excess = drift.east**2 + drift.north**2 - distance**2
    if rate < 1e-24:
        return (-math.inf, math.inf) if excess < 0 else (math.inf, math.inf)
    square = along * along - rate * excess
    if square <= 0:
        return math.inf, math.inf
    far = along + math.copysign(math.sqrt(square), along)
    return min(far / rate, excess / far), max(far / rate, excess / far)


@inlined
def _intercept(drift: Drift, delay: float) -> float:
    """The length of the straight that meets the point, begun after a delay."""
    east, north = _at(drift, delay)
    spare = 1 - drift.wind_east**2 - drift.wind_north**2
    along = east * drift.wind_east + north * drift.wind_north
    return (math.sqrt(along * along + spare * (east * east + north * north)) - along) / spare


@inner
def left_straight_left(best: Shape, drift: Drift, start: float, goal: float) -> Shape:
    """The total turn is known, which gives a closed form (Mittal et al. 2020). With one loop more it always exists."""
    least = turn_angle(goal - start)
    for total in (least, least + TAU):
        straight = _intercept(drift, total)
        if total + straight >= best.time:
            break
        east, north = _at(drift, total + straight)
        first = turn_angle(arctan(north, east) - start) if straight > LENGTH_TOLERANCE else total
        if first <= total + ANGLE_TOLERANCE:
            return Shape(total + straight, start, first, straight, 0.0, max(total - first, 0.0))
    return best


@inlined
def _tangent(drift: Drift, time: float, offset: float) -> tuple[float, float, float]:
    """The length and unit direction of the tangent from the first circle that passes `offset - 1` left of the point."""
    east, north = _at(drift, time)
    square = east * east + north * north
    straight = math.sqrt(square - offset**2) if square > offset**2 + 1e-13 else 0.0
    return straight, (east * straight - north * offset) / square, (north * straight + east * offset) / square


@inner
def _cross_tangent_between(best: Shape, drift: Drift, start: float, goal: float, early: float, late: float) -> Shape:
    """LSR, or LS where `goal` is NaN, over a span of time in which the tangent exists.

    The slack, time less the word's unwrapped length, rises at 1 + tailwind. So each whole number of loops has one
    root, which Newton's method finds in a few steps.
    """
    free = math.isnan(goal)
    turns = 1.0 if free else 2.0
    wind = math.sqrt(drift.wind_east**2 + drift.wind_north**2)
    straight, cos, sin = _tangent(drift, early, turns)
    base = arctan(sin, cos)
    # The tangent swings less than a circle, mostly to one side; measuring from the middle keeps the angle continuous.
    east, north = _at(drift, early)
    side = math.copysign(math.pi / 2, north * drift.wind_east - east * drift.wind_north)
    ends = start if free else start + goal
    slack = early - straight - turns * base + ends
    wanted = TAU * math.ceil((slack - ANGLE_TOLERANCE) / TAU)
    time, heading = early, base
    while time + (wanted - slack) / (1 + wind) <= late + ANGLE_TOLERANCE:
        low, high = time, math.inf
        for _ in range(MAX_STEPS):
            if abs(wanted - slack) < ROOT_TOLERANCE or (slack > wanted and time == early):
                break
            low, high = (time, high) if slack < wanted else (low, time)
            if low >= late:
                if wanted - slack > ANGLE_TOLERANCE:
                    return best
                break
            time += (wanted - slack) / (1 + drift.wind_east * cos + drift.wind_north * sin)
            time = min(time if low < time < high else (low + high) / 2, late)
            straight, cos, sin = _tangent(drift, time, turns)
            heading = arctan(sin, cos)
            heading -= TAU * math.floor((heading - base - side) / TAU + 0.5)
            slack = time - straight - turns * heading + ends
        last = 0.0 if free else turn_angle(heading - goal)
        first = time - straight - last
        if first > -4 * ANGLE_TOLERANCE and abs(wanted - slack) <= ANGLE_TOLERANCE:
            return Shape(time, start, max(first, 0.0), straight, 0.0, -last) if time < best.time else best
        wanted += TAU
    return best


@inner
def left_straight_right(best: Shape, drift: Drift, start: float, goal: float, earliest: float) -> Shape:
    """LSR, or LS where `goal` is NaN. There is no tangent while the circles overlap."""
    gap_opens, gap_closes = _within(drift, (1.0 if math.isnan(goal) else 2.0) - 1e-14)
    if earliest <= gap_opens:
        best = _cross_tangent_between(best, drift, start, goal, earliest, min(gap_opens, best.time))
    if max(earliest, gap_closes) < best.time:
        best = _cross_tangent_between(best, drift, start, goal, max(earliest, gap_closes), best.time)
    return best


@inlined
def _three_turn_slack(drift: Drift, time: float, branch: float) -> tuple[float, float]:
    """branch * time + 4 asin(gap / 4), which is convex, and its slope."""
    east, north = _at(drift, time)
    gap = math.sqrt(east * east + north * north)
    widening = -(east * drift.wind_east + north * drift.wind_north) / max(gap, 1e-300)
    sine = min(gap / 4, 1.0)
    return branch * time + 4 * arcsin(sine), branch + widening / math.sqrt(max(1 - sine * sine, 1e-16))


@inner
def _three_turn_root(drift: Drift, branch: float, wanted: float, time: float, other_end: float) -> float:
    """From above, Newton's method nears a convex function's root from one side. NaN if there is none before the end."""
    towards = math.copysign(1.0, other_end - time)
    for _ in range(MAX_STEPS):
        slack, slope = _three_turn_slack(drift, time, branch)
        if slack - wanted < ROOT_TOLERANCE:
            return time
        time += towards * max((slack - wanted) / abs(slope), 1e-14)
        if slope * towards >= 0 or (time - other_end) * towards > 0:
            break
    return math.nan


@inner
def left_right_left(best: Shape, drift: Drift, start: float, goal: float, earliest: float) -> Shape:
    """Both branches: a middle turn over half a circle (1) or under (-1). The time is goal - start + twice it."""
    opens, closes = _within(drift, 4.0)
    for branch in (1.0, -1.0):
        early, late = max(opens, earliest, math.pi if branch > 0 else 0.0), min(closes, best.time)
        if early >= late:
            continue
        floor, phase = min(branch * early, branch * late), branch * (goal - start)
        for time, other_end in ((early, late), (late, early)):
            time = min(time, best.time)
            slack, slope = _three_turn_slack(drift, time, branch)
            if slope * (other_end - time) >= 0:
                continue
            wanted = phase + TAU * math.floor((slack - phase) / TAU)
            root = time
            while wanted >= floor:
                # Each root lies beyond the one before, and none is wanted past the best time.
                root = _three_turn_root(drift, branch, wanted, root, min(other_end, best.time))
                if math.isnan(root):
                    break
                east, north = _at(drift, root)
                short = 2 * arcsin(min(math.sqrt(east * east + north * north) / 4, 1.0))
                middle = TAU - short if branch > 0 else short
                first = turn_angle(arctan(north, east) + middle / 2 - start)
                if root < best.time and first + middle <= root + ANGLE_TOLERANCE:
                    best = Shape(root, start, first, 0.0, -middle, max(root - first - middle, 0.0))
                    if time < other_end:
                        break
                wanted -= TAU
    return best


@inlined
def _two_turn_slack(drift: Drift, time: float, start: float, branch: float) -> tuple[float, float, float]:
    east, north = _at(drift, time)
    first, middle = two_turns(east, north, start, branch)
    slack = time - first - middle
    return slack - TAU * math.floor(slack / TAU + 0.5), first, middle


@inner
def _two_turns_between(best: Shape, drift: Drift, start: float, early: float, late: float) -> Shape:
    """The slack of LR has no useful convexity, so it is scanned, most densely at the ends where it is steepest."""
    for branch in (1.0, -1.0):
        before, slack_before = early, _two_turn_slack(drift, early, start, branch)[0]
        for step in range(1, FREE_SCAN_STEPS + 1):
            after = early + (late - early) * (1 - math.cos(math.pi * step / FREE_SCAN_STEPS)) / 2
            slack_after = _two_turn_slack(drift, after, start, branch)[0]
            if before < best.time and slack_before * slack_after <= 0 and abs(slack_after - slack_before) < math.pi:
                low, high = before, after
                for _ in range(40):
                    time = (low + high) / 2
                    slack, first, middle = _two_turn_slack(drift, time, start, branch)
                    low, high = (time, high) if slack * slack_before > 0 else (low, time)
                if time < best.time and abs(slack) < ANGLE_TOLERANCE and first + middle < time + 1:
                    best = Shape(time, start, max(time - middle, 0.0), 0.0, -middle, 0.0)
            before, slack_before = after, slack_after
    return best


@inner
def left_right(best: Shape, drift: Drift, start: float, earliest: float) -> Shape:
    """LR to a point, which exists while the point is 1 to 3 radii from the first centre."""
    opens, closes = _within(drift, 3.0)
    gap_opens, gap_closes = _within(drift, 1.0)
    for early, late in ((opens, min(closes, gap_opens)), (gap_closes, closes)):
        early, late = max(early, earliest), min(late, best.time)
        if early < late:
            best = _two_turns_between(best, drift, start, early, late)
    return best


@inner
def air_words(goal_drift: Drift, start: float, goal: float) -> Shape:
    """The fastest leg between headings; `goal` is NaN if free. `goal_drift` runs from the start to the goal."""
    east, north, wind_east, wind_north = goal_drift
    earliest = max(_intercept(goal_drift, 0.0) - ANGLE_TOLERANCE, 0.0)
    free = math.isnan(goal)
    start_sin, start_cos = math.sin(start), math.cos(start)
    # A free goal is bounded by the legs that arrive on the start's heading.
    bound = start if free else goal
    goal_sin, goal_cos = math.sin(bound), math.cos(bound)
    best, best_side = Shape(math.inf, 0.0, 0.0, 0.0, 0.0, 0.0), 1.0
    circled = math.inf  # when the goal is first inside a turning circle; until then LS or RS is fastest (theorem 2)
    for word in range(3):
        for side in (1.0, -1.0):
            centre_east, centre_north, before = east + side * start_sin, side * north - start_cos, best.time
            alike = Drift(centre_east - side * goal_sin, centre_north + goal_cos, wind_east, side * wind_north)
            reach = 0.0 if free else 1.0
            opposed = Drift(
                centre_east + reach * side * goal_sin, centre_north - reach * goal_cos, wind_east, side * wind_north
            )
            if word == 0 and free:
                opens, closes = _within(opposed, 1 + 1e-6)
                circled = min(circled, opens if closes >= 0 else math.inf)
            if word == 0:
                best = left_straight_left(best, alike, side * start, side * bound)
            elif word == 1:
                best = left_straight_right(best, opposed, side * start, side * goal, earliest)
            elif free:
                best = left_right(best, opposed, side * start, earliest) if circled < best.time else best
            else:
                best = left_right_left(best, alike, side * start, side * goal, earliest)
            best_side = side if best.time < before else best_side
    return Shape(
        best.time, start, best_side * best.first, best.straight, best_side * best.middle, best_side * best.last
    )
