Location location
float64 course  # rad over the ground, anticlockwise from east
float64 speed   # m/s over the ground
float64 eta     # s from the start of the mission
string task     # the target served here, or the field that is being sprayed; otherwise empty
float64 hold    # s to stay here before going on
float64 orbit   # m: the radius circled during the hold, positive to the left; 0 hovers
bool spraying   # holds from here to the next waypoint
float64 load    # litres sprayed from here to the next waypoint
uint32 sortie
