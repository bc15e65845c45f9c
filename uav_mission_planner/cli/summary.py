"""A plan, as a table for the terminal."""

from uav_mission_planner.cli.console import table
from uav_mission_planner.formats.figures import field_table, headlines, sortie_table
from uav_mission_planner.model.plan import Plan

MAX_ROWS = 40


def plan_summary(plan: Plan) -> str:
    tables = [_shortened(rows) for rows in (sortie_table(plan), field_table(plan)) if len(rows) > 1]
    figures = [*headlines(plan).items(), ("Planned in", f"{plan.solve_time:.2f} s, by the {plan.solver} solver")]
    blocks = [*tables, table(figures, left=2)]
    for title, entries in (("Unassigned", plan.unassigned), ("Grounded", plan.grounded)):
        if entries:
            blocks.append(_shortened([[title, "Reason"], *([entry.id, entry.reason] for entry in entries)], left=2))
    return "\n\n".join(blocks)


def _shortened(rows: list[list[str]], left: int = 1) -> str:
    hidden = len(rows) - 1 - MAX_ROWS
    return table(rows[: MAX_ROWS + 1], left) + (f"\nand {hidden} more, in plan.json" if hidden > 0 else "")
