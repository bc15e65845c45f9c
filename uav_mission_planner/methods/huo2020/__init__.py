"""Huo et al. 2020: balanced straight routes, as one array of targets and depots."""
