string id
Ring boundary
Ring[] holes    # left unsprayed
string product  # one of the mission's products; empty takes any sprayer
