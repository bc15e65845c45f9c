# Visit every target and have the last aircraft home as early as possible.
#   uav-plan check mission.yaml                  validates it
#   uav-plan solve mission.yaml --export report  plans it, into out/
# Units are metres, seconds, m/s and compass degrees. Any {x, y} may be {lat, lon} instead.
version: 1
origin: {lat: 47.3977, lon: 8.5456}  # where x (east), y (north) and z (up) are 0
objective: makespan                  # or total_time
wind: {speed: 5, from_deg: 270}      # as a forecast gives it
separation: 15                       # the least distance between two aircraft

vehicles:
  - id: wing
    airspeed: 15
    turn_radius: 50                  # or bank_deg: 25
    altitude: 60
    endurance: 1500
    reserve: 180                     # left on landing
    start: {x: 0, y: 0, course_deg: 270}   # it ends here too, unless `end` is a pose or open
  - id: copter                       # with no turn radius it can hover
    airspeed: 10
    altitude: 40
    endurance: 900
    reserve: 120
    start: {x: 0, y: -50}

# A file will do too (CSV, XLSX, GeoJSON, KML, shapefile, GeoPackage, .plan ...):
#   targets: points.csv
targets:
  - {id: bridge, lat: 47.4021, lon: 8.5412}
  - {id: barn, lat: 47.4035, lon: 8.5501}
  - {id: weir, lat: 47.3989, lon: 8.5548, radius: 40}         # served from anywhere this near
  - {id: pump, lat: 47.3942, lon: 8.5503, service_time: 20}   # hover or orbit there
  - {id: gate, x: -350, y: -300}
  - {id: pond, x: -600, y: 120}
