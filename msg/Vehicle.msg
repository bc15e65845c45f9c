# What an aircraft that joins a mission can do.
float64 airspeed     # m/s
float64 turn_radius  # m; 0 turns on the spot and can hover
float64 altitude     # m above the origin to cruise at; 0 keeps the first one reported
float64 climb_rate   # m/s; 0 takes the default
float64 endurance    # s of a sortie; 0 is unlimited
float64 reserve      # s of the endurance that is never planned
float64 turnaround   # s on the ground between sorties; this or a tank allows several
float64 swath        # m; 0 does not spray
float64 tank         # litres; 0 is unlimited
string product
Location[<=1] home   # where its sorties end; by default where it was first reported
bool open_end        # it stays at its last task instead
