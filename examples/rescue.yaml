# The scene of Liu et al. 2022 (Actuators 11(1), 4; CC BY 4.0), with 100 m to the paper's unit of length.
# The points, threats, fleet and comparison matrices are the paper's. The base, recovery point, values,
# aircraft and rescue rates are not in its text, and are chosen here.
version: 1
separation: 30
rescue: {success: 0.35, imaging_gain: 0.15, relay_relief: 0.3, hourly_cost: 0.1}

weights:
  ahp:
    criteria: [[1, 7], [1/7, 1]]                    # threats, performance
    performance: [[1, 9], [1/9, 1]]                 # fuel, distance
    threats: [[1, 9, 9], [1/9, 1, 1], [1/9, 1, 1]]  # weather, tower, upland
recovery_weights:
  ahp:
    criteria: [[1, 3], [1/3, 1]]
    performance: [[1, 6], [1/6, 1]]
    threats: [[1, 8, 8], [1/8, 1, 2], [1/8, 1/2, 1]]

vehicles:
  - &aircraft
    id: delivery01
    role: delivery
    airspeed: 20
    turn_radius: 80
    altitude: 200
    endurance: 1100
    start: {x: 0, y: 0}
    end: {x: 11000, y: 10000}
  - {<<: *aircraft, id: delivery02}
  - {<<: *aircraft, id: delivery03}
  - {<<: *aircraft, id: delivery04}
  - {<<: *aircraft, id: delivery05}
  - {<<: *aircraft, id: delivery06}
  - {<<: *aircraft, id: delivery07}
  - {<<: *aircraft, id: delivery08}
  - {<<: *aircraft, id: delivery09}
  - {<<: *aircraft, id: delivery10}
  - {<<: *aircraft, id: delivery11}
  - {<<: *aircraft, id: delivery12}
  - {<<: *aircraft, id: delivery13}
  - {<<: *aircraft, id: delivery14}
  - {<<: *aircraft, id: delivery15}
  - {<<: *aircraft, id: imaging1, role: imaging}
  - {<<: *aircraft, id: imaging2, role: imaging}
  - {<<: *aircraft, id: imaging3, role: imaging}
  - {<<: *aircraft, id: relay1, role: relay}
  - {<<: *aircraft, id: relay2, role: relay}

targets:
  - {id: point1, x: 2300, y: 7000, value: 12}
  - {id: point2, x: 2500, y: 4000, value: 14}
  - {id: point3, x: 4400, y: 7200, value: 10}
  - {id: point4, x: 5100, y: 3800, value: 16}
  - {id: point5, x: 8500, y: 4300, value: 13}
  - {id: point6, x: 7500, y: 8200, value: 15}

threats:
  - {id: weather1, kind: weather, x: 3100, y: 2100, radius: 1000, wind_grade: 4}
  - {id: weather2, kind: weather, x: 6700, y: 3200, radius: 1500, rain: true, wind_grade: 2}
  - {id: weather3, kind: weather, x: 7500, y: 9700, radius: 800, wind_grade: 3}
  - {id: weather4, kind: weather, x: 3900, y: 9000, radius: 900, wind_grade: 3}
  - {id: tower1, kind: tower, x: 1300, y: 6300, means: [100, 100], sigmas: [224, 300]}
  - {id: tower2, kind: tower, x: 6000, y: 7500, means: [200, 200], sigmas: [245, 316]}
  - {id: tower3, kind: tower, x: 2000, y: 8300, means: [300, 300], sigmas: [265, 332]}
  - {id: tower4, kind: tower, x: 9200, y: 5700, means: [400, 400], sigmas: [283, 346]}
  - {id: upland1, kind: upland, x: 3800, y: 4800, radius: 1300, base: 150, peak: 300}
  - {id: upland2, kind: upland, x: 8800, y: 7700, radius: 1000, base: 150, peak: 300}
  - {id: upland3, kind: upland, x: 7000, y: 6000, radius: 600, base: 150, peak: 300}
  - {id: upland4, kind: upland, x: 10100, y: 2500, radius: 1400, base: 150, peak: 300}
