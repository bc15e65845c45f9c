# All the keep-outs and threats of the mission, and its fence. One that is left out is lifted.
std_msgs/Header header
Zone[] zones
Threat[] threats
