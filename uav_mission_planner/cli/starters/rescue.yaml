# Form groups of delivery, imaging and relay aircraft, for the most revenue less cost.
#   uav-plan solve mission.yaml --export report
# Units are metres, seconds, m/s and compass degrees. Any {x, y} may be {lat, lon} instead.
version: 1
origin: {lat: 47.3977, lon: 8.5456}
wind: {speed: 3, from_deg: 180}
separation: 10

rescue:
  success: 0.5                       # the chance that one delivery aircraft succeeds at a point
  imaging_gain: 0.2                  # the share of failures that an imaging aircraft prevents
  relay_relief: 0.3                  # the share of every threat that a relay removes
  hourly_cost: 2                     # of one aircraft, in the unit of a target's value

vehicles:
  - &aircraft                        # the others copy this one
    id: delivery1
    role: delivery
    airspeed: 16
    turn_radius: 40
    altitude: 80
    start: {x: 0, y: 0}
    end: {x: 3000, y: 0}             # the recovery point
  - {<<: *aircraft, id: delivery2}
  - {<<: *aircraft, id: delivery3}
  - {<<: *aircraft, id: camera, role: imaging}
  - {<<: *aircraft, id: relay, role: relay}

targets:
  - {id: farm, x: 900, y: 700, value: 6}
  - {id: hamlet, x: 2100, y: 600, value: 9}
  - {id: camp, x: 1600, y: -800, value: 4}

threats:
  - {id: storm, kind: weather, x: 1500, y: 650, radius: 250, wind_grade: 4}
  - {id: pylon, kind: tower, x: 700, y: -350, sigmas: [40, 70]}
  - {id: hill, kind: upland, x: 2350, y: -400, radius: 300, peak: 250}
