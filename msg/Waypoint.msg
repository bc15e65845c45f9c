Location location
float64 course  # rad over the ground, anticlockwise from east
float64 speed   # m/s over the ground
float64 eta     # s from the start of the mission
string task     # the target served here, or the field that is being sprayed; otherwise empty
float64 hold    # s to hover here before going on
bool spraying   # holds from here to the next waypoint
uint32 sortie
