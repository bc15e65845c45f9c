# The mission_planner node's parameters. docs/ros.md describes each.
/**/mission_planner:
  ros__parameters:
    autostart: true
    mission_file: ""
    state_file: ""

    # With no mission file.
    objective: makespan
    turn_model: air
    wind_uncertainty: 0.0
    origin_latitude: 0.0
    origin_longitude: 0.0
    origin_altitude: 0.0

    # The search, in wall seconds.
    solver: default
    solver_options: ""
    seed: 0
    threads: 0
    first_time_limit: 1.0
    time_limit: 0.18
    overrun_timeout: 30.0

    # Replanning, on the mission's clock.
    handover_time: 3.0
    replan_interval: 1.0
    min_improvement: 0.02
    silence_timeout: 10.0
    silence_grace: 75.0
    wind_threshold: 1.0
    wind_time_constant: 5.0

    separation: 15.0  # without this file, there is none
    deviation: 0.5
