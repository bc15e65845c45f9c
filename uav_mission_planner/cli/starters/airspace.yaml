# Visit targets while staying out of zones, inside a fence and apart from each other.
#   uav-plan solve mission.yaml --export report
# Units are metres, seconds, m/s and compass degrees. Any [x, y] or {x, y} may be {lat, lon} instead.
version: 1
origin: {lat: 47.3977, lon: 8.5456}
wind: {speed: 4, from_deg: 300}
separation: 20                       # the least distance between two aircraft

vehicles:
  - {id: u1, airspeed: 15, turn_radius: 45, altitude: 60, start: {x: 0, y: 0}}
  - {id: u2, airspeed: 15, turn_radius: 45, altitude: 60, start: {x: 0, y: -80}}

targets:
  - {id: a, x: 900, y: 500}
  - {id: b, x: 1100, y: -200}
  - {id: c, x: 200, y: 800}
  - {id: d, x: 600, y: -600}

# Hard limits. A file will do too:  keep_out: zones.kml
keep_out:
  - {id: village, boundary: [[350, 100], [650, 100], [650, 400], [350, 400]], margin: 20}
  - {id: mast, center: {x: 300, y: -350}, radius: 80, ceiling: 150}
fence:
  boundary: [[-300, -900], [1400, -900], [1400, 1100], [-300, 1100]]
  ceiling: 120

# Threats may be overflown, at a cost.
threats:
  - {id: shower, kind: weather, x: 1000, y: 150, radius: 120, rain: true}
weights: {fuel: 1, weather: 10}
