# A keep-out, or the fence that encloses the mission: a polygon, or with no vertices a circle.
string id
bool fence
Ring boundary
Location center
float64 radius   # m
float64 floor    # m above the origin; 0 reaches the ground
float64 ceiling  # m above the origin; 0 has no top
float64 margin   # m to stay away from the edge
