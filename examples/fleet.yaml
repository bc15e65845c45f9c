# A fleet with no tasks, for: uav-plan solve TARGETS_OR_FIELDS --fleet examples/fleet.yaml
version: 1
separation: 15
vehicles:
  - {id: wing, airspeed: 15, bank_deg: 25, altitude: 60, endurance: 1500, reserve: 180, start: {lat: 47.3977, lon: 8.5456}}
  - {id: copter, airspeed: 10, altitude: 40, endurance: 900, reserve: 120, swath: 5, start: {lat: 47.3972, lon: 8.5456}}
