std_msgs/Header header
uint32 revision       # only ever rises
string reason         # why it replaced the revision before
builtin_interfaces/Time mission_start
float64 makespan      # s from the start of the mission to the end of the last sortie
float64 total_time    # s, the sum of the routes' durations
float64 profit
float64 solve_time    # s of wall time
Route[] routes
Unassigned[] unassigned
Unassigned[] grounded # aircraft that were given no work, and why
string[] warnings
string[] tasks_done   # finished before this revision was planned
string plan_json      # plan.json, which holds the segments and what was left of the mission
