"""The default solver: ruin and recreate with annealing, on arrays. It knows jobs, ways and legs, and no mission."""
