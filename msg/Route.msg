# One sortie of one aircraft.
string vehicle
uint32 sortie
float64 start_time  # s from the start of the mission
float64 duration    # s
string[] tasks
