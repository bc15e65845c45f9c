"""Luo et al. 2017: which fields to spray, in what order, from which corner and when."""
