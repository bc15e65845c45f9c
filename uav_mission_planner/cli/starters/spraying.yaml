# Spray fields while the weather suits the product, and refill as needed.
#   uav-plan solve mission.yaml --export report
# Units are metres, seconds, m/s, litres and compass degrees. Any [x, y] may be {lat, lon} instead.
version: 1
origin: {lat: 47.3977, lon: 8.5456}
wind: {speed: 2, from_deg: 240}

vehicles:
  - id: sprayer
    airspeed: 6
    turn_radius: 0                   # it turns on the spot
    altitude: 4
    swath: 5                         # spray width
    tank: 30
    endurance: 900
    reserve: 90
    turnaround: 240                  # to refill and change the battery
    start: {x: -20, y: -20}

# A file will do too (GeoJSON, KML, shapefile, GeoPackage, GML, .plan):
#   fields: parcels.geojson
fields:
  - id: wheat
    boundary: [[0, 0], [160, 0], [160, 60], [90, 60], [90, 110], [0, 110]]
    holes: [[[30, 40], [55, 40], [55, 65], [30, 65]]]   # left unsprayed, but may be overflown
  - id: barley
    boundary: [[180, 0], [280, 10], [270, 100], [185, 90]]

spraying:
  start: "07:00"                     # the local time at which the mission's clock reads 0
  products:
    - id: fungicide
      rate: 20                       # litres a hectare
      temperature: [12, 25]          # sprayed only in this range, in degrees Celsius
      max_wind: 5
  # An hourly CSV or a saved Open-Meteo reply will do too:
  #   weather: forecast.json
  weather:
    temperature: [[0, 11], [3600, 15], [14400, 24], [21600, 28]]   # [seconds from the start, degrees]
