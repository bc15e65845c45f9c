# Sets every attribute of the model to something other than its default.
version: 1
origin: {lat: 47.4, lon: 8.5, alt: 400}
objective: profit
turn_model: ground
wind: {east: 1, north: -2}
wind_uncertainty: 1.5
vehicles:
  - id: u1
    airspeed: 15
    turn_radius: 40
    start: {x: 1, y: 2, z: 3, course_deg: 170}
    end: {x: 4, y: 5, z: 0, course_deg: 10}
    altitude: 60
    climb_rate: 2
    stall_speed: 9
    endurance: 900
    reserve: 60
    window: [10, null]
    turnaround: 120
    max_sorties: 3
    runway: {x: 9, y: 9, z: 1, course_deg: 270}
    takeoff_time: 20
    landing_time: 40
    item_limit: 200
    swath: 6
    tank: 30
    product: p
    role: relay
    airborne: true
    remaining_endurance: 500
    tank_level: 12
  - {id: u2, airspeed: 8, start: {x: 0, y: 0}, end: open}
targets:
  - {id: t, x: 10, y: 20, z: 30, radius: 5, service_time: 7, value: 2, window: [5, 600]}
fields:
  - id: f
    parts:
      - {boundary: [[0, 0], [90, 0], [90, 90], [0, 90]], holes: [[[10, 10], [20, 10], [20, 20]]]}
      - {boundary: [[100, 0], [150, 0], [150, 50]]}
    product: p
    rate: 15
    value: 4
    windows: [[0, 100], [200, 900]]
    z: 4
    direction_deg: 45
    sprayed: [{start: [0, 3], end: [90, 3], width: 6}]
spraying:
  products:
    - id: p
      rate: 20
      temperature: [10, 25]
      max_wind: 6
      efficacy:
        - {kind: polynomial, coefficients: [0.01, 0.5], hours: [0, 8]}
        - {kind: normal, mean: 10, deviation: 2, peak: 0.9, hours: [8, 16]}
        - {kind: table, points: [[16, 0.5], [24, 0.1]], hours: [16, 24]}
  weather: {temperature: [[0, 12], [3600, 14]], wind_speed: [[0, 2]]}
  start: 6.5
  max_wind: 7
  coverage: 0.99
  keep_inside: true
  buffer: 1
  run_in: 10
  split_fields: false
keep_out:
  - {id: box, boundary: [[300, 0], [340, 0], [340, 40]], floor: 10, ceiling: 90, margin: 5}
  - {id: disc, center: {x: 500, y: 0}, radius: 30}
fence: {center: [0, 0], radius: 2000}
separation: 20
threats:
  - {id: rain, kind: weather, x: 1, y: 700, radius: 50, rain: true, wind_grade: 3}
  - {id: pylon, kind: tower, x: 2, y: 800, sigmas: [10, 20], means: [1, 2], shares: [0.25, 0.75]}
  - {id: hill, kind: upland, x: 3, y: 900, radius: 80, peak: 200, base: 5}
weights: {distance: 1, fuel: 2, weather: 3, tower: 4, upland: 5}
recovery_weights: {fuel: 3}
rescue: {success: 0.6, imaging_gain: 0.1, relay_relief: 0.2, hourly_cost: 3, max_groups: 2}
