"""How far beyond a zone's margin a planned track stays."""

MAX_CLEARANCE = 1.2  # metres: the chords of an exported arc stray up to 1 m from it
MIN_CLEARANCE = 1e-4
FENCE_SIDES = 256  # a round fence is flown as the polygon inside it


def clearance(turn_radius: float) -> float:
    return min(max(turn_radius / 5, MIN_CLEARANCE), MAX_CLEARANCE)
