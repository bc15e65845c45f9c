# What an aircraft can do.
float64 airspeed     # m/s
float64 turn_radius  # m; 0 turns on the spot and can hover
float64 climb_rate   # m/s; 0 is unlimited
float64 endurance    # s of a sortie; 0 is unlimited
float64 reserve      # s of the endurance that is never planned
float64 swath        # m; 0 does not spray
Location home        # where its sorties end
bool open_end        # it stays at its last task instead
