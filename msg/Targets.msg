# All the targets of the mission. One that is left out is cancelled; one that is done stays done.
std_msgs/Header header
Target[] targets
