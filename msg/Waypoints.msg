# What one aircraft has left to fly. It replaces every lower revision, and may be empty.
std_msgs/Header header
uint32 revision
uint32 first_revision  # of this mission: when it changes, what was done before is forgotten
builtin_interfaces/Time mission_start
string vehicle_id
bool airborne          # the first sortie continues a flight, so it has no take-off
Waypoint[] waypoints   # sortie after sortie

# A mission file as JSON, with no tasks: this vehicle as first given, the origin, wind and zones.
string mission_json
