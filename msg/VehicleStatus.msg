string id
Location location
float64 course                    # rad over the ground, anticlockwise from east; NaN is unknown
bool airborne
bool taking_off                   # airborne, and not yet at the first waypoint of its sortie
bool landing                      # airborne, and past the last one
bool available true               # false: it has failed or is not ours to command
float64 remaining_endurance -1.0  # s, the reserve included; negative is unknown
float64 tank_level -1.0           # litres; negative is unknown

# Everything finished since the sender started, so that a lost message loses nothing.
string[] tasks_done               # ids of targets
Lane[] lanes_done

uint32 revision                   # the revision that it really flies; 0 is none, or unknown
uint32 failed_revision            # the newest revision that could not be uploaded; 0 is none
uint32 sortie                     # the sortie of that revision that it flies, or will fly next

Vehicle[<=1] vehicle              # needed only to join a mission that does not list this id
