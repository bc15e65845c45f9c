# News of some aircraft. Any number of senders may publish, each for its own.
std_msgs/Header header
VehicleStatus[] vehicles
