# Three fixed wings pass over 32 made-up points in a west wind.
version: 1
origin: {lat: 47.3977, lon: 8.5456, alt: 488}
wind: {speed: 5, from_deg: 270}
separation: 15
vehicles:
  - &wing
    id: u1
    airspeed: 15
    turn_radius: 50
    altitude: 60
    endurance: 1500
    reserve: 180
    start: {x: 0, y: 0, course_deg: 270}
  - {<<: *wing, id: u2, start: {x: 0, y: 60, course_deg: 270}}
  - {<<: *wing, id: u3, start: {x: 0, y: -60, course_deg: 270}}
targets: survey_targets.csv
