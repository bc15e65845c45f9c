# A point. The frame_id of the message that carries it says which pair the planner reads: "map" for
# x and y, "wgs84" for latitude and longitude. The planner writes both, unless there is no origin.
float64 x          # m east of the origin
float64 y          # m north of the origin
float64 z          # m above the origin, in either frame
float64 latitude   # degrees; written as NaN when there is no origin
float64 longitude
