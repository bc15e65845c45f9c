# The weather to come, which opens and closes the spray windows.
std_msgs/Header header
float64[] times         # s from the start of the mission, rising
float64[] temperatures  # degrees Celsius, one for each time
float64[] wind_speeds   # m/s, one for each time, or none
