# What one aircraft has left to fly. It replaces every lower revision, and may be empty.
std_msgs/Header header
uint32 revision
builtin_interfaces/Time mission_start
string vehicle_id
Vehicle vehicle
bool airborne         # the first sortie continues a flight, so it has no take-off
Waypoint[] waypoints  # sortie after sortie
Zone[] zones          # the keep-outs and the fence that these waypoints respect
