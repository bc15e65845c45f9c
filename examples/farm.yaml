# Two multicopters spray three made-up fields, refilling at the yard, once the morning is warm enough.
version: 1
origin: {lat: 47.3977, lon: 8.5456, alt: 488}
wind: {speed: 2, from_deg: 250}
separation: 4
vehicles:
  - &sprayer
    id: s1
    airspeed: 6
    turn_radius: 0
    altitude: 5
    swath: 6
    tank: 30
    endurance: 900
    reserve: 120
    turnaround: 180
    start: {x: -10, y: 0}
  - {<<: *sprayer, id: s2, start: {x: 10, y: 0}}
fields: farm_fields.geojson
keep_out:
  - {id: mast, center: {x: 10, y: -115}, radius: 3, margin: 3}
spraying:
  weather: farm_weather.csv
  start: "06:00"
  products:
    - id: fungicide
      rate: 15
      temperature: [15, 25]
      max_wind: 4
      efficacy: {kind: normal, mean: 8, deviation: 4}
