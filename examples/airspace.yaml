# Three fixed wings inside a fence, with keep-outs to go round and threats to weigh.
version: 1
origin: {lat: 47.3977, lon: 8.5456}
wind: {speed: 5, from_deg: 250}
separation: 30

vehicles:
  - &wing {id: u1, airspeed: 18, turn_radius: 60, altitude: 70, endurance: 1200, start: {x: 0, y: 0, course_deg: 45}}
  - {<<: *wing, id: u2}
  - {<<: *wing, id: u3}

fence:
  boundary: [[-500, -400], [2500, -400], [2800, 900], [2300, 2100], [300, 2100], [-500, 1200]]
  ceiling: 150
  margin: 20

keep_out:
  - {id: village, boundary: [[500, 300], [1100, 300], [1100, 500], [750, 500], [750, 950], [500, 950]], margin: 30}
  - {id: heliport, center: {x: 1700, y: 1250}, radius: 260}
  - {id: stadium, center: {x: 1950, y: 1050}, radius: 150, margin: 20}
  - {id: pylons, boundary: [[1350, -300], [1400, -300], [1400, 600], [1350, 600]], ceiling: 50}  # may be overflown

threats:
  - {id: shower, kind: weather, x: 700, y: 1500, radius: 230, rain: true}
  - {id: mast, kind: tower, x: 1850, y: 200, sigmas: [40, 70]}
  - {id: knoll, kind: upland, x: 50, y: 700, radius: 220, peak: 120}

targets:
  - {id: t1, x: 950, y: 750}
  - {id: t2, x: 2250, y: 100}
  - {id: t3, x: 2450, y: 900}
  - {id: t4, x: 2100, y: 1700, service_time: 30}
  - {id: t5, x: 1200, y: 1750}
  - {id: t6, x: 250, y: 1550}
  - {id: t7, x: -150, y: 1100}
  - {id: t8, x: 900, y: -100}
  - {id: t9, x: 1650, y: 650}
  - {id: on-the-heliport, x: 1700, y: 1300}  # left unassigned, with the zone named
