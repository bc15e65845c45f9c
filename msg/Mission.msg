# A whole mission, which replaces the one before.
std_msgs/Header header
string json  # a mission file as JSON, naming no other file
