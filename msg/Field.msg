string id
Ring boundary
Ring[] holes    # left unsprayed
string product  # empty takes the mission's product, if it has just one
float64 rate    # litres a hectare; 0 takes the product's
float64 z       # m above the origin to spray from; 0 takes the aircraft's altitude
