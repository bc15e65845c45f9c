# A stretch that has been sprayed, always in the map frame, as the waypoints gave it.
# A lane in progress keeps its start, and its end moves on.
string field
float64[2] start  # x, y
float64[2] end
