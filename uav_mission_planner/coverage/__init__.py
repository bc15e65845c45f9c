"""Fields as lanes, and lanes as jobs for the search; spray windows and efficacy."""
