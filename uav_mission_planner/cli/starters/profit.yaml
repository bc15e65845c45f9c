# There is not time for every target: collect the most value.
#   uav-plan solve mission.yaml --export report
# Units are metres, seconds, m/s and compass degrees. Any {x, y} may be {lat, lon} instead.
version: 1
origin: {lat: 47.3977, lon: 8.5456}
objective: profit
wind: {speed: 4, from_deg: 200}

vehicles:
  - id: copter
    airspeed: 12
    endurance: 480                   # of one sortie
    reserve: 60
    turnaround: 180                  # a battery change, which allows another sortie
    max_sorties: 2
    takeoff_time: 35                 # allowances that count against endurance
    landing_time: 35
    start: {x: 0, y: 0}

targets:                             # service must start inside the window, in seconds from the start
  - {id: north, x: 100, y: 900, value: 5, service_time: 30}
  - {id: east, x: 1000, y: 150, value: 3, window: [0, 200]}
  - {id: ridge, x: 700, y: 700, value: 2}
  - {id: south, x: -200, y: -1100, value: 8, window: [600, 900]}
  - {id: west, x: -1300, y: 200, value: 1, service_time: 60}
